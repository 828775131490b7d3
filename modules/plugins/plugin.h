/* Somebody else's plugin, as LADSPA and LV2 both see one. */
#pragma once

#include <rtm/module.h>

#define PLUGIN_DETAILS                                                                          \
    "A mono plugin is repeated for each channel. Unless gpb_us is given, a second instance is " \
    "timed on noise at load and at each change, for admission and for its latency. Continuous " \
    "controls glide for 20 ms, in steps of 8 samples. Plugins do not say how long they ring, "  \
    "so give that as tail_ms. A rebuilt plugin is used once no task has the old one."

enum {
    MAX_PORTS = 4096,
    USUAL_RATE = 48000, /* at which defaults that follow the rate are worked out */
};

typedef enum PortRole {
    PORT_AUDIO_IN,
    PORT_AUDIO_OUT,
    PORT_CONTROL,
    PORT_READING, /* a control that the plugin writes */
    PORT_LATENCY, /* the reading that gives its latency */
    PORT_UNUSED,
    PORT_ROLES,
} PortRole;

typedef struct Port {
    PortRole role;
    char name[kdspNameSize], summary[kdspNameSize];
    DSPParameterType type; /* number, integer or boolean */
    bool logarithmic;
    bool per_rate;                   /* the bounds are fractions of the sample rate */
    float minimum, maximum, initial; /* NaN where the plugin does not say */
} Port;

/* The settings are one of these for each port, and then the tail in milliseconds. */
typedef union PortSetting {
    double number;
    int32_t integer;
    bool boolean;
} PortSetting;

typedef struct Plugin Plugin;

/* How one standard works an instance. All are [service] but `connect` and `run`. */
typedef struct PluginCalls {
    void *(*open)(Plugin *plugin, double rate, uint32_t frame); /* NULL if the plugin refuses */
    void (*connect)(const Plugin *plugin, void *handle, uint32_t port, float *data);
    void (*activate)(const Plugin *plugin, void *handle);
    void (*run)(const Plugin *plugin, void *handle, uint32_t length);
    void (*close)(const Plugin *plugin, void *handle); /* it has been activated */
} PluginCalls;

struct Plugin {
    DSPModuleDescriptor descriptor; /* first, so that `release` can find the rest */
    const PluginCalls *calls;
    Port *ports;
    uint32_t port_count, counts[PORT_ROLES];
    char name[kdspNameSize];
    DSPSectionDescriptor sections[3];
    DSPParameterDescriptor *parameters;
};

/* Words the refusal, and returns false. */
__attribute__((format(printf, 2, 3))) bool plugin_refuse(DSPResolution *resolution,
                                                         const char *format, ...);

/* In system mode, refuses a library that is not really in one of the folders in `variable`. */
bool plugin_check_place(const char *path, const char *variable, DSPResolution *resolution);

bool plugin_make_ports(Plugin *plugin, size_t count, DSPResolution *resolution);

void plugin_clear(Plugin *plugin);

/* Whether it is repeated for each channel. */
static inline bool plugin_is_mono(const Plugin *plugin)
{
    return plugin->counts[PORT_AUDIO_IN] <= 1 && plugin->counts[PORT_AUDIO_OUT] <= 1;
}
