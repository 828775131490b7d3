#include "fifo.h"

#include "connect.h"
#include "gpb.h"
#include "manager/model/lookup.h"
#include "manager/model/memory.h"
#include "manager/model/orders.h"
#include "manager/model/parts.h"
#include "probe.h"
#include "task_list.h"

enum {
    MAX_LINKED = 64,
    MOST_FOR_OTHER_GEARS = 8 << 20,
    IMPLICIT_FIFO_BLOCKS = 4
};

Fifo *fifo_new(Manager *manager, Client *owner, size_t bytes, Problem *problem)
{
    if (owner->fifos.count >= MAX_CLIENT_FIFOS || bytes > MAX_FIFO_BYTES)
        return problem_null(problem, kdspLimitReached,
                            "a client can have %d FIFOs, of up to %d MiB each", MAX_CLIENT_FIFOS,
                            MAX_FIFO_BYTES >> 20);
    Fifo *fifo = or_no_memory(calloc(1, sizeof *fifo), problem);
    if (!fifo)
        return NULL;
    fifo->owner = owner;
    fifo->size = (bytes + FIFO_WORD - 1) / FIFO_WORD * FIFO_WORD;
    fifo->block = block_new(manager, owner, NULL, FIFO_DATA_OFFSET + fifo->size, problem);
    if (!fifo->block) {
        free(fifo);
        return NULL;
    }
    handles_add(&manager->handles, &fifo->object, OBJECT_FIFO);
    list_insert(&owner->fifos, &fifo->link, NULL);
    if (!manager->share_fifo(fifo->block, problem)) {
        fifo_dispose(manager, fifo);
        return NULL;
    }
    FifoHeader *header = fifo->block->header;
    fifo->reader_mask = 1U << FIFO_HOST_READER;
    atomic_store(&header->reader_mask, fifo->reader_mask);
    atomic_store(&header->low, fifo->size / 2);
    atomic_store(&header->high, fifo->size / 2);
    return fifo;
}

size_t fifo_bytes_waiting(const Fifo *fifo)
{
    const FifoHeader *header = fifo->block->header;
    return fifo_depth(header, atomic_load(&header->writer.position), fifo->size);
}

/* Makes the header show the ends that the FIFO has. A new reader starts with the slowest. */
static void show_ends(Fifo *fifo)
{
    FifoHeader *header = fifo->block->header;
    uint32_t mask = 0;
    for (unsigned i = 0; i < FIFO_READERS; i++)
        mask |= fifo->readers[i] ? 1U << i : 0;
    mask |= !mask || fifo->host_reads ? 1U << FIFO_HOST_READER : 0;

    uint64_t write = atomic_load(&header->writer.position);
    uint64_t slowest = write - fifo_depth(header, write, fifo->size);
    for (unsigned i = 0; i < FIFO_READERS; i++)
        if ((mask & ~fifo->reader_mask) >> i & 1)
            atomic_store(&header->readers[i].position, slowest);
    fifo->reader_mask = mask;
    atomic_store(&header->reader_mask, mask);
    atomic_store(&header->dsp_writes, fifo->writer || fifo->probe.made);
    atomic_fetch_add(&header->mode_serial, 1);
}

bool fifo_settle_all(Manager *manager)
{
    List *unsettled = &manager->orders.unsettled_fifos;
    bool any = unsettled->first;
    while (unsettled->first) {
        Fifo *fifo = LIST_MEMBER(unsettled->first, Fifo, unsettled_link);
        list_remove(unsettled, &fifo->unsettled_link);
        fifo->unsettled = false;
        atomic_store(&fifo->block->header->passed, 0);
        show_ends(fifo);
    }
    return any;
}

void fifo_add_host_reader(Fifo *fifo)
{
    fifo->host_reads = true;
    show_ends(fifo);
}

/* ---- Ends ---- */

