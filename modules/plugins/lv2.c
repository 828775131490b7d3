#include "descriptor.h"
#include "lv2_features.h"

#include <lilv/lilv.h>
#include <lv2/port-props/port-props.h>

#include <limits.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

typedef struct Lv2 {
    Plugin plugin;
    LilvWorld *world;
    const LilvPlugin *native;
    LilvNode *title;
    char *path;
} Lv2;

/* ---- Instances ---- */

typedef struct Instance {
    LilvInstance *native;
    Features features;
} Instance;

static void *instance_open(Plugin *plugin, double rate, uint32_t frame)
{
    Instance *instance = malloc(sizeof *instance);
    if (!instance)
        return NULL;
    features_fill(&instance->features, rate, frame);
    instance->native =
        lilv_plugin_instantiate(((Lv2 *)plugin)->native, rate, instance->features.list);
    if (instance->native)
        return instance;
    free(instance);
    return NULL;
}

static void instance_connect(const Plugin *plugin, void *handle, uint32_t port, float *data)
{
    (void)plugin;
    lilv_instance_connect_port(((Instance *)handle)->native, port, data);
}

static void instance_activate(const Plugin *plugin, void *handle)
{
    (void)plugin;
    lilv_instance_activate(((Instance *)handle)->native);
}

static void instance_run(const Plugin *plugin, void *handle, uint32_t length)
{
    (void)plugin;
    lilv_instance_run(((Instance *)handle)->native, length);
}

static void instance_close(const Plugin *plugin, void *handle)
{
    (void)plugin;
    Instance *instance = handle;
    lilv_instance_deactivate(instance->native);
    lilv_instance_free(instance->native);
    free(instance);
}

static const PluginCalls calls = {instance_open, instance_connect, instance_activate, instance_run,
                                  instance_close};

/* ---- Ports ---- */

/* Whether the port is of that class, or has that property. */
static bool port_is(const Lv2 *lv2, const LilvPort *port, const char *uri)
{
    LilvNode *node = lilv_new_uri(lv2->world, uri);
    bool is =
        lilv_port_is_a(lv2->native, port, node) || lilv_port_has_property(lv2->native, port, node);
    lilv_node_free(node);
    return is;
}

static PortRole role_of(const Lv2 *lv2, const LilvPort *port)
{
    bool input = port_is(lv2, port, LV2_CORE__InputPort);
    if (input == port_is(lv2, port, LV2_CORE__OutputPort))
        return PORT_UNUSED;
    if (port_is(lv2, port, LV2_CORE__AudioPort))
        return input ? PORT_AUDIO_IN : PORT_AUDIO_OUT;
    if (!port_is(lv2, port, LV2_CORE__ControlPort))
        return PORT_UNUSED;
    if (input)
        return PORT_CONTROL;
    bool is_latency =
        lilv_plugin_has_latency(lv2->native) &&
        lilv_plugin_get_latency_port_index(lv2->native) == lilv_port_get_index(lv2->native, port);
    return is_latency ? PORT_LATENCY : PORT_READING;
}

/* Frees the node. */
static float take_number(LilvNode *node)
{
    float number =
        lilv_node_is_float(node) || lilv_node_is_int(node) ? lilv_node_as_float(node) : NAN;
    lilv_node_free(node);
    return number;
}

static void read_range(const Lv2 *lv2, const LilvPort *native, Port *port)
{
    LilvNode *initial = NULL;
    LilvNode *minimum = NULL;
    LilvNode *maximum = NULL;
    lilv_port_get_range(lv2->native, native, &initial, &minimum, &maximum);
    port->initial = take_number(initial);
    port->minimum = take_number(minimum);
    port->maximum = take_number(maximum);
    /* Only the bounds are meant to be fractions of the rate, but many give the default as one. */
    if (port->per_rate && !(port->initial > port->maximum))
        port->initial = (isnan(port->initial) ? port->minimum : port->initial) * USUAL_RATE;
}

static const char *class_of(const Lv2 *lv2, const LilvPort *port)
{
    const LilvNodes *classes = lilv_port_get_classes(lv2->native, port);
    LILV_FOREACH (nodes, i, classes) {
        const char *uri = lilv_node_as_string(lilv_nodes_get(classes, i));
        if (strcmp(uri, LV2_CORE__InputPort) != 0 && strcmp(uri, LV2_CORE__OutputPort) != 0)
            return uri;
    }
    return "no type";
}

