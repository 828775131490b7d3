#include "preset_store.h"

#include "common/text_file.h"

#include <ctype.h>
#include <dirent.h>
#include <errno.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#define EXTENSION ".json"

enum {
    MOST_NAME_BYTES = 127,
};

static char *root_new(Problem *problem)
{
    const char *config = getenv("XDG_CONFIG_HOME");
    const char *home = getenv("HOME");
    if (config && *config == '/')
        return string_new("%s/rtm/presets", config);
    if (home && *home)
        return string_new("%s/.config/rtm/presets", home);
    refuse(problem, "presets have no folder; set $HOME or $XDG_CONFIG_HOME, or use --file");
    return NULL;
}

/* A task may have any name, so what would lead out of its folder is written as %2F and the like. */
static char *folder_name_new(const char *task_name)
{
    char *name = memory_require(calloc(strlen(task_name) + 1, strlen("%2F")));
    char *next = name;
    for (const char *at = task_name; *at; at++) {
        bool special = *at == '/' || *at == '%' || (*at == '.' && at == task_name);
        next += sprintf(next, special ? "%%%02X" : "%c", (unsigned char)*at);
    }
    return name;
}

static char *task_name_new(const char *folder_name)
{
    char *name = string_new("%s", folder_name);
    char *next = name;
    for (const char *at = folder_name; *at; at++) {
        if (*at == '%' && isxdigit((unsigned char)at[1]) && isxdigit((unsigned char)at[2])) {
            *next++ = (char)strtol((char[]){at[1], at[2], '\0'}, NULL, 16);
            at += 2;
        } else {
            *next++ = *at;
        }
    }
    *next = '\0';
    return name;
}

static bool name_has_extension(const char *name)
{
    const char *dot = strrchr(name, '.');
    return dot && strcmp(dot, EXTENSION) == 0;
}

static bool name_check(const char *name, Problem *problem)
{
    if (strchr(name, '/') || name_has_extension(name))
        return refuse(problem, "\"%.200s\" is a path, not a preset's name; give it with --file",
                      name);
    bool valid = *name && *name != '.' && strlen(name) <= MOST_NAME_BYTES && text_is_utf8(name);
    for (const char *at = name; *at; at++)
        valid &= !iscntrl((unsigned char)*at);
    return valid || refuse(problem,
                           "\"%.200s\" cannot name a preset; use 1 to %d bytes of text that do "
                           "not start with a dot",
                           name, MOST_NAME_BYTES);
}

char *preset_store_path(const char *task_name, const char *name, Problem *problem)
{
    char *root = name_check(name, problem) ? root_new(problem) : NULL;
    char *folder = folder_name_new(task_name);
    char *path = root ? string_new("%s/%s/%s" EXTENSION, root, folder, name) : NULL;
    free(folder);
    free(root);
    return path;
}

void preset_store_prepare(const char *path)
{
    for (const char *slash = strchr(path, '/'); slash; slash = strchr(slash + 1, '/')) {
        char *folder = string_new("%.*s", (int)(slash - path), path);
        mkdir(folder, S_IRWXU);
        free(folder);
    }
}

static int entry_is_shown(const struct dirent *entry)
{
    return entry->d_name[0] != '.';
}

typedef void Visit(cJSON *list, const char *folder, const char *entry);

/* A folder that is not there holds nothing. */
static void folder_visit(cJSON *list, const char *folder, Visit *visit)
{
    struct dirent **entries = NULL;
    int count = scandir(folder, &entries, entry_is_shown, versionsort);
    for (int i = 0; i < count; i++) {
        visit(list, folder, entries[i]->d_name);
        free(entries[i]);
    }
    free(entries);
}

static void preset_add(cJSON *list, const char *folder, const char *entry)
{
    if (!name_has_extension(entry))
        return;
    char *task_name = task_name_new(strrchr(folder, '/') + 1);
    char *name = string_new("%.*s", (int)(strlen(entry) - strlen(EXTENSION)), entry);
    char *path = string_new("%s/%s", folder, entry);
    cJSON *item = memory_require(cJSON_CreateObject());
    cJSON_AddStringToObject(item, "task", task_name);
    cJSON_AddStringToObject(item, "name", name);
    cJSON_AddStringToObject(item, "path", path);
    cJSON_AddItemToArray(list, item);
    free(task_name);
    free(name);
    free(path);
}

static void task_add(cJSON *list, const char *root, const char *entry)
{
    char *folder = string_new("%s/%s", root, entry);
    folder_visit(list, folder, preset_add);
    free(folder);
}

cJSON *preset_store_list(const char *task_name, Problem *problem)
{
    char *root = root_new(problem);
    if (!root)
        return NULL;
    cJSON *list = memory_require(cJSON_CreateArray());
    char *folder = task_name ? folder_name_new(task_name) : NULL;
    if (folder)
        task_add(list, root, folder);
    else
        folder_visit(list, root, task_add);
    free(folder);
    free(root);
    return list;
}

bool preset_store_find(const char *task_name, const char *name, const char *path, Problem *problem)
{
    if (access(path, F_OK) == 0 || errno != ENOENT)
        return true;
    cJSON *others = preset_store_list(task_name, problem);
    refuse_name(problem, "preset", name, others);
    cJSON_Delete(others);
    return refusal_locate(problem, task_name);
}
