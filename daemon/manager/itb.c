#include "itb.h"

#include "connect.h"
#include "manager.h"
#include "manager/compile/align.h"
#include "manager/model/memory.h"
#include "probe.h"
#include "task.h"

#define EACH_ITB(ITB, TASK) LIST_EACH (Section, ITB, &(TASK)->itbs, itb.link)

Section *itb_open(Manager *manager, Task *task, const Section *like, uint32_t channels,
                  Problem *problem)
{
    if (!task_require_inserted(task, false, problem))
        return NULL;
    if (like && (like->is.kind == kdspDataSection || section_is_fifo(like))) {
        problem_set(problem, kdspBadArgument, "%s is not an AIAO or an ITB",
                    section_label(like).text);
        return NULL;
    }
    if (task->owner == &manager->host && !task->standard) {
        problem_set(problem, kdspWrongState, "%s is detached, and cannot open an ITB", task->name);
        return NULL;
    }
    if (task->itbs.count == MAX_TASK_ITBS) {
        problem_set(problem, kdspLimitReached, "a task can open %d ITBs at most", MAX_TASK_ITBS);
        return NULL;
    }
    Section shaped = {.is = {"an ITB", kdspITBSection, like ? like->is.type : kdspFloat32, 0}};
    shaped.shape.channels = channels ? channels
                            : like   ? like->shape.channels
                                     : manager->gear.channels;
    shaped.shape.length = like ? like->shape.length : manager->gear.frame;
    shaped.itb = (Itb){
        .opener = task, .follows_frame = !like, .like = like ? like->object.handle : 0, .last = -1};
    shaped.itb.charged = section_bytes(&shaped);
    if (!memory_check(manager, task->owner, shaped.itb.charged, problem))
        return NULL;
    Section *itb = malloc(sizeof *itb);
    if (!itb) {
        problem_no_memory(problem);
        return NULL;
    }
    *itb = shaped;
    memory_account(manager, task->owner, task, 0, itb->itb.charged);
    handles_add(&manager->handles, &itb->object, OBJECT_SECTION);
    list_insert(&task->itbs, &itb->itb.link, NULL);
    task->owner->itbs++;
    return itb;
}

bool itb_close(Task *task, Section *itb, Problem *problem)
{
    if (!section_is_itb(itb) || itb->itb.opener->owner != task->owner)
        return problem_set(problem, kdspBadArgument, "%s is not one of this client's ITBs",
                           section_label(itb).text);
    if (itb->itb.closer)
        return problem_set(problem, kdspWrongState, "%s already closes that ITB",
                           itb->itb.closer->name);
    if (!task_require_inserted(task, false, problem))
        return false;
    if (!ARRAY_APPEND(&task->closes, itb))
        return problem_no_memory(problem);
    itb->itb.closer = task;
    return true;
}

static bool uses(const Task *task, const Section *itb)
{
    for (Section *section = NULL; task_next_section(task, &section);)
        for (size_t i = 0; i < section->wires.count; i++)
            if (section->wires.items[i].other == itb)
                return true;
    return false;
}

static void itb_free(Manager *manager, Section *itb)
{
    Task *opener = itb->itb.opener;
    LIST_EACH (Task, task, &opener->owner->tasks, owner_link) {
        if (!uses(task, itb))
            continue;
        align_release(manager, task);
        probe_detach_all(manager, task);
        for (Section *section = NULL; task_next_section(task, &section);)
            connect_cut_from(section, itb);
        task_invalidate(manager, task);
    }
    Task *closer = itb->itb.closer;
    for (size_t i = closer ? closer->closes.count : 0; i-- > 0;)
        if (closer->closes.items[i] == itb)
            ARRAY_REMOVE(&closer->closes, i);
    memory_account(manager, opener->owner, opener, itb->itb.charged, 0);
    list_remove(&opener->itbs, &itb->itb.link);
    opener->owner->itbs--;
    handles_remove(&manager->handles, &itb->object);
    free(itb->wires.items);
    free(itb);
}

void itb_forget_task(Manager *manager, Task *task)
{
    for (Link *link = task->itbs.first, *next = NULL; link; link = next) {
        next = link->next;
        itb_free(manager, LIST_MEMBER(link, Section, itb.link));
    }
    for (size_t i = 0; i < task->closes.count; i++)
        task->closes.items[i]->itb.closer = NULL;
    free(task->closes.items);
}