static bool read_port(const Lv2 *lv2, uint32_t index, Port *port, DSPResolution *resolution)
{
    const LilvPort *native = lilv_plugin_get_port_by_index(lv2->native, index);
    *port = (Port){.role = role_of(lv2, native),
                   .type = port_is(lv2, native, LV2_CORE__toggled)   ? kdspBooleanParameter
                           : port_is(lv2, native, LV2_CORE__integer) ? kdspIntegerParameter
                                                                     : kdspNumberParameter,
                   .logarithmic = port_is(lv2, native, LV2_PORT_PROPS__logarithmic),
                   .per_rate = port_is(lv2, native, LV2_CORE__sampleRate)};
    LilvNode *title = lilv_port_get_name(lv2->native, native);
    snprintf(port->name, sizeof port->name, "%s",
             lilv_node_as_string(lilv_port_get_symbol(lv2->native, native)));
    snprintf(port->summary, sizeof port->summary, "%s", title ? lilv_node_as_string(title) : "");
    lilv_node_free(title);
    read_range(lv2, native, port);
    return port->role != PORT_UNUSED || port_is(lv2, native, LV2_CORE__connectionOptional) ||
           plugin_refuse(resolution,
                         "its port \"%s\" is of %s, and rtm has only audio and control ports",
                         port->name, class_of(lv2, native));
}

/* ---- The plugin ---- */

static bool check_features(const Lv2 *lv2, DSPResolution *resolution)
{
    LilvNodes *required = lilv_plugin_get_required_features(lv2->native);
    bool met = true;
    LILV_FOREACH (nodes, i, required) {
        const char *uri = lilv_node_as_string(lilv_nodes_get(required, i));
        if (met && !features_include(uri))
            met = plugin_refuse(resolution, "it needs the feature %s, which rtm lacks", uri);
    }
    lilv_nodes_free(required);
    return met;
}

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

static bool find(Lv2 *lv2, DSPResolution *resolution)
{
    const char *path = getenv("LV2_PATH");
    lv2->world = lilv_world_new();
    if (!lv2->world || (path && !world_set_path(lv2->world, path)))
        return plugin_refuse(resolution, "out of memory");
    lilv_world_load_all(lv2->world);

    const LilvPlugins *all = lilv_world_get_all_plugins(lv2->world);
    LILV_FOREACH (plugins, i, all) {
        lv2->native = lilv_plugins_get(all, i);
        if (strcmp(lilv_node_as_uri(lilv_plugin_get_uri(lv2->native)), resolution->argument) == 0)
            return true;
    }
    return plugin_refuse(resolution,
                         "no plugin on rtmd's $LV2_PATH has that URI; lv2ls lists them");
}

static bool describe(Lv2 *lv2, DSPResolution *resolution)
{
    const LilvNode *binary = lilv_plugin_get_library_uri(lv2->native);
    uint32_t count = lilv_plugin_get_num_ports(lv2->native);
    lv2->path = binary ? lilv_file_uri_parse(lilv_node_as_uri(binary), NULL) : NULL;
    lv2->title = lilv_plugin_get_name(lv2->native);
    if (!lilv_plugin_verify(lv2->native) || !lv2->path || !lv2->title || count == 0)
        return plugin_refuse(
            resolution,
            "it is not a valid plugin: its description lacks a name, a binary or sound ports");
    if (!plugin_check_place(lv2->path, "LV2_PATH", resolution) ||
        !plugin_make_ports(&lv2->plugin, count, resolution))
        return false;
    for (uint32_t i = 0; i < count; i++)
        if (!read_port(lv2, i, &lv2->plugin.ports[i], resolution))
            return false;
    lv2->plugin.calls = &calls;
    return plugin_describe(&lv2->plugin, resolution->argument, lilv_node_as_string(lv2->title),
                           lv2->path, resolution);
}

static void release(const DSPModuleDescriptor *descriptor)
{
    Lv2 *lv2 = (Lv2 *)descriptor;
    plugin_clear(&lv2->plugin);
    lilv_free(lv2->path);
    lilv_node_free(lv2->title);
    lilv_world_free(lv2->world);
    free(lv2);
}

static bool resolve(DSPResolution *resolution)
{
    Lv2 *lv2 = calloc(1, sizeof *lv2);
    if (!lv2)
        return plugin_refuse(resolution, "out of memory");
    resolution->descriptor = &lv2->plugin.descriptor;
    if (find(lv2, resolution) && check_features(lv2, resolution) && describe(lv2, resolution))
        return true;
    release(&lv2->plugin.descriptor);
    return false;
}

DSP_MODULE(.name = "lv2", .summary = "Runs an LV2 plugin: use lv2:URI",
           .details = "The plugin is found on rtmd's $LV2_PATH. It may have audio and control "
                      "ports, and ask for URIDs, options and a bounded block length. The "
                      "parameters are its controls, by their symbols. " PLUGIN_DETAILS,
           .resolve = resolve, .release = release);