/* Ends 0 to FIFO_READERS - 1 are the readers, and the last is the writer. */
enum {
    END_COUNT = FIFO_READERS + 1
};

static Section **end_at(Fifo *fifo, unsigned end)
{
    return end < FIFO_READERS ? &fifo->readers[end] : &fifo->writer;
}

static unsigned count_ends(Fifo *fifo, Section **any)
{
    unsigned count = 0;
    for (unsigned end = 0; end < END_COUNT; end++) {
        if (*end_at(fifo, end)) {
            *any = *end_at(fifo, end);
            count++;
        }
    }
    return count;
}

static Section **vacant_end(Fifo *fifo, const Section *section)
{
    if (section_is_output(section))
        return fifo->writer ? NULL : &fifo->writer;
    for (unsigned i = FIFO_HOST_READER + 1; i < FIFO_READERS; i++)
        if (!fifo->readers[i])
            return &fifo->readers[i];
    return NULL;
}

/* Puts the FIFO at `place` among the section's linked FIFOs. */
static void attach(Manager *manager, Fifo *fifo, Section *section, Fifo **place)
{
    *vacant_end(fifo, section) = section;
    *place = fifo;
    show_ends(fifo);
    task_invalidate(manager, section->module->task);
}

static Fifo **place_of(const Fifo *fifo, Section *section)
{
    Fifo **place = &section->fifo;
    while (*place != fifo)
        place = &(*place)->next;
    return place;
}

static void detach(Manager *manager, Fifo *fifo, Section *section)
{
    *place_of(fifo, section) = fifo->next;
    fifo->next = NULL;
    for (unsigned end = 0; end < END_COUNT; end++)
        if (*end_at(fifo, end) == section)
            *end_at(fifo, end) = NULL;
    if (!fifo->unsettled)
        list_insert(&manager->orders.unsettled_fifos, &fifo->unsettled_link, NULL);
    fifo->unsettled = true;
    task_invalidate(manager, section->module->task);
}

static size_t wanted_opposite(const Fifo *fifo, const Section *section)
{
    size_t most = !section_is_output(section) && fifo->writer ? fifo_wanted_bytes(fifo->writer) : 0;
    for (unsigned i = 0; section_is_output(section) && i < FIFO_READERS; i++)
        if (fifo->readers[i] && fifo_wanted_bytes(fifo->readers[i]) > most)
            most = fifo_wanted_bytes(fifo->readers[i]);
    return most;
}

bool fifo_check_section(const Fifo *fifo, const Section *section, Problem *problem)
{
    if (!section_is_fifo(section) && fifo_block_bytes(section) % FIFO_WORD != 0)
        return problem_set(problem, kdspSectionsDoNotMatch,
                           "%s holds %zu bytes, and the DSP moves whole words of 4",
                           section_label(section).text, fifo_block_bytes(section));
    /* With less than a block for each end, both could be left waiting for the other. */
    size_t opposite = wanted_opposite(fifo, section);
    if (fifo->size < fifo_wanted_bytes(section) + opposite)
        return problem_set(problem, kdspSectionsDoNotMatch,
                           "%s%s %zu bytes at a time, and its FIFO holds only %zu",
                           section_label(section).text,
                           opposite ? " and the other end together move" : " moves",
                           fifo_wanted_bytes(section) + opposite, fifo->size);
    return true;
}

static bool is_linked(Fifo *fifo)
{
    Section *section = NULL;
    return fifo->next || (count_ends(fifo, &section) > 0 && section->fifo != fifo);
}

/* One that shares a FIFO goes home when it is inserted. */
static uint32_t dsp_of(const Section *section)
{
    const Task *task = section->module->task;
    return task->standing.list == kdspNoList ? task->placement.home
                                             : section->module->instance.shards.items[0].dsp;
}