static uint32_t length_now(const Manager *manager, const Section *section)
{
    if (!section_is_itb(section))
        return section->shape.length;
    const Section *like = handles_find(&manager->handles, section->itb.like, OBJECT_SECTION);
    return section->itb.follows_frame ? manager->gear.frame
           : like                     ? length_now(manager, like)
                                      : section->shape.length;
}

void itb_rescale(Manager *manager)
{
    for (Task *task = NULL; (task = manager_next_task(manager, task));)
        EACH_ITB (itb, task)
            itb->shape.length = length_now(manager, itb);
}

/* ---- The survey ---- */

typedef void Visit(Manager *manager, Task *task, Section *itb);

static void each_use(Manager *manager, Task *task, Visit *visit)
{
    for (size_t i = 0; i < task->closes.count; i++)
        visit(manager, task, task->closes.items[i]);
    for (Section *section = NULL; task_next_section(task, &section);)
        for (size_t i = 0; i < section->wires.count; i++)
            if (section_is_itb(section->wires.items[i].other))
                visit(manager, task, section->wires.items[i].other);
}

bool itb_is_open_at(const Section *section, const Task *task)
{
    const Itb *itb = &section->itb;
    return task->standing.list == kdspRealTimeList &&
           itb->opener->standing.list == kdspRealTimeList &&
           itb->opener->standing.position <= task->standing.position &&
           task->standing.position <= itb->last;
}

/* With no closer after it in the list, an ITB stays open up to its last user. */
static void extend(Manager *manager, Task *task, Section *section)
{
    (void)manager;
    Itb *itb = &section->itb;
    bool closed = itb->closer && itb->closer->standing.list == kdspRealTimeList &&
                  itb->closer->standing.position >= itb->opener->standing.position &&
                  itb->closer->standing.position < task->standing.position;
    if (!closed && task->standing.position > itb->last)
        itb->last = task->standing.position;
}

static void measure_spans(Manager *manager)
{
    int position = 0;
    LIST_EACH (Task, task, &manager->tasks[kdspRealTimeList], link) {
        task->standing.position = position++;
        EACH_ITB (itb, task)
            itb->itb.last = task->standing.position;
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
        task->standing.blocked_by = "only the real-time list has ITBs; use a FIFO";
    else if (!itb_is_open_at(itb, task))
        task->standing.blocked_by =
            itb->itb.opener->standard
                ? "it uses standard sound, and must be inserted at a patch point"
                : "it uses an ITB that is not open at its place in the list";
    if (itb->itb.moved)
        task_invalidate(manager, task);
}

static void review(Manager *manager, Task *task, Room room)
{
    const char *blocked_before = task->standing.blocked_by;
    task->standing.blocked_by = NULL;
    EACH_ITB (itb, task)
        review_use(manager, task, itb);
    each_use(manager, task, review_use);
    if (task->standing.blocked_by != blocked_before ||
        memcmp(&room, &task->standing.room, sizeof room) != 0)
        task_invalidate(manager, task);
    task->standing.room = room;
}

void itb_survey(Manager *manager)
{
    const Room whole = {manager->cache_bytes, 0};
    measure_spans(manager);

    /* Each ITB remembers the room as it was before it, and gives that back when it and all that
     * were opened after it have closed. */
    Room room = whole;
    Section *top = NULL;
    LIST_EACH (Task, task, &manager->tasks[kdspRealTimeList], link) {
        for (; top && top->itb.last < task->standing.position; top = top->itb.below)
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

static void visit_open(const Client *client, const Task *task, bool at_end,
                       void (*visit)(const Section *itb, void *context), void *context)
{
    size_t unseen = client->itbs;
    LIST_EACH (Task, opener, &client->tasks, owner_link) {
        if (unseen == 0)
            return;
        unseen -= opener->itbs.count;
        EACH_ITB (itb, opener) {
            bool crosses = at_end ? itb->itb.closer != task &&
                                        (itb->itb.last > task->standing.position || opener == task)
                                  : opener != task;
            if (itb_is_open_at(itb, task) && crosses)
                visit(itb, context);
        }
    }
}

void itb_each_in_map(const Manager *manager, const Task *task, bool at_end,
                     void (*visit)(const Section *itb, void *context), void *context)
{
    visit_open(&manager->host, task, at_end, visit, context);
    if (task->owner != &manager->host)
        visit_open(task->owner, task, at_end, visit, context);
}
