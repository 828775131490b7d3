#include "module_path.h"

#include <json/advice.h>
#include <wire/locate.h>
#include <wire/system_mode.h>

#include <dirent.h>
#include <errno.h>

/* ---- The folders ---- */

/* The plugin folder of our own prefix comes first, unless it is one of the `usual`. */
static bool set_plugin_path(const char *variable, const char *in_build, const char *installed,
                            const char *usual)
{
    char own[PATH_MAX];
    char folders[2 * PATH_MAX];
    if (!locate_part("/proc/self/exe", RTM_BIN_DIR, in_build, installed, own) ||
        folders_hold(usual, own))
        return setenv(variable, usual, 1) == 0;
    snprintf(folders, sizeof folders, "%s:%s", own, usual);
    return setenv(variable, folders, 1) == 0;
}

#define SET_PLUGIN_PATH(VARIABLE, KIND)                         \
    set_plugin_path(VARIABLE, "../" KIND, RTM_LIB_DIR "/" KIND, \
                    "/usr/local/lib/" KIND ":/usr/lib/" KIND ":/usr/lib64/" KIND)

bool module_path_confine(const char *files, Problem *problem)
{
    if (!files)
        return unsetenv(SYSTEM_MODE_VARIABLE) == 0;
    return (setenv(SYSTEM_MODE_VARIABLE, files, 1) == 0 &&
            SET_PLUGIN_PATH("LADSPA_PATH", "ladspa") && SET_PLUGIN_PATH("LV2_PATH", "lv2")) ||
           problem_no_memory(problem);
}

/* Returns true to stop. */
typedef bool FolderVisitor(const char *folder, void *context);

static bool each_own_folder(FolderVisitor *visit, void *context)
{
    char folder[PATH_MAX];
    for (const char *rest = getenv("RTM_MODULE_PATH"); rest && *rest;) {
        size_t length = strcspn(rest, ":");
        snprintf(folder, sizeof folder, "%.*s", (int)length, rest);
        if (length > 0 && visit(folder, context))
            return true;
        rest += length + (rest[length] == ':');
    }
    const char *data = getenv("XDG_DATA_HOME");
    const char *home = getenv("HOME");
    if (data && *data == '/')
        snprintf(folder, sizeof folder, "%s/rtm/modules", data);
    else
        snprintf(folder, sizeof folder, "%s/.local/share/rtm/modules", home ? home : "");
    return visit(folder, context);
}

static bool each_folder(FolderVisitor *visit, void *context)
{
    char folder[PATH_MAX];
    return (!system_mode_is_on() && each_own_folder(visit, context)) ||
           (locate_part("/proc/self/exe", RTM_BIN_DIR, "../modules", RTM_MODULE_DIR, folder) &&
            visit(folder, context));
}

/* In system mode, a link that leads out of its folder is no module. */
static bool resolve_in(const char *folder, const char *name, char real[PATH_MAX])
{
    char candidate[2 * PATH_MAX];
    snprintf(candidate, sizeof candidate, "%s/%.255s.so", folder, name);
    return system_mode_is_on() ? folder_holds(folder, candidate, real)
                               : realpath(candidate, real) != NULL;
}

/* ---- Listing ---- */

/* Keeps the array sorted. A name that an earlier folder had is passed over. */
static void list_module(cJSON *array, const char *name, const char *path)
{
    cJSON *later = array->child;
    while (later && strcmp(json_string(later, "name"), name) < 0)
        later = later->next;
    cJSON *item = json_is(later, "name", name) ? NULL : cJSON_CreateObject();
    if (!cJSON_AddStringToObject(item, "name", name) ||
        !cJSON_AddStringToObject(item, "path", path)) {
        cJSON_Delete(item);
        return;
    }
    /* Debian 12's cJSON_InsertItemInArray fails in the middle of an array. */
    cJSON_AddItemToArray(array, item);
    for (cJSON *next = NULL; later && later != item; later = next) {
        next = later->next;
        cJSON_AddItemToArray(array, cJSON_DetachItemViaPointer(array, later));
    }
}

static bool list_folder(const char *folder, void *array)
{
    DIR *directory = opendir(folder);
    for (const struct dirent *entry = NULL; directory && (entry = readdir(directory));) {
        const char *ending = strrchr(entry->d_name, '.');
        if (!ending || ending == entry->d_name || strcmp(ending, ".so") != 0)
            continue;
        char name[NAME_MAX + 1];
        char path[PATH_MAX + sizeof name];
        char real[PATH_MAX];
        snprintf(name, sizeof name, "%.*s", (int)(ending - entry->d_name), entry->d_name);
        snprintf(path, sizeof path, "%s/%s", folder, entry->d_name);
        if (!system_mode_is_on() || resolve_in(folder, name, real))
            list_module(array, name, path);
    }
    if (directory)
        closedir(directory);
    return false;
}

cJSON *module_path_list(void)
{
    cJSON *array = cJSON_CreateArray();
    if (array)
        each_folder(list_folder, array);
    return array;
}

/* ---- Finding ---- */

typedef struct Search {
    const char *name;
    char *path;
} Search;

static bool search_folder(const char *folder, void *context)
{
    const Search *search = context;
    return resolve_in(folder, search->name, search->path);
}

static bool refuse_name(const char *name, Problem *problem)
{
    cJSON *known = module_path_list();
    const char *nearest = advice_nearest_item(name, known);
    problem_set(problem, kdspModuleNotFound,
                "there is no module named %.128s; %s%s%s`rtm modules` lists those %s", name,
                nearest ? "did you mean " : "", nearest ? nearest : "", nearest ? "? " : "",
                system_mode_is_on() ? "installed, and the system's rtmd takes no others"
                                    : "on $RTM_MODULE_PATH and those installed");
    cJSON_Delete(known);
    return false;
}

bool module_path_find(const char *use, char path[PATH_MAX], Problem *problem)
{
    if (!strchr(use, '/'))
        return each_folder(search_folder, &(Search){use, path}) || refuse_name(use, problem);
    if (system_mode_is_on())
        return problem_set(problem, kdspModuleNotFound,
                           "the system's rtmd takes no module by its path, such as %.400s; install "
                           "it in " RTM_MODULE_DIR ", and give its name",
                           use);
    if (*use != '/')
        return problem_set(problem, kdspBadArgument,
                           "a module's path must be absolute, and %.200s is not", use);
    return realpath(use, path) ||
           problem_set(problem, kdspModuleNotFound, "there is no module at %.400s: %s", use,
                       strerror(errno));
}
