#include "survey.h"

#include "manager/model/orders.h"
#include "manager/model/section.h"

typedef void Visit(Manager *manager, Task *task, Section *itb);

static void each_use(Manager *manager, Task *task, Visit *visit)
{
    EACH_IN (Section *, itb, task->closes)
        visit(manager, task, *itb);
    EACH_TASK_WIRE (wire, section, task)
        if (section_is_itb(wire->other))
            visit(manager, task, wire->other);
}

bool survey_finds_open(const Section *section, const Task *task)
{
    const Itb *itb = &section->itb;
    return task->standing.list == kdspRealTimeList &&
           itb->opener->standing.list == kdspRealTimeList &&
           itb->opener->survey.position <= task->survey.position &&
           task->survey.position <= itb->last;
}

/* With no closer after it in the list, an ITB stays open up to its last user. */
static void extend(Manager *manager, Task *task, Section *section)
{
    (void)manager;
    Itb *itb = &section->itb;
    bool closed = itb->closer && itb->closer->standing.list == kdspRealTimeList &&
                  itb->closer->survey.position >= itb->opener->survey.position &&
                  itb->closer->survey.position < task->survey.position;
    if (!closed && task->survey.position > itb->last)
        itb->last = task->survey.position;
}

static void measure_spans(Manager *manager)
{
    int position = 0;
    LIST_EACH (Task, task, &manager->tasks[kdspRealTimeList], link) {
        task->survey.position = position++;
        EACH_ITB (itb, task)
            itb->itb.last = task->survey.position;
    }
    LIST_EACH (Task, task, &manager->tasks[kdspRealTimeList], link)
        each_use(manager, task, extend);
}

/* Open ITBs are stacked down from the end of bank B. Those that would take more than half of it
 * are stacked up from the start of the spill area. */
static void place(const Manager *manager, Section *itb, Room *room)
{
    size_t bytes = section_bytes(itb);
    Address address = {BLOCK_SPILL, room->spill_start};
    if (room->bank_b_end >= manager->cache_bytes / 4 * 3 + bytes) {
        room->bank_b_end -= (uint32_t)bytes;
        address = (Address){BLOCK_CACHE, room->bank_b_end};
    } else {
        size_t end = room->spill_start + bytes;
        room->spill_start = end <= MAX_SPILL_BYTES ? (uint32_t)end : MAX_SPILL_BYTES + 1;
    }
    itb->itb.moved = memcmp(&address, &itb->itb.address, sizeof address) != 0;
    itb->itb.address = address;
}

static void review_use(Manager *manager, Task *task, Section *itb)
{
    if (task->standing.list == kdspTimeshareList)
        task->survey.blocked_by = "only the real-time list has ITBs; use a FIFO";
    else if (!survey_finds_open(itb, task))
        task->survey.blocked_by =
            itb->itb.opener->standard
                ? "it uses standard sound, and must be inserted at a patch point"
                : "it uses an ITB that is not open at its place in the list";
    if (itb->itb.moved)
        task_invalidate(manager, task);
}

static void review(Manager *manager, Task *task, Room room)
{
    const char *blocked_before = task->survey.blocked_by;
    task->survey.blocked_by = NULL;
    EACH_ITB (itb, task)
        review_use(manager, task, itb);
    each_use(manager, task, review_use);
    if (task->survey.blocked_by != blocked_before ||
        memcmp(&room, &task->survey.room, sizeof room) != 0)
        task_invalidate(manager, task);
    task->survey.room = room;
}

void survey_lists(Manager *manager)
{
    const Room whole = {manager->cache_bytes, 0};
    measure_spans(manager);

    /* Each ITB remembers the room as it was before it, and gives that back when it and all that
     * were opened after it have closed. */
    Room room = whole;
    Section *top = NULL;
    LIST_EACH (Task, task, &manager->tasks[kdspRealTimeList], link) {
        for (; top && top->itb.last < task->survey.position; top = top->itb.below)
            room = top->itb.room_before;
        EACH_ITB (itb, task) {
            itb->itb.room_before = room;
            itb->itb.below = top;
            top = itb;
            place(manager, itb, &room);
        }
        review(manager, task, room);
    }
    LIST_EACH (Task, task, &manager->tasks[kdspTimeshareList], link)
        review(manager, task, whole);
}
