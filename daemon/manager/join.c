#include "join.h"

#include "connect.h"
#include "fifo.h"
#include "task.h"

enum {
    MOST_FOR_OTHER_GEARS = 8 << 20,
    IMPLICIT_FIFO_BLOCKS = 4
};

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
