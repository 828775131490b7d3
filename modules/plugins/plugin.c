#include "plugin.h"

#include <wire/system_mode.h>

#include <stdio.h>
#include <stdlib.h>

bool plugin_refuse(DSPResolution *resolution, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(resolution->refusal, sizeof resolution->refusal, format, arguments);
    va_end(arguments);
    return false;
}

bool plugin_check_place(const char *path, const char *variable, DSPResolution *resolution)
{
    return !system_mode_is_on() || folders_hold(getenv(variable), path) ||
           plugin_refuse(resolution, "%s leads out of the system's plugin folders; copy it there",
                         path);
}

bool plugin_make_ports(Plugin *plugin, size_t count, DSPResolution *resolution)
{
    if (count > MAX_PORTS)
        return plugin_refuse(resolution, "it has %zu ports, and the limit is %d", count, MAX_PORTS);
    plugin->port_count = (uint32_t)count;
    plugin->ports = calloc(count + 1, sizeof *plugin->ports);
    plugin->parameters = calloc(count + 2, sizeof *plugin->parameters);
    return (plugin->ports && plugin->parameters) || plugin_refuse(resolution, "out of memory");
}

void plugin_clear(Plugin *plugin)
{
    free(plugin->ports);
    free(plugin->parameters);
}
