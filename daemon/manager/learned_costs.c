#include "learned_costs.h"

#include "gpb.h"

#include <json/members.h>
#include <json/put.h>

#include <inttypes.h>

enum {
    MAX_LEARNED_COSTS = 4096
};

static LearnedCost key_of(const Manager *manager, const Module *module, const Instance *instance,
                          const Design *design)
{
    /* The estimate stands for the parameters: it changes with those that change the cost. */
    LearnedCost key = {.build = module->type->build,
                       .scale = instance->scale,
                       .channels = module->channels,
                       .mode = design->mode,
                       .estimate_ns = design->estimate_ns};
    snprintf(key.module, sizeof key.module, "%s", module->type->name);
    snprintf(key.processor, sizeof key.processor, "%s", manager->costs.processor);
    return key;
}

static LearnedCost *find(const LearnedCosts *costs, const LearnedCost *key)
{
    for (size_t i = costs->entries.count; i-- > 0;) {
        LearnedCost *entry = &costs->entries.items[i];
        if (entry->build == key->build && entry->scale == key->scale &&
            entry->channels == key->channels && entry->mode == key->mode &&
            entry->estimate_ns == key->estimate_ns && strcmp(entry->module, key->module) == 0 &&
            strcmp(entry->processor, key->processor) == 0)
            return entry;
    }
    return NULL;
}

/* Small changes are not worth a write. */
static bool is_news(const LearnedCost *known, uint64_t actual_ns)
{
    return !known || actual_ns >= known->actual_ns * 9 / 8 || actual_ns <= known->actual_ns * 3 / 4;
}

/* One of several like modules bears the cold caches and the interrupts. */
static uint64_t cheapest_of_its_kind(const Manager *manager, const Module *module)
{
    uint64_t cheapest_ns = module->learning.actual_ns;
    LIST_EACH (Task, task, &manager->tasks[kdspRealTimeList], link) {
        EACH_MODULE (other, task)
            if (other->type == module->type && other->channels == module->channels &&
                other->instance.scale == module->instance.scale &&
                other->design.mode == module->design.mode &&
                other->design.estimate_ns == module->design.estimate_ns &&
                other->learning.windows >= GPB_WINDOWS / 2 &&
                other->learning.actual_ns < cheapest_ns)
                cheapest_ns = other->learning.actual_ns;
    }
    return cheapest_ns;
}

void learned_costs_name_processor(Manager *manager, const char *name)
{
    snprintf(manager->costs.processor, sizeof manager->costs.processor, "%s", name);
}

void learned_costs_note(Manager *manager, const Module *module)
{
    LearnedCosts *costs = &manager->costs;
    if (!gpb_uses_actual(module) || module->learning.actual_ns == 0)
        return;
    LearnedCost learned = key_of(manager, module, &module->instance, &module->design);
    const LearnedCost *known = find(costs, &learned);
    if (!is_news(known, module->learning.actual_ns))
        return;
    learned.actual_ns =
        module->type->smooth ? cheapest_of_its_kind(manager, module) : module->learning.actual_ns;
    if (!is_news(known, learned.actual_ns))
        return;
    if (known || costs->entries.count == MAX_LEARNED_COSTS)
        ARRAY_REMOVE(&costs->entries, known ? (size_t)(known - costs->entries.items) : 0);
    costs->changed |= ARRAY_APPEND(&costs->entries, learned);
}

Learning learned_costs_recall(const Manager *manager, const Module *module,
                              const Instance *instance, const Design *design)
{
    LearnedCost key = key_of(manager, module, instance, design);
    const LearnedCost *known = find(&manager->costs, &key);
    /* A cost that could hardly ever be admitted could never be corrected either. */
    if (!known || known->actual_ns > gpb_capacity_ns(manager, 0) / 10 * 9)
        return (Learning){0};
    /* The first module of a frame pays for the cold caches, and others of its kind will not. */
    uint64_t actual_ns = known->actual_ns;
    if (actual_ns > design->estimate_ns && actual_ns < design->estimate_ns + GPB_NOISE_NS)
        actual_ns = design->estimate_ns;
    return (Learning){.actual_ns = actual_ns,
                      .marked_ns = module->type->smooth ? 0 : (uint32_t)actual_ns};
}

/* ---- The file's text ---- */

static const Member file_members[] = {
    {"version", MEMBER_WHOLE, true, LEARNED_COSTS_VERSION, .most = LEARNED_COSTS_VERSION},
    {"costs", MEMBER_LIST, .required = true},
    {0},
};

