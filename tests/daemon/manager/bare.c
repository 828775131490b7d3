#include "bare.h"

#include "manager/description.h"
#include "manager/model/memory.h"
#include "manager/module.h"
#include "manager/task.h"

Manager *manager;
ModuleType *smooth, *lumpy, *late;
char notices[64][256];

static void note(void *context, const Notice *notice)
{
    (void)context;
    snprintf(notices[notice->kind], sizeof *notices, "%s", notice->text);
}

static ModuleType *type_of(bool is_smooth, const char *sections)
{
    Problem problem;
    cJSON *description = cJSON_Parse("{\"name\": \"m\", \"min_channels\": 1, \"max_channels\": 2, "
                                     "\"modes\": 1, \"frame_ns\": 0, \"sample_ns\": 0}");
    cJSON_AddBoolToObject(description, "smooth", is_smooth);
    cJSON_AddItemToObject(description, "sections", cJSON_Parse(sections));
    ModuleType *type = description_read(description, "/m.so", &problem);
    assert_non_null(type);
    type->build = is_smooth;
    return type;
}

int bare_setup(void **state)
{
    (void)state;
    manager = manager_new(&(ManagerConfig){.gear = {48000, 240, 2},
                                           .dsp_count = 1,
                                           .cache_bytes = 8192,
                                           .memory_limit = 1 << 20,
                                           .notify = note});
    memset(notices, 0, sizeof notices);
    smooth = type_of(true, "[]");
    lumpy = type_of(false, "[]");
    late = type_of(true, "[{\"name\": \"in\", \"kind\": \"input\", \"type\": \"float32\"},"
                         " {\"name\": \"out\", \"kind\": \"output\", \"type\": \"float32\"}]");
    return !manager;
}

int bare_teardown(void **state)
{
    (void)state;
    manager_empty(manager);
    while (manager->orders.old_blocks.first)
        block_free(manager, LIST_MEMBER(manager->orders.old_blocks.first, Block, link));
    manager_free(manager);
    module_type_free(smooth);
    module_type_free(lumpy);
    module_type_free(late);
    return 0;
}

void bare_answer(Drafts *drafts, double estimate_us)
{
    for (Draft *draft = drafts->items; draft < drafts->items + drafts->count; draft++) {
        size_t sections = draft->needs_setup ? draft->module->type->section_count : 0;
        uint32_t frame = draft->instance.scale;
        ReplyShape shape = {.channels = 2, .length = frame};
        struct {
            DesignReply design;
            ReplyShape shapes[2];
        } reply = {{.gpb_ns = estimate_us * US, .latency = sections ? frame : 0}, {shape, shape}};
        draft_answer(manager, draft, draft->instance.shards.items, &reply,
                     sizeof reply.design + sections * sizeof shape);
    }
}

Module *bare_module(Task *task, ModuleType *type, double estimate_us)
{
    Problem problem;
    Drafts drafts = {0};
    assert_true(module_draft_load(manager, task, type, &(ModuleRequest){0}, &drafts, &problem));
    bare_answer(&drafts, estimate_us);
    assert_true(module_adopt_load(manager, &drafts, &problem));
    drafts_free(manager, &drafts);
    return task->modules.items[task->modules.count - 1];
}

Task *bare_task(Client *owner, ModuleType *type, double estimate_us)
{
    Problem problem;
    Task *task = task_new(manager, owner, "task", &problem);
    bare_module(task, type, estimate_us);
    return task;
}

void bare_start(Task *task, Insertion insertion)
{
    Problem problem;
    assert_true(task_insert(manager, task, insertion, &problem));
    assert_true(task_switch(manager, &(Switch){task, true, 0}, 1, &problem));
}
