#include "lv2_world.h"

#include <limits.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

/* lilv crashes on a bundle in a relative folder. It expands "~" and "$NAME" by itself. */
static void folder_append(FILE *stream, const char *folder)
{
    char whole[PATH_MAX];
    if (*folder && strchr("/~$", *folder))
        fprintf(stream, "%s:", folder);
    else if (realpath(folder, whole))
        fprintf(stream, "%s:", whole);
}

/* To be freed with free(); NULL if memory ran out. */
static char *path_make_absolute(const char *path)
{
    char *made = NULL;
    size_t length = 0;
    char *folders = strdup(path);
    FILE *stream = folders ? open_memstream(&made, &length) : NULL;
    if (stream) {
        for (char *rest = folders; rest;)
            folder_append(stream, strsep(&rest, ":"));
        fclose(stream);
    }
    free(folders);
    return made;
}

static bool world_set_path(LilvWorld *world, const char *path)
{
    char *absolute = path_make_absolute(path);
    LilvNode *option = absolute ? lilv_new_string(world, absolute) : NULL;
    free(absolute);
    if (!option)
        return false;
    lilv_world_set_option(world, LILV_OPTION_LV2_PATH, option);
    lilv_node_free(option);
    return true;
}

LilvWorld *world_open(void)
{
    const char *path = getenv("LV2_PATH");
    LilvWorld *world = lilv_world_new();
    if (!world || (path && !world_set_path(world, path))) {
        lilv_world_free(world);
        return NULL;
    }
    lilv_world_load_all(world);
    return world;
}

const LilvPlugin *world_find(LilvWorld *world, const char *uri)
{
    const LilvPlugins *all = lilv_world_get_all_plugins(world);
    LILV_FOREACH (plugins, i, all) {
        const LilvPlugin *plugin = lilv_plugins_get(all, i);
        if (strcmp(lilv_node_as_uri(lilv_plugin_get_uri(plugin)), uri) == 0)
            return plugin;
    }
    return NULL;
}
