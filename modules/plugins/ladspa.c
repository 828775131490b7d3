#include "descriptor.h"

#include <wire/system_mode.h>

#include <dlfcn.h>
#include <errno.h>
#include <ladspa.h>
#include <limits.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>
#include <unistd.h>

#define DEFAULT_PATH "/usr/local/lib/ladspa:/usr/lib/ladspa:/usr/lib64/ladspa"

enum {
    MAX_LABELS = 4096,
    LISTED_BYTES = 160, /* of labels, in a refusal */
};

typedef struct Ladspa {
    Plugin plugin;
    char path[PATH_MAX];
    void *library;
    const LADSPA_Descriptor *native;
} Ladspa;

static const LADSPA_Descriptor *native_of(const Plugin *plugin)
{
    return ((const Ladspa *)plugin)->native;
}

static const char *label_of(const LADSPA_Descriptor *native)
{
    return native->Label ? native->Label : "";
}

/* ---- Instances ---- */

static void *instance_open(Plugin *plugin, double rate, uint32_t frame)
{
    (void)frame;
    return native_of(plugin)->instantiate(native_of(plugin), (unsigned long)lround(rate));
}

static void instance_connect(const Plugin *plugin, void *handle, uint32_t port, float *data)
{
    native_of(plugin)->connect_port(handle, port, data);
}

static void instance_activate(const Plugin *plugin, void *handle)
{
    if (native_of(plugin)->activate)
        native_of(plugin)->activate(handle);
}

static void instance_run(const Plugin *plugin, void *handle, uint32_t length)
{
    native_of(plugin)->run(handle, length);
}

static void instance_close(const Plugin *plugin, void *handle)
{
    if (native_of(plugin)->deactivate)
        native_of(plugin)->deactivate(handle);
    if (native_of(plugin)->cleanup)
        native_of(plugin)->cleanup(handle);
}

static const PluginCalls calls = {instance_open, instance_connect, instance_activate, instance_run,
                                  instance_close};

/* ---- Ports ---- */

static float part_way(const LADSPA_PortRangeHint *hint, float share)
{
    float low = hint->LowerBound;
    float high = hint->UpperBound;
    float scale = LADSPA_IS_HINT_SAMPLE_RATE(hint->HintDescriptor) ? USUAL_RATE : 1;
    if (LADSPA_IS_HINT_LOGARITHMIC(hint->HintDescriptor) && low > 0 && high > 0)
        return scale * powf(low, 1 - share) * powf(high, share);
    return scale * (low * (1 - share) + high * share);
}

static float default_of(const LADSPA_PortRangeHint *hint)
{
    switch (hint->HintDescriptor & LADSPA_HINT_DEFAULT_MASK) {
    case LADSPA_HINT_DEFAULT_MINIMUM:
        return part_way(hint, 0);
    case LADSPA_HINT_DEFAULT_LOW:
        return part_way(hint, 0.25F);
    case LADSPA_HINT_DEFAULT_MIDDLE:
        return part_way(hint, 0.5F);
    case LADSPA_HINT_DEFAULT_HIGH:
        return part_way(hint, 0.75F);
    case LADSPA_HINT_DEFAULT_MAXIMUM:
        return part_way(hint, 1);
    case LADSPA_HINT_DEFAULT_0:
        return 0;
    case LADSPA_HINT_DEFAULT_1:
        return 1;
    case LADSPA_HINT_DEFAULT_100:
        return 100;
    case LADSPA_HINT_DEFAULT_440:
        return 440;
    default:
        return hint->LowerBound > 0 && LADSPA_IS_HINT_BOUNDED_BELOW(hint->HintDescriptor)
                   ? part_way(hint, 0)
                   : NAN;
    }
}

static PortRole role_of(LADSPA_PortDescriptor kind, const char *name)
{
    if (LADSPA_IS_PORT_AUDIO(kind))
        return LADSPA_IS_PORT_INPUT(kind) ? PORT_AUDIO_IN : PORT_AUDIO_OUT;
    if (LADSPA_IS_PORT_INPUT(kind))
        return PORT_CONTROL;
    return strcasecmp(name, "latency") == 0 || strcasecmp(name, "_latency") == 0 ? PORT_LATENCY
                                                                                 : PORT_READING;
}

