#include "draft.h"

#include "learned_costs.h"
#include "manager/model/memory.h"
#include "manager/model/orders.h"
#include "manager/model/switches.h"
#include "manager/values/values.h"

enum {
    MAX_SCALE = 1 << 20
};

static Draft *add_draft(Drafts *drafts, Module *module, Problem *problem)
{
    Draft draft = {.module = module,
                   .instance = module->instance,
                   .design = module->design,
                   .learning = module->learning};
    draft.design.values = module->design.values ? cJSON_Duplicate(module->design.values, true)
                                                : parameters_defaults(module->type->parameters);
    if (draft.design.values && ARRAY_APPEND(drafts, draft))
        return &drafts->items[drafts->count - 1];
    cJSON_Delete(draft.design.values);
    problem_no_memory(problem);
    return NULL;
}

Draft *draft_for(Drafts *drafts, Module *module, Problem *problem)
{
    EACH_IN (Draft, draft, *drafts)
        if (draft->module == module)
            return draft;
    return module_require_present(module, problem) ? add_draft(drafts, module, problem) : NULL;
}

static bool choose_scale(const Module *module, Gear gear, Instance *instance, Problem *problem)
{
    double frame_rate = (double)gear.rate / gear.frame;
    double scale = module->asked_scale;
    if (!module->asked_scale && module->asked_rate == 0)
        scale = module_type_scale_for(module->type, gear.frame);
    else if (!module->asked_scale)
        scale = module->asked_rate * gear.frame / gear.rate;
    else if (module->asked_rate == 0)
        scale = (double)module->asked_scale * gear.frame / module->asked_frame;
    if (scale != floor(scale) || scale < 1 || scale > MAX_SCALE)
        return problem_set(problem, kdspNoScalingVector,
                           "at %u Hz in frames of %u its scale would be %g, and it must be a whole "
                           "number from 1 to %d",
                           gear.rate, gear.frame, scale, MAX_SCALE);
    instance->scale = (uint32_t)scale;
    instance->rate = module->asked_rate != 0 ? module->asked_rate : scale * gear.rate / gear.frame;
    instance->frame_rate = module_has_own_clock(module) ? instance->rate / scale : frame_rate;
    return true;
}

static bool ask_for_setup(Draft *draft, Problem *problem)
{
    draft->needs_setup = true;
    draft->shapes = calloc(draft->module->type->section_count + 1, sizeof *draft->shapes);
    return draft->shapes ? draft_estimate(draft, problem) : problem_no_memory(problem);
}

bool draft_again(Drafts *drafts, Module *module, Problem *problem)
{
    Draft *draft = add_draft(drafts, module, problem);
    return draft && ask_for_setup(draft, problem);
}

bool draft_matches_module(const Draft *draft)
{
    const Module *module = draft->module;
    for (size_t i = 0; !draft->answer.error && i < module->type->section_count; i++) {
        const Shape *own = &module->sections[i].shape;
        if (own->channels != draft->shapes[i].channels || own->length != draft->shapes[i].length)
            return false;
    }
    return !draft->answer.error;
}

bool draft_scale(Manager *manager, Draft *draft, Gear gear, Problem *problem)
{
    const Module *module = draft->module;
    if (!choose_scale(module, gear, &draft->instance, problem))
        return problem_in_module(problem, module->id);
    if (!ask_for_setup(draft, problem))
        return false;
    if (!ARRAY_RESERVE(&manager->orders.old_instances, manager->instances + 1))
        return problem_no_memory(problem);
    draft->has_slot = slots_take(&manager->instance_slots, &draft->instance.slot);
    manager->instances += draft->has_slot;
    return draft->has_slot ||
           problem_set(problem, kdspLimitReached, "the limit is %d modules in all", MAX_INSTANCES);
}

bool draft_estimate(Draft *draft, Problem *problem)
{
    const Module *module = draft->module;
    return module_type_estimate(module->type, draft->instance.frame_rate, draft->instance.scale,
                                module->channels, draft->design.mode, &draft->declared_ns,
                                problem) ||
           problem_in_module(problem, module->id);
}

