#include "methods.h"

#include "manager/connect.h"
#include "manager/fifo.h"
#include "manager/itb.h"
#include "manager/model/container.h"
#include "manager/module.h"
#include "manager/task.h"
#include "params.h"
#include "report.h"

#include <rtm/section.h>
#include <wire/protocol.h>

static Section *param_section(Request *request, const char *name, Access access)
{
    return param_handle(request, name, OBJECT_SECTION, access);
}

static bool find(Request *request)
{
    const char *name = NULL;
    Module *module = param_module(request, TO_LOOK);
    if (!module || !param_text(request, "name", REQUIRED, &name))
        return false;
    const Section *section = module_find_section(module, name, &request->problem);
    return section && answer_handle(request, "section", &section->object);
}

static bool section_at(Request *request)
{
    uint32_t index = 0;
    const Module *module = param_module(request, TO_LOOK);
    if (!module || !param_count(request, "index", REQUIRED, 0, UINT32_MAX, &index))
        return false;
    return index < module->type->section_count
               ? answer_handle(request, "section", &module->sections[index].object)
               : refuse_index(request, index, "section");
}

static bool info(Request *request)
{
    const Section *section = param_section(request, "section", TO_LOOK);
    if (section)
        report_section(request->manager, section, request->result);
    return section;
}

static bool resize(Request *request)
{
    uint32_t length = 0;
    Section *section = param_section(request, "section", TO_CHANGE);
    return section && param_count(request, "length", REQUIRED, 1, UINT32_MAX, &length) &&
           connect_resize(section, length, &request->problem);
}

static bool map(Request *request)
{
    Section *section = param_section(request, "section", TO_CHANGE);
    if (!section || !peer_can_take_file(request->peer, &request->problem))
        return false;
    Block *block = container_share(request->manager, section, &request->problem);
    if (!block || (block->file < 0 && !block_share(block, &request->problem)))
        return false;
    request->file = block->file;
    return answer_number(request, "bytes", (double)block->bytes);
}

static bool connect_them(Request *request)
{
    int connection = kdspDirectConnection;
    uint32_t from_channel = 0;
    uint32_t to_channel = 0;
    uint32_t count = 0;
    Section *from = param_section(request, "from", TO_USE);
    Section *to = from ? param_section(request, "to", TO_USE) : NULL;
    bool ranged = param_given(request, "from_channel") || param_given(request, "to_channel");
    if (!to || !param_choice(request, "connection", OPTIONAL, connection_names, &connection) ||
        !param_count(request, "from_channel", OPTIONAL, 0, kdspMaxChannels - 1, &from_channel) ||
        !param_count(request, "to_channel", OPTIONAL, 0, kdspMaxChannels - 1, &to_channel) ||
        !param_count(request, "channels", ranged ? REQUIRED : OPTIONAL, 1, kdspMaxChannels, &count))
        return false;
    return join_sections(request->manager, from, from_channel, to, to_channel, count,
                         (DSPConnection)connection, &request->problem);
}

static bool open_itb(Request *request)
{
    uint32_t channels = 0;
    const Section *like = NULL;
    Task *task = param_task(request, TO_CHANGE);
    if (!task || !param_count(request, "channels", OPTIONAL, 0, kdspMaxChannels, &channels) ||
        (param_given(request, "like") && !(like = param_section(request, "like", TO_USE))))
        return false;
    const Section *itb = itb_open(request->manager, task, like, channels, &request->problem);
    return itb && answer_handle(request, "section", &itb->object);
}

static bool close_itb(Request *request)
{
    Task *task = param_task(request, TO_CHANGE);
    Section *itb = task ? param_section(request, "section", TO_CHANGE) : NULL;
    return itb && itb_close(task, itb, &request->problem);
}

const Method section_methods[] = {
    {"section.find", " module name ", find, LOOKS, NULL},
    {"section.at", " module index ", section_at, LOOKS, NULL},
    {"section.info", " section ", info, LOOKS, NULL},
    {"section.resize", " section length ", resize, CHANGES, NULL},
    {"section.map", " section ", map, CHANGES, NULL},
    {"section.connect", " from to connection from_channel to_channel channels ", connect_them,
     CHANGES, NULL},
    {"itb.open", " task like channels ", open_itb, CHANGES, NULL},
    {"itb.close", " task section ", close_itb, CHANGES, NULL},
    {0},
};