static bool read_port(const LADSPA_Descriptor *native, uint32_t index, Port *port,
                      DSPResolution *resolution)
{
    LADSPA_PortDescriptor kind = native->PortDescriptors[index];
    const char *name = native->PortNames[index];
    if (!name || !LADSPA_IS_PORT_INPUT(kind) == !LADSPA_IS_PORT_OUTPUT(kind) ||
        !LADSPA_IS_PORT_AUDIO(kind) == !LADSPA_IS_PORT_CONTROL(kind))
        return plugin_refuse(
            resolution, "it is not a valid plugin: port %u lacks a name, one direction or one type",
            index);

    const LADSPA_PortRangeHint *hint = &native->PortRangeHints[index];
    LADSPA_PortRangeHintDescriptor hints = hint->HintDescriptor;
    *port = (Port){.role = role_of(kind, name),
                   .type = LADSPA_IS_HINT_TOGGLED(hints)   ? kdspBooleanParameter
                           : LADSPA_IS_HINT_INTEGER(hints) ? kdspIntegerParameter
                                                           : kdspNumberParameter,
                   .logarithmic = LADSPA_IS_HINT_LOGARITHMIC(hints),
                   .per_rate = LADSPA_IS_HINT_SAMPLE_RATE(hints),
                   .minimum = LADSPA_IS_HINT_BOUNDED_BELOW(hints) ? hint->LowerBound : NAN,
                   .maximum = LADSPA_IS_HINT_BOUNDED_ABOVE(hints) ? hint->UpperBound : NAN,
                   .initial = default_of(hint)};
    snprintf(port->name, sizeof port->name, "%s", name);
    return true;
}

static bool describe(Ladspa *ladspa, DSPResolution *resolution)
{
    const LADSPA_Descriptor *native = ladspa->native;
    if (!native->instantiate || !native->connect_port || !native->run)
        return plugin_refuse(resolution,
                             "it is not a valid plugin: it lacks instantiate, connect_port or run");
    if (!native->PortDescriptors || !native->PortNames || !native->PortRangeHints)
        return plugin_refuse(resolution,
                             "it is not a valid plugin: it does not describe its ports");
    if (!plugin_make_ports(&ladspa->plugin, native->PortCount, resolution))
        return false;
    for (uint32_t i = 0; i < native->PortCount; i++)
        if (!read_port(native, i, &ladspa->plugin.ports[i], resolution))
            return false;
    ladspa->plugin.calls = &calls;
    return plugin_describe(&ladspa->plugin, *label_of(native) ? native->Label : "ladspa",
                           native->Name, ladspa->path, resolution);
}

/* ---- Finding ---- */

static bool find_library(Ladspa *ladspa, const char *name, int length, DSPResolution *resolution)
{
    const char *variable = getenv("LADSPA_PATH");
    const char *folders = variable && *variable ? variable : DEFAULT_PATH;
    if (memchr(name, '/', (size_t)length)) {
        if (system_mode_is_on())
            return plugin_refuse(resolution,
                                 "the system's rtmd takes no library by its path; install it in "
                                 "one of %s, and give its name",
                                 folders);
        snprintf(ladspa->path, sizeof ladspa->path, "%.*s", length, name);
        if (*name != '/')
            return plugin_refuse(resolution, "the library's path must be absolute");
        return access(ladspa->path, F_OK) == 0 ||
               plugin_refuse(resolution, "%s: %s", ladspa->path, strerror(errno));
    }
    bool has_ending = length > 3 && strncmp(name + length - 3, ".so", 3) == 0;
    for (const char *rest = folders; *rest;) {
        int span = (int)strcspn(rest, ":");
        snprintf(ladspa->path, sizeof ladspa->path, "%.*s/%.*s%s", span, rest, length, name,
                 has_ending ? "" : ".so");
        if (access(ladspa->path, F_OK) == 0)
            return plugin_check_place(ladspa->path, "LADSPA_PATH", resolution);
        rest += span + (rest[span] == ':');
    }
    return plugin_refuse(resolution, "there is no library %.*s in %s; %s", length, name, folders,
                         system_mode_is_on() ? "install it there"
                                             : "give its path, or set LADSPA_PATH for rtmd");
}

/* Returns the label of LIBRARY:LABEL, or NULL. Both may hold colons, so the library is the longest
 * start that names a file. */