/* False if a shard's are not those of a separable module. */
static bool take_shapes(Draft *draft, const Shard *shard, const char *cells)
{
    const Module *module = draft->module;
    bool sharded = draft->instance.shards.count > 1;
    bool separable =
        draft->answer.separable && module->type->section_count == 2 && !module->type->demand_cache;
    for (size_t i = 0; i < module->type->section_count; i++) {
        const Section *section = &module->sections[i];
        ReplyShape shape;
        memcpy(&shape, cells + i * sizeof shape, sizeof shape);
        separable &= shape.channels == shard->count && !section->resized &&
                     section->is.kind == (i ? kdspOutputSection : kdspInputSection) &&
                     (draft->answers == 1 || shape.length == draft->shapes[i].length);
        draft->shapes[i] = (Shape){sharded ? module->channels : shape.channels,
                                   section->resized ? section->resized : shape.length, NULL};
    }
    draft->instance.separable = separable;
    return separable || !sharded;
}

/* A shard's cost is its share of the module's, so the costliest for its width stands for all. */
static void merge(Draft *draft, const Shard *shard, DesignReply answer)
{
    const DesignReply *before = &draft->answer;
    answer.gpb_ns *= (double)draft->module->channels / shard->count;
    if (draft->answers++ > 0 && !answer.error) {
        answer.gpb_ns = fmax(answer.gpb_ns, before->gpb_ns);
        answer.tail = MAX(answer.tail, before->tail);
        answer.setup_memory += before->setup_memory;
        answer.design_memory += before->design_memory;
        if (*before->text)
            memcpy(answer.text, before->text, sizeof answer.text);
    }
    draft->answer = answer;
}

void draft_answer(const Manager *manager, Draft *draft, const Shard *shard, const void *reply,
                  size_t bytes)
{
    static const DesignReply unlike = {.error = kdspBadModule,
                                       .text = "it is not as it was described"};
    const DesignReply *answer = &draft->answer;
    size_t shapes =
        draft->needs_setup ? draft->module->type->section_count * sizeof(ReplyShape) : 0;
    DesignReply given = unlike;
    if (answer->error)
        return;
    if (bytes >= sizeof given)
        memcpy(&given, reply, sizeof given);
    given.text[sizeof given.text - 1] = '\0';
    given.parameter[sizeof given.parameter - 1] = '\0';
    merge(draft, shard, given.error || bytes == sizeof given + shapes ? given : unlike);
    if (!answer->error && draft->needs_setup &&
        !take_shapes(draft, shard, (const char *)reply + sizeof given))
        draft->answer = unlike;
    if (answer->error)
        return;

    double asked_ns = draft->module->asked_gpb_ns;
    draft->design.estimate_ns =
        (uint64_t)ceil(asked_ns != 0 ? asked_ns : fmin(fmax(answer->gpb_ns, 0), 1e12));
    draft->design.latency = answer->latency;
    draft->design.tail = answer->tail;
    draft->design.memory = answer->design_memory;
    draft->instance.memory = answer->setup_memory;
    /* What was measured still holds while the module expects the same cost. */
    const Module *module = draft->module;
    if (!draft->needs_setup && draft->design.estimate_ns == module->design.estimate_ns &&
        draft->design.mode == module->design.mode)
        draft->learning = module->learning;
    else
        draft->learning = learned_costs_recall(manager, module, &draft->instance, &draft->design);
}

static bool check_answer(const Draft *draft, Problem *problem)
{
    const DesignReply *answer = &draft->answer;
    if (answer->error) {
        bool known = answer->error == kdspBadParameter || answer->error == kdspNotEnoughMemory;
        problem_set(problem, known ? (int)answer->error : kdspBadModule, "%s", answer->text);
        return *answer->parameter && problem_in_parameter(problem, answer->parameter);
    }
    for (size_t i = 0; draft->needs_setup && i < draft->module->type->section_count; i++)
        if (!section_check_shape(&draft->module->type->sections[i], draft->shapes[i], problem))
            return false;
    return true;
}

