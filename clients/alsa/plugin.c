#include "plugin.h"

#include <sys/epoll.h>

enum {
    DEFAULT_TIMEOUT_S = 10,
    MOST_TIMEOUT_S = 86400,
};

static bool read_text(const snd_config_t *entry, const char **setting)
{
    const char *text = NULL;
    bool is_text = snd_config_get_string(entry, &text) == 0;
    *setting = text && *text ? text : NULL;
    return is_text;
}

static bool read_entry(const snd_config_t *entry, const char *id, bool takes_task,
                       Settings *settings)
{
    if (strcmp(id, "socket") == 0)
        return read_text(entry, &settings->socket);
    if (strcmp(id, "task") == 0)
        return takes_task && read_text(entry, &settings->task);
    if (strcmp(id, "timeout") == 0)
        return snd_config_get_integer(entry, &settings->timeout) == 0 && settings->timeout >= 0 &&
               settings->timeout <= MOST_TIMEOUT_S;
    return strcmp(id, "type") == 0 || strcmp(id, "comment") == 0 || strcmp(id, "hint") == 0;
}

int plugin_read_settings(snd_config_t *config, bool takes_task, Settings *settings)
{
    *settings = (Settings){.timeout = DEFAULT_TIMEOUT_S};
    snd_config_iterator_t item = snd_config_iterator_first(config);
    for (; item != snd_config_iterator_end(config); item = snd_config_iterator_next(item)) {
        const snd_config_t *entry = snd_config_iterator_entry(item);
        const char *id = "";
        snd_config_get_id(entry, &id);
        if (!read_entry(entry, id, takes_task, settings)) {
            SNDERR("rtm: `%s` is wrong: the settings are %s, and `timeout`, from 0 to %d whole "
                   "seconds",
                   id, takes_task ? "the strings `socket` and `task`" : "the string `socket`",
                   MOST_TIMEOUT_S);
            return -EINVAL;
        }
    }
    return 0;
}

DSPError plugin_sign_in(const Settings *settings, DSPDevice **device)
{
    DSPOpenOptions options = {DSP_SIZED(DSPOpenOptions), .socket = settings->socket,
                              .patience_ms = (size_t)settings->timeout * 1000};
    return DSPOpenCPUDevice(&options, device);
}

int plugin_join_descriptors(DSPDevice *device, int own)
{
    struct epoll_event readable = {.events = EPOLLIN};
    int joined = epoll_create1(EPOLL_CLOEXEC);
    if (joined >= 0 && epoll_ctl(joined, EPOLL_CTL_ADD, own, &readable) == 0 &&
        epoll_ctl(joined, EPOLL_CTL_ADD, DSPGetMessageDescriptor(device), &readable) == 0)
        return joined;
    int error = -errno;
    if (joined >= 0)
        close(joined);
    return error;
}

int plugin_translate(DSPError error)
{
    switch (error) {
    case kdspNoError:
        return 0;
    case kdspDaemonLost:
        return -ENODEV;
    case kdspNoDaemon:
        return -ECONNREFUSED;
    case kdspNotEnoughGPB:
        return -EBUSY;
    case kdspNotEnoughMemory:
        return -ENOMEM;
    default:
        return -EINVAL;
    }
}
