#include "common/tuning/preset.h"
#include "base/listing.h"
#include "base/session.h"
#include "base/table.h"
#include "common/terminal/value.h"
#include "common/tuning/preset_store.h"

#include <errno.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

enum {
    AT_PATH,
    FORCE,
    JSON,
};

enum {
    SAVE,
    APPLY,
    LIST,
    SHOW,
    REMOVE,
};

static const char *const action_names[] = {[SAVE] = "save", [APPLY] = "apply",   [LIST] = "list",
                                           [SHOW] = "show", [REMOVE] = "remove", NULL};

/* What an action on one preset works with. */
typedef struct Job {
    const Arguments *arguments;
    const char *task_name, *name; /* either may be NULL with --file */
    char *path;
    cJSON *preset;
    DSPDevice *device;
    Tuner tuner;
    Problem problem;
} Job;

static bool job_connect(Job *job)
{
    return query_check(session_open(job->arguments, &job->device), &job->problem) &&
           tuner_open(&job->tuner, job->device, job->task_name, &job->problem);
}

static bool job_find(Job *job)
{
    return !job->name || preset_store_find(job->task_name, job->name, job->path, &job->problem);
}

static bool job_load(Job *job)
{
    job->preset = job_find(job) ? preset_read(job->path, &job->problem) : NULL;
    return job->preset;
}

static bool job_may_destroy(Job *job, const char *verb)
{
    return job->arguments->options[FORCE] || preset_may_destroy(job->path, &job->problem) ||
           refuse(&job->problem, "%s (--force %s it anyway)", job->problem.text, verb);
}

static Status save_run(Job *job)
{
    if (job_may_destroy(job, "overwrites") && job_connect(job))
        job->preset = preset_capture(&job->tuner, job->task_name, &job->problem);
    if (!job->preset)
        return report_problem(&job->problem);
    if (job->name)
        preset_store_prepare(job->path);
    if (!preset_write(job->preset, job->path, &job->problem))
        return report_error(STATUS_FAILED, "%s", job->problem.text);
    return STATUS_DONE;
}

static Status apply_run(Job *job)
{
    bool applied = job_load(job) && job_connect(job) &&
                   preset_apply(job->preset, job->path, &job->tuner, &job->problem);
    return report_unless(applied, &job->problem);
}

static void values_print(const cJSON *preset)
{
    const cJSON *module = NULL;
    cJSON_ArrayForEach (module, json_get(preset, "modules"))
        listing_print(module->string, json_get(module, "set"));
}

static Status show_run(Job *job)
{
    if (job_load(job))
        (job->arguments->options[JSON] ? listing_print_json : values_print)(job->preset);
    return report_unless(job->preset, &job->problem);
}

static Status remove_run(Job *job)
{
    if (!job_find(job) || !job_may_destroy(job, "removes"))
        return report_problem(&job->problem);
    if (unlink(job->path) != 0)
        return report_error(STATUS_FAILED, "%s: cannot remove it: %s", job->path, strerror(errno));
    return STATUS_DONE;
}

static Status job_run(const Arguments *arguments, int action)
{
    static Status (*const actions[])(Job *) = {
        [SAVE] = save_run, [APPLY] = apply_run, [SHOW] = show_run, [REMOVE] = remove_run};
    const char *file = arguments->options[AT_PATH];
    Job job = {arguments, arguments->operands[1], .name = arguments->operands[2]};
    bool needs_task = !file || action == SAVE || action == APPLY;
    if (!file == !job.name || (needs_task && !(job.task_name && *job.task_name)))
        return report_error(STATUS_BAD_INPUT,
                            "usage: rtm preset %s NAME PRESET, or --file PATH in place of PRESET",
                            arguments->operands[0]);
    job.path =
        file ? string_new("%s", file) : preset_store_path(job.task_name, job.name, &job.problem);
    Status status = job.path ? actions[action](&job) : report_problem(&job.problem);
    tuner_close(&job.tuner);
    session_close(job.device);
    cJSON_Delete(job.preset);
    free(job.path);
    return status;
}

/* ---- Listing ---- */

static void damage_note(cJSON *item)
{
    Problem problem;
    cJSON *preset = preset_read(json_string(item, "path"), &problem);
    if (!preset)
        cJSON_AddStringToObject(item, "error", problem.text);
    cJSON_Delete(preset);
}

static void list_print(const cJSON *answer)
{
    const cJSON *list = json_get(answer, "presets");
    if (!list->child) {
        puts("No presets.");
        return;
    }
    Table table = TABLE("TASK", "PRESET", "FILE");
    for (const cJSON *item = list->child; item; item = item->next) {
        table_add(&table, "%s", json_string(item, "task"));
        table_add(&table, "%s", json_string(item, "name"));
        if (json_get(item, "error"))
            table_add(&table, "cannot be used: %s", json_string(item, "error"));
        else
            table_add(&table, "%s", json_string(item, "path"));
    }
    table_finish(&table, 0);
}

static Status list_run(const Arguments *arguments)
{
    Problem problem;
    if (arguments->operands[2] || arguments->options[AT_PATH])
        return report_error(STATUS_BAD_INPUT, "usage: rtm preset list [NAME]");
    cJSON *list = preset_store_list(arguments->operands[1], &problem);
    if (!list)
        return report_problem(&problem);
    for (cJSON *item = list->child; item; item = item->next)
        damage_note(item);
    cJSON *answer = memory_require(cJSON_CreateObject());
    cJSON_AddItemToObjectCS(answer, "presets", list);
    return listing_show(kdspNoError, answer, arguments->options[JSON], list_print);
}

static Status preset_run(const Arguments *arguments)
{
    int action = LIST;
    Status status = value_choice("the action", arguments->operands[0], action_names, &action);
    if (status)
        return status;
    return action == LIST ? list_run(arguments) : job_run(arguments, action);
}

const Command preset_command = {
    .name = "preset",
    .operands = "ACTION [NAME] [PRESET]",
    .most = 3,
    .summary = "Save, apply, list, show or remove a task's presets",
    .details = "  rtm preset save NAME PRESET    Store the values that the task NAME has now\n"
               "  rtm preset apply NAME PRESET   Set them again, all in one frame\n"
               "  rtm preset list [NAME]\n"
               "  rtm preset show NAME PRESET\n"
               "  rtm preset remove NAME PRESET\n\n"
               "Presets are JSON files in $XDG_CONFIG_HOME/rtm/presets/NAME/.",
    .options =
        {
            [AT_PATH] = {"--file", "PATH", "Use this file in place of PRESET"},
            [FORCE] = {"--force", NULL, "Overwrite or remove a file that is not a readable preset"},
            [JSON] = {"--json", NULL, "Print JSON, for list and show"},
        },
    .choices = action_names,
    .run = preset_run,
};
