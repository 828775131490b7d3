#include "module.h"

#include "connect.h"
#include "fifo.h"
#include "gpb.h"
#include "learned_costs.h"
#include "manager/compile/align.h"
#include "manager/model/memory.h"
#include "manager/model/orders.h"
#include "manager/model/parts.h"
#include "manager/model/switches.h"
#include "manager/values/values.h"
#include "probe.h"

/* ---- Loading ---- */

static bool choose_id(Module *module, const char *asked, Problem *problem)
{
    if (asked && !name_is_plain(asked))
        return problem_set(problem, kdspBadArgument,
                           "a module's id must be 1 to %d bytes, with no dot, square bracket or "
                           "control character",
                           kdspNameSize - 1);
    if (asked && module_lookup(module->task, asked, strlen(asked)))
        return problem_set(problem, kdspNameInUse, "%s already has a module with the id %s",
                           module->task->name, asked);
    const char *stem = name_is_plain(module->type->name) ? module->type->name : "module";
    snprintf(module->id, sizeof module->id, "%s", asked ? asked : stem);
    /* Numbers past the count of modules are nearly always free. */
    size_t number = module->task->modules.count;
    while (module_lookup(module->task, module->id, strlen(module->id)))
        snprintf(module->id, sizeof module->id, "%.100s%zu", stem, ++number);
    return true;
}

static bool choose_channels(const Manager *manager, Module *module, uint32_t asked,
                            Problem *problem)
{
    const ModuleType *type = module->type;
    uint32_t channels = asked ? asked : manager->gear.channels;
    module->channels = MIN(MAX(channels, type->min_channels), type->max_channels);
    return !asked || asked == module->channels ||
           problem_set(problem, kdspBadArgument, "%s works on %u to %u channels, not %u",
                       module->id, type->min_channels, type->max_channels, asked);
}

static Module *module_new(const Manager *manager, Task *task, ModuleType *type,
                          const ModuleRequest *request)
{
    Module *module = calloc(1, sizeof *module + type->section_count * sizeof *module->sections);
    char *use = strdup(request->use ? request->use : type->path);
    if (!module || !use) {
        free(module);
        free(use);
        return NULL;
    }
    type->users++;
    module->use = use;
    module->task = task;
    module->type = type;
    module->counted = true;
    module->asked_scale = request->scale;
    module->asked_frame = request->frame ? request->frame : manager->gear.frame;
    module->asked_rate = request->rate;
    module->asked_gpb_ns = request->gpb_us * 1000;
    for (size_t i = 0; i < type->section_count; i++) {
        module->sections[i].module = module;
        module->sections[i].is = type->sections[i];
    }
    return module;
}

bool module_draft_load(Manager *manager, Task *task, ModuleType *type, const ModuleRequest *request,
                       Drafts *drafts, Problem *problem)
{
    if (!task_require_inserted(task, false, problem))
        return false;
    if (json_true(type->description, "is_family"))
        return problem_set(problem, kdspBadArgument, "%s names a family of modules. %s", type->name,
                           json_text(type->description, "summary"));
    if (task->owner->modules >= MAX_CLIENT_MODULES)
        return problem_set(problem, kdspLimitReached, "the limit is %d modules for a client",
                           MAX_CLIENT_MODULES);
    Module *module = module_new(manager, task, type, request);
    if (!module)
        return problem_no_memory(problem);
    Draft *draft = draft_for(drafts, module, problem);
    if (!draft) {
        module_free(module);
        return false;
    }
    draft->is_new = true;
    draft->design.mode = request->mode < type->modes ? request->mode : 0;
    if (!choose_id(module, request->id, problem) ||
        !choose_channels(manager, module, request->channels, problem))
        return false;
    draft->instance.shards = shards_whole(module, task->placement.home);
    const cJSON *value = NULL;
    cJSON_ArrayForEach (value, request->values) {
        if (!values_set(draft->design.values, type->parameters, value->string, value, true,
                        problem))
            return problem_in_module(problem, module->id);
    }
    return draft_scale(manager, draft, manager->gear, problem);
}

bool module_adopt_load(Manager *manager, Drafts *drafts, Problem *problem)
{
    Module *module = drafts->items[0].module;
    Task *task = module->task;
    if (!drafts_check(manager, drafts, problem))
        return false;
    module->index = (uint32_t)task->modules.count;
    if (!ARRAY_APPEND(&task->modules, module))
        return problem_no_memory(problem);
    task->owner->modules++;
    drafts_exchange(manager, drafts);
    handles_add(&manager->handles, &module->object, OBJECT_MODULE);
    EACH_SECTION (section, module)
        handles_add(&manager->handles, &section->object, OBJECT_SECTION);
    module_order_state(manager, module, ALL_DSPS);
    drafts_warn(manager, drafts);
    return true;
}

void module_move(Module *module, size_t index)
{
    Module **modules = module->task->modules.items;
    for (; module->index > index; module->index--) {
        modules[module->index] = modules[module->index - 1];
        modules[module->index]->index++;
    }
    modules[index] = module;
}

