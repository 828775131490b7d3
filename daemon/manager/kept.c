#include "kept.h"

#include "gpb.h"
#include "manager/model/lookup.h"
#include "manager/model/standard.h"

#include <json/json.h>
#include <json/put.h>
#include <wire/protocol.h>

bool kept_set(Manager *manager, Task *task, bool keep, Problem *problem)
{
    if (keep && (task->owner != &manager->host || standard_point_of(task) == kdspNoPoint))
        return problem_set(problem, kdspWrongState,
                           "%s can be kept once it is at a patch point, and detached", task->name);
    for (Section *section = NULL; keep && task_next_section(task, &section);)
        if (section->resized)
            return problem_set(problem, kdspWrongState, "%s cannot be kept, since %s was resized",
                               task->name, section_label(section).text);
    task->keeping.kept = keep;
    manager->kept_changed = true;
    return true;
}

void kept_revoke(Task *task)
{
    task->keeping.kept = false;
}

bool kept_take_change(Manager *manager)
{
    bool changed = manager->kept_changed;
    manager->kept_changed = false;
    return changed;
}

/* ---- Writing. Each step returns false if memory runs out. ---- */

static bool put_unless_zero(cJSON *json, const char *key, double number)
{
    return number == 0 || cJSON_AddNumberToObject(json, key, number);
}

static bool put_values(cJSON *json, const Module *module)
{
    return cJSON_AddItemToObjectCS(json, "set", cJSON_Duplicate(module->design.values, true));
}

/* A scale with no rate is a share of the frame, so it means nothing without that frame. */
static bool put_module(cJSON *json, const Module *module)
{
    bool follows_frame = module->asked_scale && module->asked_rate == 0;
    return cJSON_AddStringToObject(json, "id", module->id) &&
           cJSON_AddStringToObject(json, "use", module->use) &&
           put_unless_zero(json, "channels", module->channels) &&
           put_unless_zero(json, "scale", module->asked_scale) &&
           put_unless_zero(json, "frame", follows_frame ? module->asked_frame : 0) &&
           put_unless_zero(json, "rate", module->asked_rate) &&
           put_unless_zero(json, "gpb_us", module->asked_gpb_ns / 1000) &&
           put_unless_zero(json, "mode", module->design.mode) &&
           put_unless_zero(json, "skip_count", module->skip_count) &&
           (module->counted || cJSON_AddFalseToObject(json, "counted"));
}

static bool put_end(cJSON *json, const char *key, const Manager *manager, const Section *section)
{
    const char *itb = section == manager->sound_input ? "input" : "mix";
    return cJSON_AddStringToObject(json, key, section->module ? section_label(section).text : itb);
}

static bool put_wire(cJSON *json, const Manager *manager, const Section *section, const Wire *wire)
{
    return put_end(json, wire->outgoing ? "from" : "to", manager, section) &&
           put_end(json, wire->outgoing ? "to" : "from", manager, wire->other) &&
           put_unless_zero(json, wire->outgoing ? "from_channel" : "to_channel", wire->channel) &&
           put_unless_zero(json, wire->outgoing ? "to_channel" : "from_channel",
                           wire->other_channel) &&
           put_unless_zero(json, "channels", wire->count) &&
           cJSON_AddStringToObject(json, "connection",
                                   connection_names[wire->indirect  ? kdspIndirectConnection
                                                    : wire->aligned ? kdspAlignedConnection
                                                                    : kdspDirectConnection]);
}

/* Each is written at the end that receives, since that is where their order counts. */
static bool put_connections(cJSON *array, const Manager *manager, const Section *section)
{
    EACH_WIRE (wire, section)
        if ((!wire->outgoing || section_is_itb(wire->other)) &&
            !put_wire(append_object(array), manager, section, wire))
            return false;
    if (!section->fifo || section_is_output(section))
        return true;
    cJSON *json = append_object(array);
    return put_end(json, "from", manager, section->fifo->writer) &&
           put_end(json, "to", manager, section);
}

static bool put_loads(cJSON *json, const Manager *manager, const Task *task)
{
    double loads_ns[MAX_DSPS] = {0};
    EACH_PART (part, task)
        loads_ns[part->dsp] += (double)gpb_part_cost(part).needed_ns;
    return manager->dsp_count == 1 ||
           cJSON_AddItemToObjectCS(json, "loads_ns",
                                   cJSON_CreateDoubleArray(loads_ns, (int)manager->dsp_count));
}

