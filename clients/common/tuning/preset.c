#include "preset.h"

#include "common/text_file.h"

#include <file/temporary_file.h>
#include <json/members.h>

#include <errno.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>

#define ANOTHER_GRAPH "this preset is for another graph: "

enum {
    VERSION = 1,
};

/* ---- Capturing and writing ---- */

/* In the order of the ids, which does not change when a task file is rearranged. */
static const cJSON *id_next(const cJSON *values, const cJSON *last)
{
    const cJSON *next = NULL;
    for (const cJSON *module = values->child; module; module = module->next)
        if ((!last || strcmp(module->string, last->string) > 0) &&
            (!next || strcmp(module->string, next->string) < 0))
            next = module;
    return next;
}

static bool modules_capture(Tuner *tuner, const cJSON *values, cJSON *modules, Problem *problem)
{
    for (const cJSON *set = id_next(values, NULL); set; set = id_next(values, set)) {
        const cJSON *description = tuner_describe(tuner, set->string, problem);
        if (!description)
            return false;
        cJSON *module = memory_require(cJSON_AddObjectToObject(modules, set->string));
        memory_require(cJSON_AddStringToObject(module, "use", json_string(description, "name")));
        cJSON_AddItemToObjectCS(module, "set", memory_require(cJSON_Duplicate(set, true)));
    }
    return true;
}

cJSON *preset_capture(Tuner *tuner, const char *task_name, Problem *problem)
{
    cJSON *preset = memory_require(cJSON_CreateObject());
    memory_require(cJSON_AddNumberToObject(preset, "version", VERSION));
    memory_require(cJSON_AddStringToObject(preset, "task", task_name));
    cJSON *modules = memory_require(cJSON_AddObjectToObject(preset, "modules"));
    cJSON *values = tuner_read(tuner, NULL, problem);
    bool captured = values && modules_capture(tuner, values, modules, problem);
    cJSON_Delete(values);
    if (captured)
        return preset;
    cJSON_Delete(preset);
    return NULL;
}

/* Gives 0 or an errno value. */
static int page_store(const char *page, const char *path)
{
    TemporaryFile file;
    int error = temporary_file_open_or_stream(&file, path);
    if (!error && dprintf(file.descriptor, "%s", page) < 0)
        error = errno;
    if (!error)
        error = temporary_file_commit(&file, true);
    temporary_file_close(&file);
    return error;
}

bool preset_write(const cJSON *preset, const char *path, Problem *problem)
{
    char *page = memory_require(json_print_page(preset, "  "));
    int error = strlen(page) > TEXT_FILE_MOST_BYTES ? EFBIG : page_store(page, path);
    free(page);
    return !error || refuse(problem, "%s: cannot write it: %s", path, strerror(error));
}

/* ---- Reading ---- */

static bool preset_check(const cJSON *preset, Problem *problem)
{
    static const Member members[] = {{"version", MEMBER_WHOLE, true, VERSION, .most = VERSION},
                                     {.key = "task"},
                                     {"modules", MEMBER_OBJECT, .required = true},
                                     {0}};
    static const Member of_module[] = {
        {"use", MEMBER_TEXT, .required = true}, {"set", MEMBER_OBJECT, .required = true}, {0}};
    const cJSON *modules = json_get(preset, "modules");
    double version = json_number(preset, "version", 0);
    if (version > VERSION)
        return refuse(problem, "it is of version %g, and this rtm reads version %d; update rtm",
                      version, VERSION);
    if (cJSON_IsArray(modules))
        return refuse(problem, "this is a task file, not a preset; use `rtm install --replace`");
    if (!members_check(preset, members, problem))
        return refuse(problem, "this is not a preset: %s", problem->text);
    for (const cJSON *module = modules->child; module; module = module->next)
        if (!members_check(module, of_module, problem))
            return refuse(problem, "%.1000s: a module must be {\"use\": NAME, \"set\": {...}}: %s",
                          module->string, problem->text);
    return true;
}

cJSON *preset_read(const char *path, Problem *problem)
{
    char *text = text_file_read(path, problem);
    cJSON *preset = text ? text_parse_json(text, path, problem) : NULL;
    free(text);
    if (!preset || preset_check(preset, problem))
        return preset;
    refusal_locate(problem, path);
    cJSON_Delete(preset);
    return NULL;
}

bool preset_may_destroy(const char *path, Problem *problem)
{
    struct stat old;
    if (stat(path, &old) != 0 || !S_ISREG(old.st_mode))
        return true;
    cJSON *preset = preset_read(path, problem);
    bool readable = preset;
    cJSON_Delete(preset);
    return readable;
}

/* ---- Applying ---- */

static bool graphs_match(const cJSON *wanted, const cJSON *present, Problem *problem)
{
    const cJSON *module = NULL;
    cJSON_ArrayForEach (module, wanted) {
        const cJSON *twin = json_get(present, module->string);
        if (!twin)
            return refuse(problem, ANOTHER_GRAPH "the task has no module \"%.200s\"",
                          module->string);
        if (strcmp(json_string(module, "use"), json_string(twin, "use")) != 0)
            return refuse(problem, ANOTHER_GRAPH "\"%s\" uses %.200s here, and %s in the task",
                          module->string, json_string(module, "use"), json_string(twin, "use"));
    }
    cJSON_ArrayForEach (module, present) {
        if (!json_get(wanted, module->string))
            return refuse(problem, ANOTHER_GRAPH "it lacks the task's module \"%s\"",
                          module->string);
    }
    return true;
}

/* cJSON_Compare takes numbers that are merely close for equal. */
static bool values_are_equal(const cJSON *a, const cJSON *b)
{
    char *first = memory_require(json_print(a));
    char *second = memory_require(json_print(b));
    bool equal = strcmp(first, second) == 0;
    free(first);
    free(second);
    return equal;
}

static bool differences_gather(Tuner *tuner, const cJSON *module, const cJSON *present,
                               const char *path, Problem *problem)
{
    const char *id = module->string;
    Cursor cursor = cursor_of_module(tuner_describe(tuner, id, problem));
    cJSON *wanted = cursor_read_json(cursor, json_get(module, "set"), path, problem);
    if (!wanted)
        return refusal_locate_part(problem, id);
    for (const cJSON *value = wanted->child; value; value = value->next) {
        const cJSON *now = json_get(json_get(json_get(present, id), "set"), value->string);
        if (!now || !values_are_equal(value, now))
            tuner_gather_value(tuner, id, value->string, value);
    }
    cJSON_Delete(wanted);
    return true;
}

bool preset_apply(const cJSON *preset, const char *path, Tuner *tuner, Problem *problem)
{
    cJSON *current = preset_capture(tuner, "", problem);
    const cJSON *wanted = json_get(preset, "modules");
    const cJSON *present = json_get(current, "modules");
    bool fits = current && graphs_match(wanted, present, problem);
    for (const cJSON *module = wanted->child; fits && module; module = module->next)
        fits = differences_gather(tuner, module, present, path, problem);
    cJSON_Delete(current);
    return (fits && tuner_apply(tuner, problem)) || refusal_locate(problem, path);
}