static const char *check_connection(Fifo *fifo, const Section *section)
{
    if (section_is_itb(section) || section->is.kind == kdspDataSection)
        return "only an input, an output or a FIFO section can have one";
    if (section->fifo || (section->is.kind == kdspInputSection && section->wires.count > 0))
        return "it is already connected";
    if (section->module->task->owner != fifo->owner)
        return "its task is detached";
    if (fifo->probe.made)
        return "it is a probe";
    Section *other = NULL;
    if (parts_are_split(section->module->task))
        return "its task is split over several DSPs";
    if (count_ends(fifo, &other) > 0 && dsp_of(other) != dsp_of(section))
        return "its task has been placed on another DSP than the FIFO's other end";
    if (is_linked(fifo))
        return "a linked FIFO serves one section";
    return vacant_end(fifo, section) ? NULL : "a FIFO has one writer, and seven sections that read";
}

bool fifo_connect(Manager *manager, Fifo *fifo, Section *section, Problem *problem)
{
    const char *fault = check_connection(fifo, section);
    if (fault)
        return problem_set(problem, kdspBadConnection, "%s cannot use the FIFO: %s",
                           section_label(section).text, fault);
    Section *other = NULL;
    if (count_ends(fifo, &other) > 0 &&
        (other->is.type != section->is.type || other->shape.channels != section->shape.channels))
        return connect_mismatch(other, section, problem);
    if (!fifo_check_section(fifo, section, problem))
        return false;
    attach(manager, fifo, section, &section->fifo);
    /* Its moves add to the cost of a task that is already in a list. */
    Task *task = section->module->task;
    if (task->standing.list == kdspNoList ||
        (task_list_compile(manager, task_list_index(task), problem) &&
         gpb_readmit(manager, task, problem)))
        return true;
    detach(manager, fifo, section);
    return false;
}

static bool require_spare(Fifo *spare, Problem *problem)
{
    Section *section = NULL;
    if (spare->probe.made)
        return problem_set(problem, kdspWrongState, "a probe is no spare FIFO");
    return count_ends(spare, &section) == 0 ||
           problem_set(problem, kdspWrongState, "the FIFO that should be spare is in use by %s",
                       section_label(section).text);
}

bool fifo_link(Manager *manager, Fifo *fifo, Fifo *spare, Problem *problem)
{
    Section *section = NULL;
    if (count_ends(fifo, &section) != 1 || fifo->next)
        return problem_set(problem, kdspWrongState,
                           "a FIFO can be linked when it serves one section and is last in line");
    size_t length = 0;
    for (const Fifo *link = section->fifo; link; link = link->next)
        length++;
    if (length == MAX_LINKED)
        return problem_set(problem, kdspLimitReached, "%d FIFOs can be linked at most", MAX_LINKED);
    if (!require_spare(spare, problem) || !fifo_check_section(spare, section, problem))
        return false;
    attach(manager, spare, section, &fifo->next);
    return true;
}

bool fifo_release_passed(Manager *manager, Fifo *fifo)
{
    Section *section = NULL;
    if (!fifo->next || count_ends(fifo, &section) != 1 ||
        !atomic_load(&fifo->block->header->passed))
        return false;
    detach(manager, fifo, section);
    return true;
}

bool fifo_swap(Manager *manager, Fifo *fifo, Fifo *spare, Problem *problem)
{
    Section *section = NULL;
    if (count_ends(fifo, &section) == 0)
        return problem_set(problem, kdspWrongState, "the FIFO to be swapped out is not in use");
    if (!require_spare(spare, problem))
        return false;
    Fifo resized = *fifo;
    resized.size = spare->size;
    for (unsigned end = 0; end < END_COUNT; end++)
        if (*end_at(fifo, end) && !fifo_check_section(&resized, *end_at(fifo, end), problem))
            return false;
    while (count_ends(fifo, &section) > 0) {
        Fifo **place = place_of(fifo, section);
        detach(manager, fifo, section);
        spare->next = *place;
        attach(manager, spare, section, place);
    }
    return true;
}

