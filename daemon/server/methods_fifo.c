#include "methods.h"

#include "manager/fifo.h"
#include "manager/probe.h"
#include "params.h"

static Fifo *param_fifo(Request *request, const char *name)
{
    return param_handle(request, name, OBJECT_FIFO, TO_CHANGE);
}

static bool connect_section(Request *request, Fifo *fifo)
{
    Section *section = param_handle(request, "section", OBJECT_SECTION, TO_CHANGE);
    return section && fifo_connect(request->manager, fifo, section, &request->problem);
}

static bool answer_fifo(Request *request, const Fifo *fifo)
{
    request->file = fifo->block->file;
    answer_number(request, "bytes", (double)fifo->size);
    return answer_handle(request, "fifo", &fifo->object);
}

static bool new_fifo(Request *request)
{
    double bytes = 0;
    if (!param_whole(request, "bytes", REQUIRED, 1, 0x1p53, &bytes) ||
        !peer_can_take_file(request->peer, &request->problem))
        return false;
    Fifo *fifo = fifo_new(request->manager, request->client, (size_t)bytes, &request->problem);
    if (!fifo)
        return false;
    if (param_given(request, "section") && !connect_section(request, fifo)) {
        fifo_dispose(request->manager, fifo);
        return false;
    }
    return answer_fifo(request, fifo);
}

static bool new_probe(Request *request)
{
    const char *wire = NULL;
    uint32_t samples = 0;
    Task *task = param_task(request, TO_LOOK);
    if (!task || !param_text(request, "wire", REQUIRED, &wire) ||
        !param_count(request, "samples", REQUIRED, 1, UINT32_MAX, &samples) ||
        !peer_can_take_file(request->peer, &request->problem))
        return false;
    const Section *section = probe_find_wire(task, wire, &request->problem);
    if (!section)
        return false;
    Shape shape = section->shape;
    size_t length = samples > shape.length ? samples : shape.length;
    Fifo *fifo = fifo_new(request->manager, request->client,
                          length * shape.channels * sizeof(float), &request->problem);
    if (!fifo)
        return false;
    if (!probe_attach(request->manager, fifo, task, section, &request->problem)) {
        fifo_dispose(request->manager, fifo);
        return false;
    }
    answer_number(request, "channels", shape.channels);
    answer_number(request, "length", shape.length);
    answer_number(request, "rate",
                  (section->module ? section->module : task->modules.items[0])->instance.rate);
    return answer_fifo(request, fifo);
}

static bool connect_end(Request *request)
{
    Fifo *fifo = param_fifo(request, "fifo");
    if (!fifo || param_given(request, "section"))
        return fifo && connect_section(request, fifo);
    fifo_add_host_reader(fifo);
    return true;
}

static bool dispose(Request *request)
{
    Fifo *fifo = param_fifo(request, "fifo");
    if (fifo)
        fifo_dispose(request->manager, fifo);
    return fifo;
}

static bool reset(Request *request)
{
    Fifo *fifo = param_fifo(request, "fifo");
    return fifo && fifo_reset(request->manager, fifo, &request->problem);
}

static bool link_spare(Request *request)
{
    Fifo *fifo = param_fifo(request, "fifo");
    Fifo *spare = fifo ? param_fifo(request, "spare") : NULL;
    return spare && fifo_link(request->manager, fifo, spare, &request->problem);
}

static bool swap(Request *request)
{
    Fifo *fifo = param_fifo(request, "fifo");
    Fifo *spare = fifo ? param_fifo(request, "spare") : NULL;
    return spare && fifo_swap(request->manager, fifo, spare, &request->problem);
}

const Method fifo_methods[] = {
    {"fifo.new", " bytes section ", new_fifo, CHANGES, NULL},
    {"probe.new", " task wire samples ", new_probe, CHANGES, NULL},
    {"fifo.connect", " fifo section ", connect_end, CHANGES, NULL},
    {"fifo.dispose", " fifo ", dispose, CHANGES, NULL},
    {"fifo.reset", " fifo ", reset, CHANGES, NULL},
    {"fifo.link", " fifo spare ", link_spare, CHANGES, NULL},
    {"fifo.swap", " fifo spare ", swap, CHANGES, NULL},
    {0},
};
