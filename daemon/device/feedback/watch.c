#include "watch.h"

#include <alsa/asoundlib.h>
#include <signal.h>
#include <sys/prctl.h>

enum {
    RTMD_FD = 3,
    MOST_PCM_DEPTH = 16,
};

bool watch_begin(Watch *watch, int argc, char **argv)
{
    prctl(PR_SET_PDEATHSIG, SIGKILL);
    if (argc != 4 || strtol(argv[1], NULL, 10) != getppid()) {
        fprintf(stderr, "%s: only rtmd runs this\n", program_invocation_short_name);
        return false;
    }
    watch->rtmd_pid = argv[1];
    watch->client_pid = argv[2];
    watch->client_command = argv[3];
    return true;
}

static void tell(const Watch *watch, const Sink *loop, const Sink *way_out)
{
    dprintf(RTMD_FD, "%s sends it to the sink '%s'; start rtmd with ", watch->server, loop->name);
    if (way_out)
        dprintf(RTMD_FD, "--output alsa:%s%s, or with ", watch->pinned_to, way_out->name);
    dprintf(RTMD_FD, "a card that `rtm devices` lists, as in --output alsa:hw:0\n");
}

void watch_judge(Watch *watch, Routes *routes)
{
    const Sink *loop = routes_find_loop(routes);
    if (loop && !watch->looped)
        tell(watch, loop, routes_find_way_out(routes));
    /* A reset takes the stream away and brings it back, and the loop is still the same one. */
    if (loop || routes_carry_output(routes))
        watch->looped = loop;
    routes_clear(routes);
}

/* ---- ALSA's names ---- */

/* A PCM is given by its name, or by its definition. */
static bool leads_to_rtm(snd_config_t *pcm, unsigned depth);

static bool name_leads_to_rtm(const char *name, unsigned depth)
{
    snd_config_t *definition = NULL;
    /* The server may have a configuration that we have not. */
    if (strcmp(name, "rtm") == 0 || strncmp(name, "rtm:", 4) == 0)
        return true;
    if (snd_config_search_definition(snd_config, "pcm", name, &definition) < 0)
        return false;
    bool leads = leads_to_rtm(definition, depth);
    snd_config_delete(definition);
    return leads;
}

static bool leads_to_rtm(snd_config_t *pcm, unsigned depth)
{
    const char *text = NULL;
    snd_config_t *part = NULL;
    if (depth > MOST_PCM_DEPTH)
        return false;
    if (snd_config_get_string(pcm, &text) >= 0)
        return name_leads_to_rtm(text, depth + 1);
    if (snd_config_search(pcm, "slave.pcm", &part) >= 0 ||
        snd_config_search(pcm, "playback.pcm", &part) >= 0)
        return leads_to_rtm(part, depth + 1);
    return snd_config_search(pcm, "type", &part) >= 0 && snd_config_get_string(part, &text) >= 0 &&
           strcmp(text, "rtm") == 0;
}

static void ignore_complaint(const char *file, int line, const char *function, int error,
                             const char *format, ...)
{
    (void)file, (void)line, (void)function, (void)error, (void)format;
}

bool watch_pcm_is_rtm(const char *name)
{
    snd_lib_error_set_handler(ignore_complaint);
    return name && snd_config_update() >= 0 && name_leads_to_rtm(name, 0);
}