static const char *split_name(Ladspa *ladspa, const char *name, DSPResolution *resolution)
{
    size_t length = strlen(name);
    if (!strchr(name, ':') && length > 0 && strspn(name, "0123456789") == length &&
        !find_library(ladspa, name, (int)length, resolution)) {
        plugin_refuse(resolution,
                      "an id needs its library, as in ladspa:LIBRARY:%s; listplugins shows both",
                      name);
        return NULL;
    }
    if (!strchr(name, ':'))
        return find_library(ladspa, name, (int)length, resolution) ? "" : NULL;
    while (length-- > 0)
        if (name[length] == ':' && find_library(ladspa, name, (int)length, resolution))
            return name + length + 1;
    return NULL;
}

static bool has_label(const LADSPA_Descriptor *native, const char *label)
{
    return *label && strcmp(label_of(native), label) == 0;
}

static bool has_id(const LADSPA_Descriptor *native, const char *id)
{
    char own[32];
    snprintf(own, sizeof own, "%lu", native->UniqueID);
    return strcmp(own, id) == 0;
}

static const LADSPA_Descriptor *find_native(LADSPA_Descriptor_Function nth,
                                            bool (*has)(const LADSPA_Descriptor *, const char *),
                                            const char *wanted)
{
    const LADSPA_Descriptor *native = NULL;
    for (unsigned long i = 0; i < MAX_LABELS && (native = nth(i)); i++)
        if (has(native, wanted))
            return native;
    return NULL;
}

/* Lists as many whole labels as there is room for, and counts the rest. */
static bool refuse_label(const Ladspa *ladspa, LADSPA_Descriptor_Function nth, const char *label,
                         DSPResolution *resolution)
{
    char labels[LISTED_BYTES] = "";
    char rest[64] = "";
    unsigned long unlisted = 0;
    const LADSPA_Descriptor *native = NULL;
    for (unsigned long i = 0; i < MAX_LABELS && (native = nth(i)); i++) {
        size_t used = strlen(labels);
        if (i > 0 && used + strlen(", ") + strlen(label_of(native)) >= sizeof labels)
            unlisted++;
        else
            snprintf(labels + used, sizeof labels - used, "%s%s", i ? ", " : "", label_of(native));
    }
    if (unlisted > 0)
        snprintf(rest, sizeof rest, " and %lu more, which listplugins shows", unlisted);
    return plugin_refuse(resolution, "%s has no label or id \"%s\"; it has: %s%s", ladspa->path,
                         label, *labels ? labels : "none", rest);
}

static bool find_label(Ladspa *ladspa, const char *label, DSPResolution *resolution)
{
    ladspa->library = dlopen(ladspa->path, RTLD_NOW);
    if (!ladspa->library)
        return plugin_refuse(resolution, "%s", dlerror());
    LADSPA_Descriptor_Function nth =
        (LADSPA_Descriptor_Function)dlsym(ladspa->library, "ladspa_descriptor");
    if (!nth)
        return plugin_refuse(resolution, "%s is not a LADSPA library: it has no ladspa_descriptor",
                             ladspa->path);
    ladspa->native = find_native(nth, has_label, label);
    if (!ladspa->native)
        ladspa->native = find_native(nth, has_id, label);
    return ladspa->native || refuse_label(ladspa, nth, label, resolution);
}

static void release(const DSPModuleDescriptor *descriptor)
{
    Ladspa *ladspa = (Ladspa *)descriptor;
    plugin_clear(&ladspa->plugin);
    if (ladspa->library)
        dlclose(ladspa->library);
    free(ladspa);
}

static bool resolve(DSPResolution *resolution)
{
    Ladspa *ladspa = calloc(1, sizeof *ladspa);
    if (!ladspa)
        return plugin_refuse(resolution, "out of memory");
    resolution->descriptor = &ladspa->plugin.descriptor;
    const char *label = split_name(ladspa, resolution->argument, resolution);
    if (label && find_label(ladspa, label, resolution) && describe(ladspa, resolution))
        return true;
    release(&ladspa->plugin.descriptor);
    return false;
}

DSP_MODULE(.name = "ladspa", .summary = "Runs a LADSPA plugin: use ladspa:LIBRARY:LABEL",
           .details =
               "LIBRARY is a path, or a name on rtmd's $LADSPA_PATH. LABEL is the plugin's label, "
               "which may hold colons, or its numeric id. The parameters are the plugin's "
               "controls, by their names. " PLUGIN_DETAILS,
           .resolve = resolve, .release = release);