static size_t memory_of(const Instance *instance, const Design *design)
{
    return instance->memory + design->memory;
}

bool drafts_check(const Manager *manager, const Drafts *drafts, Problem *problem)
{
    size_t growth = 0;
    EACH_IN (const Draft, draft, *drafts) {
        const Module *module = draft->module;
        size_t before = memory_of(&module->instance, &module->design);
        size_t after = memory_of(&draft->instance, &draft->design);
        /* A bypass delays the input by the module's latency. */
        if (switches_are_on(module, &draft->design))
            after += (size_t)draft->design.latency * module->channels * sizeof(float);
        bool same_owner =
            draft > drafts->items && draft[-1].module->task->owner == module->task->owner;
        growth = (same_owner ? growth : 0) + short_of(after, before);
        if (!check_answer(draft, problem) ||
            !memory_check(manager, module->task->owner, growth, problem))
            return problem_in_module(problem, module->id);
    }
    return true;
}

#define SWAP(TYPE, A, B) \
    do {                 \
        TYPE held = (A); \
        (A) = (B);       \
        (B) = held;      \
    } while (0)

static void exchange(Manager *manager, Draft *draft)
{
    Module *module = draft->module;
    memory_account(manager, module->task->owner, module->task,
                   memory_of(&module->instance, &module->design),
                   memory_of(&draft->instance, &draft->design));
    SWAP(Instance, module->instance, draft->instance);
    SWAP(Design, module->design, draft->design);
    SWAP(Learning, module->learning, draft->learning);
    for (size_t i = 0; draft->needs_setup && i < module->type->section_count; i++) {
        Shape *own = &module->sections[i].shape;
        SWAP(Shape, *own, draft->shapes[i]);
        /* A container that the host has mapped stays with its section. */
        const Block *old = draft->shapes[i].container;
        if (old && old->file >= 0)
            SWAP(Block *, own->container, draft->shapes[i].container);
    }
    draft->adopted = !draft->adopted;
}

void drafts_exchange(Manager *manager, Drafts *drafts)
{
    EACH_IN (Draft, draft, *drafts)
        exchange(manager, draft);
}

void drafts_warn(const Manager *manager, const Drafts *drafts)
{
    EACH_IN (const Draft, draft, *drafts) {
        const Module *module = draft->module;
        Notice notice = {kdspWarningMessage, .task = module->task, .module = module};
        for (const char *line = draft->answer.text; *line;) {
            size_t length = strcspn(line, "\n");
            manager_notify(manager, notice, "%s: %.*s", module->id, (int)length, line);
            line += length + (line[length] != '\0');
        }
    }
}

void module_free(Module *module)
{
    module->type->users--;
    cJSON_Delete(module->design.values);
    free(module->use);
    free(module);
}

void module_retire_instance(Manager *manager, uint32_t slot)
{
    manager->orders.old_instances.items[manager->orders.old_instances.count++] = slot;
    manager->instances--;
}

static void draft_free(Manager *manager, Draft *draft)
{
    Module *module = draft->module;
    bool first_instance = draft->is_new && draft->adopted;
    if (draft->has_slot && !first_instance)
        module_retire_instance(manager, draft->instance.slot);
    for (size_t i = 0; draft->shapes && i < module->type->section_count; i++)
        block_retire(manager, module->task->owner, module->task, &draft->shapes[i].container);
    free(draft->shapes);
    cJSON_Delete(draft->design.values);
    if (draft->is_new && !draft->adopted)
        module_free(module);
}

void drafts_free(Manager *manager, Drafts *drafts)
{
    EACH_IN (Draft, draft, *drafts)
        draft_free(manager, draft);
    free(drafts->items);
    *drafts = (Drafts){0};
}