bool fifo_reset(Manager *manager, Fifo *fifo, Problem *problem)
{
    FifoHeader *header = fifo->block->header;
    if (!orders_reserve(manager, FIFO_READERS))
        return problem_no_memory(problem);
    uint64_t write = atomic_load(&header->writer.position);
    atomic_store(&header->finished, 0);
    atomic_store(&header->readers[FIFO_HOST_READER].position, write);
    atomic_fetch_add(&header->mode_serial, 1);
    /* The engine that holds an end moves it, so that no run is using it at the time. A timeshare
     * writer that waits for room hears of it from a reset of the host's end. */
    for (unsigned i = 0; i < FIFO_READERS; i++) {
        const Section *holder = i == FIFO_HOST_READER ? fifo->writer : fifo->readers[i];
        Change change = {.kind = CHANGE_FIFO_RESET, .slot = fifo->block->slot, .reset = {write, i}};
        if (!holder)
            continue;
        const Shard *shard = holder->module->instance.shards.items;
        block_want(manager, fifo->block, dsp_set_of(shard->dsp));
        orders_add(manager, holder->module->task, shard->dsp, change);
    }
    return true;
}

void fifo_begin_streams(const Task *task)
{
    for (Section *section = NULL; task_next_section(task, &section);) {
        const Fifo *fifo = section->fifo;
        if (fifo && (section_is_output(section) ||
                     (fifo->implicit && task->run.reason == kdspStopFinished)))
            atomic_store(&fifo->block->header->finished, 0);
    }
}

void fifo_dispose(Manager *manager, Fifo *fifo)
{
    Section *section = NULL;
    probe_detach(manager, fifo);
    while (count_ends(fifo, &section) > 0)
        detach(manager, fifo, section);
    if (fifo->unsettled)
        list_remove(&manager->orders.unsettled_fifos, &fifo->unsettled_link);
    block_retire(manager, fifo->owner, NULL, &fifo->block);
    list_remove(&fifo->owner->fifos, &fifo->link);
    handles_remove(&manager->handles, &fifo->object);
    free(fifo);
}

void fifo_forget_section(Manager *manager, Section *section)
{
    while (section->fifo) {
        Fifo *fifo = section->fifo;
        detach(manager, fifo, section);
        if (fifo->implicit)
            fifo_dispose(manager, fifo);
    }
}

/* ---- The FIFO that a connection implies ---- */

/* The client cannot reach this FIFO to replace it, so it is made to suit the longest frame too. */
static size_t implicit_size(const Manager *manager, const Section *from, const Section *to)
{
    size_t blocks = fifo_block_bytes(from) + fifo_block_bytes(to);
    size_t longest = blocks * (kdspMaxFrame / manager->gear.frame + 1);
    return MAX(MIN(longest, MOST_FOR_OTHER_GEARS), IMPLICIT_FIFO_BLOCKS * blocks);
}

bool join_sections(Manager *manager, Section *from, uint32_t from_channel, Section *to,
                   uint32_t to_channel, uint32_t count, DSPConnection connection, Problem *problem)
{
    if (!section_is_fifo(from) && !section_is_fifo(to))
        return connect_sections(from, from_channel, to, to_channel, count, connection, problem);
    if (!section_is_output(from) || section_is_output(to) || count > 0)
        return problem_set(
            problem, kdspBadConnection,
            "%s cannot be connected to %s: a FIFO leads from all of an output to all of an input",
            section_label(from).text, section_label(to).text);
    Task *task = from->module->task;
    if (!task_require_inserted(task, false, problem))
        return false;
    Fifo *fifo = fifo_new(manager, task->owner, implicit_size(manager, from, to), problem);
    if (!fifo)
        return false;
    fifo->implicit = true;
    if (fifo_connect(manager, fifo, from, problem) && fifo_connect(manager, fifo, to, problem))
        return true;
    fifo_dispose(manager, fifo);
    return false;
}