static const Member entry_members[] = {
    {"module", MEMBER_TEXT, .required = true},
    {"build", MEMBER_TEXT, .required = true},
    {"processor", MEMBER_TEXT, .required = true},
    {"scale", MEMBER_WHOLE, true, 0, .most = UINT32_MAX},
    {"channels", MEMBER_WHOLE, true, 0, .most = kdspMaxChannels},
    {"mode", MEMBER_WHOLE, true, 0, .most = UINT32_MAX},
    {"estimate_ns", MEMBER_WHOLE, true, 0, .most = 0x1p53},
    {"actual_ns", MEMBER_WHOLE, true, 0, .most = UINT32_MAX},
    {0},
};

static bool read_entry(const cJSON *json, LearnedCost *entry, Problem *problem)
{
    if (!members_check(json, entry_members, problem))
        return false;
    const char *build = json_text(json, "build");
    if (strlen(build) != 16 || strspn(build, "0123456789abcdef") != 16)
        return problem_set(problem, kdspBadArgument, "\"build\" must be 16 hexadecimal digits");
    *entry = (LearnedCost){.build = strtoull(build, NULL, 16),
                           .scale = json_u32(json, "scale"),
                           .channels = json_u32(json, "channels"),
                           .mode = json_u32(json, "mode"),
                           .estimate_ns = json_count(json, "estimate_ns"),
                           .actual_ns = json_count(json, "actual_ns")};
    snprintf(entry->module, sizeof entry->module, "%s", json_text(json, "module"));
    snprintf(entry->processor, sizeof entry->processor, "%s", json_text(json, "processor"));
    return true;
}

static bool read_entries(LearnedCosts *costs, const cJSON *json, Problem *problem)
{
    const cJSON *items = json_get(json, "costs");
    if (json_count(json, "version") > LEARNED_COSTS_VERSION)
        return problem_set(problem, kdspProtocolError,
                           "it is of version %" PRIu64 ", from a later rtm",
                           json_count(json, "version"));
    if (!members_check(json, file_members, problem))
        return false;
    if (cJSON_GetArraySize(items) > MAX_LEARNED_COSTS)
        return problem_set(problem, kdspBadArgument, "it has over %d costs", MAX_LEARNED_COSTS);
    for (const cJSON *item = items->child; item; item = item->next) {
        LearnedCost entry = {0};
        if (!read_entry(item, &entry, problem))
            return problem_locate(problem, "costs[%zu]", costs->entries.count);
        if (!ARRAY_APPEND(&costs->entries, entry))
            return problem_no_memory(problem);
    }
    return true;
}

bool learned_costs_parse(LearnedCosts *costs, const char *text, size_t bytes, Problem *problem)
{
    cJSON *json = members_parse(text, bytes, problem);
    bool whole = json && read_entries(costs, json, problem);
    cJSON_Delete(json);
    if (!whole)
        costs->entries.count = 0;
    return whole;
}

static bool write_entry(cJSON *costs, const LearnedCost *entry)
{
    char build[17];
    snprintf(build, sizeof build, "%016" PRIx64, entry->build);
    cJSON *json = append_object(costs);
    return cJSON_AddStringToObject(json, "module", entry->module) &&
           cJSON_AddStringToObject(json, "build", build) &&
           cJSON_AddStringToObject(json, "processor", entry->processor) &&
           cJSON_AddNumberToObject(json, "scale", entry->scale) &&
           cJSON_AddNumberToObject(json, "channels", entry->channels) &&
           cJSON_AddNumberToObject(json, "mode", entry->mode) &&
           cJSON_AddNumberToObject(json, "estimate_ns", (double)entry->estimate_ns) &&
           cJSON_AddNumberToObject(json, "actual_ns", (double)entry->actual_ns);
}

char *learned_costs_print(const LearnedCosts *costs)
{
    cJSON *json = cJSON_CreateObject();
    cJSON *items = cJSON_AddNumberToObject(json, "version", LEARNED_COSTS_VERSION)
                       ? cJSON_AddArrayToObject(json, "costs")
                       : NULL;
    bool whole = items;
    for (size_t i = 0; whole && i < costs->entries.count; i++)
        whole = write_entry(items, &costs->entries.items[i]);
    char *text = whole ? json_print_page(json, "\t") : NULL;
    cJSON_Delete(json);
    /* A module's name can be anything. */
    return json_mend_utf8(text);
}

char *learned_costs_take_text(Manager *manager)
{
    LearnedCosts *costs = &manager->costs;
    char *text = costs->changed ? learned_costs_print(costs) : NULL;
    costs->changed &= !text;
    return text;
}