/* The task as a list of modules and a list of connections. */
static bool put_lists(cJSON *json, const Manager *manager, const Task *task, bool all_values)
{
    cJSON *modules = cJSON_AddArrayToObject(json, "modules");
    cJSON *connections = cJSON_AddArrayToObject(json, "connections");
    bool whole = modules && connections;
    EACH_MODULE (module, task) {
        cJSON *item = append_object(modules);
        whole = whole && put_module(item, module) &&
                (!(all_values || module->is_unlisted) || put_values(item, module));
    }
    for (Section *section = NULL; whole && task_next_section(task, &section);)
        whole = put_connections(connections, manager, section);
    return whole;
}

/* All of the task but the values that its task file can hold. */
static char *print_structure(const Manager *manager, const Task *task, DSPPatchPoint point)
{
    cJSON *json = cJSON_CreateObject();
    bool whole =
        cJSON_AddNumberToObject(json, "at", point) && put_lists(json, manager, task, false);
    char *text = whole ? json_print(json) : NULL;
    cJSON_Delete(json);
    return text;
}

bool kept_note_built(const Manager *manager, Task *task, DSPPatchPoint point, Problem *problem)
{
    task->keeping.as_built = print_structure(manager, task, point);
    return task->keeping.as_built || problem_no_memory(problem);
}

/* Whether its task file would still build it. C calls can change it in ways that no file can say.
 */
static bool is_as_built(const Manager *manager, const Task *task)
{
    const char *built = task->keeping.as_built;
    char *now = built ? print_structure(manager, task, standard_point_of(task)) : NULL;
    bool same = now && strcmp(now, built) == 0;
    free(now);
    return same;
}

/* With the two lists empty, release 0.1 leaves this task on the disk. Without them it would take
 * the whole file for damaged. */
static bool put_file(cJSON *json, const Task *task)
{
    cJSON *file = json_parse(task->outline);
    cJSON *item = NULL;
    if (!cJSON_AddItemToObjectCS(json, "file", file) ||
        !cJSON_SetValuestring(json_get(file, "on_fault"), fault_action_names[task->on_fault]))
        return false;
    cJSON_ArrayForEach (item, json_get(file, "modules")) {
        const char *id = json_text(item, "id");
        if (!put_values(item, module_lookup(task, id, strlen(id))))
            return false;
    }
    return cJSON_AddArrayToObject(json, "modules") && cJSON_AddArrayToObject(json, "connections");
}

static bool put_task(cJSON *json, const Manager *manager, const Task *task)
{
    bool whole = cJSON_AddStringToObject(json, "name", task->name) &&
                 cJSON_AddStringToObject(json, "at", point_names[standard_point_of(task)]) &&
                 cJSON_AddStringToObject(json, "on_fault", fault_action_names[task->on_fault]) &&
                 cJSON_AddBoolToObject(json, "active", task->keeping.resumes) &&
                 put_unless_zero(json, "channels", manager->gear.channels) &&
                 put_unless_zero(json, "dsp", task->placement.home) &&
                 (!task->placement.anywhere || cJSON_AddTrueToObject(json, "anywhere")) &&
                 put_unless_zero(json, "split", task->placement.split) &&
                 put_loads(json, manager, task);
    if (whole && is_as_built(manager, task))
        return put_file(json, task);
    return whole && (!task->outline || cJSON_AddRawToObject(json, "outline", task->outline)) &&
           put_lists(json, manager, task, true);
}

static bool put_unrestored(cJSON *array, const Task *task)
{
    cJSON *json = cJSON_Duplicate(task->keeping.unrestored, true);
    return cJSON_AddItemToArray(array, json) &&
           cJSON_ReplaceItemInObjectCaseSensitive(json, "active",
                                                  cJSON_CreateBool(task->keeping.resumes));
}

/* A replacement is stored once it has proved itself. */
char *kept_print(const Manager *manager)
{
    cJSON *json = cJSON_CreateObject();
    bool whole = cJSON_AddNumberToObject(json, "version", KEPT_VERSION) &&
                 cJSON_AddNumberToObject(json, "attenuation_db", manager->levels.attenuation_db) &&
                 cJSON_AddBoolToObject(json, "mute", manager->levels.mute);
    cJSON *tasks = cJSON_AddArrayToObject(json, "tasks");
    LIST_EACH (Task, task, &manager->tasks[kdspRealTimeList], link) {
        if (whole && task->keeping.kept && !task->replacement.predecessor)
            whole = task->keeping.unrestored ? put_unrestored(tasks, task)
                                             : put_task(append_object(tasks), manager, task);
    }
    char *text = whole && tasks ? json_print_page(json, "\t") : NULL;
    cJSON_Delete(json);
    /* An id that was made from a module's name can be anything. */
    return json_mend_utf8(text);
}