void module_unload(Manager *manager, Module *module)
{
    Task *task = module->task;
    learned_costs_note(manager, module);
    align_release(manager, task);
    probe_detach_all(manager, task);
    EACH_SECTION (section, module) {
        connect_cut_all(section);
        fifo_forget_section(manager, section);
        block_retire(manager, task->owner, task, &section->shape.container);
        handles_remove(&manager->handles, &section->object);
    }
    ARRAY_REMOVE(&task->modules, module->index);
    for (uint32_t i = module->index; i < task->modules.count; i++)
        task->modules.items[i]->index = i;
    task->owner->modules--;
    memory_account(manager, task->owner, task, module->instance.memory + module->design.memory, 0);
    module_retire_instance(manager, module->instance.slot);
    handles_remove(&manager->handles, &module->object);
    module_free(module);
}

/* ---- Changing ---- */

bool module_draft_value(Drafts *drafts, Module *module, const char *path, const cJSON *value,
                        Problem *problem)
{
    Draft *draft = draft_for(drafts, module, problem);
    if (!draft || !draft_estimate(draft, problem))
        return false;
    draft->needs_design |= !switches_include(module->type, path);
    return values_set(draft->design.values, module->type->parameters, path, value, false,
                      problem) ||
           problem_in_module(problem, module->id);
}

bool module_draft_mode(Drafts *drafts, Module *module, uint32_t mode, Problem *problem)
{
    if (mode >= module->type->modes)
        return problem_set(problem, kdspBadArgument, "%s has GPB modes 0 to %u, and no mode %u",
                           module->id, module->type->modes - 1, mode);
    Draft *draft = draft_for(drafts, module, problem);
    if (!draft)
        return false;
    draft->design.mode = mode;
    draft->needs_design = true;
    return draft_estimate(draft, problem);
}

static bool raises_cost(const Drafts *drafts)
{
    EACH_IN (const Draft, draft, *drafts)
        if (draft->design.estimate_ns > draft->module->design.estimate_ns ||
            draft->design.mode != draft->module->design.mode)
            return true;
    return false;
}

bool module_adopt_designs(Manager *manager, Drafts *drafts, Problem *problem)
{
    if (drafts->count == 0)
        return true;
    Task *task = drafts->items[0].module->task;
    if (!drafts_check(manager, drafts, problem))
        return false;
    if (!orders_reserve(manager, 2 * drafts->count))
        return problem_no_memory(problem);
    bool costlier = raises_cost(drafts);
    drafts_exchange(manager, drafts);
    if (!costlier) {
        gpb_keep_admitted(manager, task);
    } else if (!gpb_readmit(manager, task, problem)) {
        drafts_exchange(manager, drafts);
        return false;
    }
    /* Each draft now holds what its module had before. */
    EACH_IN (const Draft, draft, *drafts) {
        module_order_design(manager, draft->module, draft->needs_design);
        if (draft->module->design.latency != draft->design.latency)
            task_invalidate(manager, task);
    }
    manager->kept_changed |= task->keeping.kept;
    drafts_warn(manager, drafts);
    manager_notify(manager, (Notice){kdspParametersMessage, .task = task},
                   "parameters of %s were set", task->name);
    return true;
}

bool module_draft_renewals(Manager *manager, const Task *task, Drafts *drafts, Problem *problem)
{
    for (size_t i = 0; task->run.was_started && !task->run.active && i < task->modules.count; i++) {
        Module *module = task->modules.items[i];
        if (module->lost || !json_true(module->type->description, "set_up_at_start"))
            continue;
        Draft *draft = draft_for(drafts, module, problem);
        if (!draft || !draft_scale(manager, draft, manager->gear, problem))
            return false;
    }
    return true;
}

static void exchange_instances(Manager *manager, Drafts *drafts)
{
    drafts_exchange(manager, drafts);
    EACH_IN (const Draft, draft, *drafts)
        task_invalidate(manager, draft->module->task);
}

bool module_try_renewals(Manager *manager, Drafts *drafts, Problem *problem)
{
    if (!drafts_check(manager, drafts, problem))
        return false;
    EACH_IN (const Draft, draft, *drafts)
        if (!draft_matches_module(draft))
            return problem_set(problem, kdspBadModule,
                               "the sections of %s have changed; load it afresh",
                               draft->module->id);
    exchange_instances(manager, drafts);
    return true;
}

bool module_settle_renewals(Manager *manager, Drafts *drafts, bool keep)
{
    if (!keep)
        exchange_instances(manager, drafts);
    for (size_t i = 0; keep && i < drafts->count; i++)
        module_order_state(manager, drafts->items[i].module, ALL_DSPS);
    return keep;
}

bool module_set_skip_count(Manager *manager, Module *module, int32_t count, Problem *problem)
{
    if (!module_require_present(module, problem))
        return false;
    if (count != 0 && parts_are_split(module->task))
        return problem_set(problem, kdspWrongState,
                           "%s is split over several DSPs, and no skip count reaches across them",
                           module->task->name);
    if (!orders_reserve(manager, 1))
        return problem_no_memory(problem);
    module->skip_count = count;
    module_order_skip_count(manager, module, ALL_DSPS);
    manager->kept_changed |= module->task->keeping.kept;
    return true;
}

bool module_set_counted(Manager *manager, Module *module, bool counted, Problem *problem)
{
    bool before = module->counted;
    module->counted = counted;
    manager->kept_changed |= module->task->keeping.kept;
    if (gpb_readmit(manager, module->task, problem))
        return true;
    module->counted = before;
    return false;
}
