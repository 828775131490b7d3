#include "module_path.h"

#include "base/array.h"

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

typedef struct Found {
    char name[NAME_MAX + 1];
    char *path;
} Found;

typedef ARRAY(Found) Listing;

static bool is_listed(const Listing *listing, const char *name)
{
    for (size_t i = 0; i < listing->count; i++)
        if (strcmp(listing->items[i].name, name) == 0)
            return true;
    return false;
}

static bool list_folder(const char *folder, void *context)
{
    Listing *listing = context;
    DIR *directory = opendir(folder);
    for (const struct dirent *entry = NULL; directory && (entry = readdir(directory));) {
        const char *ending = strrchr(entry->d_name, '.');
        if (!ending || ending == entry->d_name || strcmp(ending, ".so") != 0)
            continue;
        Found found = {0};
        char real[PATH_MAX];
        memcpy(found.name, entry->d_name, (size_t)(ending - entry->d_name));
        if (!is_listed(listing, found.name) &&
            (!system_mode_is_on() || resolve_in(folder, found.name, real)) &&
            asprintf(&found.path, "%s/%s", folder, entry->d_name) >= 0 &&
            !ARRAY_APPEND(listing, found))
            free(found.path);
    }
    if (directory)
        closedir(directory);
    return false;
}

static int by_name(const void *a, const void *b)
{
    return strcmp(((const Found *)a)->name, ((const Found *)b)->name);
}

cJSON *module_path_list(void)
{
    Listing listing = {0};
    each_folder(list_folder, &listing);
    if (listing.count > 0)
        qsort(listing.items, listing.count, sizeof *listing.items, by_name);
    cJSON *array = cJSON_CreateArray();
    for (size_t i = 0; i < listing.count; i++) {
        cJSON *item = array ? cJSON_CreateObject() : NULL;
        cJSON_AddStringToObject(item, "name", listing.items[i].name);
        cJSON_AddStringToObject(item, "path", listing.items[i].path);
        cJSON_AddItemToArray(array, item);
        free(listing.items[i].path);
    }
    free(listing.items);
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
