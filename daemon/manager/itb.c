#include "itb.h"

#include "connect.h"
#include "manager/compile/align.h"
#include "manager/compile/survey.h"
#include "manager/model/lookup.h"
#include "manager/model/memory.h"
#include "manager/model/orders.h"
#include "probe.h"

Section *itb_open(Manager *manager, Task *task, const Section *like, uint32_t channels,
                  Problem *problem)
{
    if (!task_require_inserted(task, false, problem))
        return NULL;
    if (like && (like->is.kind == kdspDataSection || section_is_fifo(like)))
        return problem_null(problem, kdspBadArgument, "%s is not an AIAO or an ITB",
                            section_label(like).text);
    if (task->owner == &manager->host && !task->standard)
        return problem_null(problem, kdspWrongState, "%s is detached, and cannot open an ITB",
                            task->name);
    if (task->itbs.count == MAX_TASK_ITBS)
        return problem_null(problem, kdspLimitReached, "a task can open %d ITBs at most",
                            MAX_TASK_ITBS);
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
    Section *itb = or_no_memory(malloc(sizeof *itb), problem);
    if (!itb)
        return NULL;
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
    EACH_TASK_WIRE (wire, section, task)
        if (wire->other == itb)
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
                                        (itb->itb.last > task->survey.position || opener == task)
                                  : opener != task;
            if (survey_finds_open(itb, task) && crosses)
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
