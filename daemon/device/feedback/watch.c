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

/* ---- Routes ---- */

void routes_add(Routes *routes, Place from, Place to)
{
    (void)ARRAY_APPEND(&routes->routes, (Route){from, to, false});
}

void routes_add_output(Routes *routes, Place place)
{
    (void)ARRAY_APPEND(&routes->outputs, place);
}

void routes_add_sink(Routes *routes, Place place, const char *name, bool is_rtm, long rank)
{
    Sink sink = {.place = place, .is_rtm = is_rtm, .rank = rank};
    snprintf(sink.name, sizeof sink.name, "%s", name);
    /* Any client of the server can name a sink, and the name goes to a terminal and into JSON. */
    for (char *letter = sink.name; *letter; letter++)
        if (*letter < ' ' || *letter > '~')
            *letter = '?';
    (void)ARRAY_APPEND(&routes->sinks, sink);
}

void routes_clear(Routes *routes)
{
    free(routes->routes.items);
    free(routes->sinks.items);
    free(routes->outputs.items);
    *routes = (Routes){0};
}

/* While rtmd's output goes nowhere, nothing can be said of it. */
static bool routes_carry_output(const Routes *routes)
{
    for (size_t i = 0; i < routes->outputs.count; i++)
        for (size_t j = 0; j < routes->routes.count; j++)
            if (routes->routes.items[j].from == routes->outputs.items[i])
                return true;
    return false;
}

static const Sink *follow(Routes *routes, Place place)
{
    for (size_t i = 0; i < routes->sinks.count; i++)
        if (routes->sinks.items[i].place == place && routes->sinks.items[i].is_rtm)
            return &routes->sinks.items[i];
    const Sink *found = NULL;
    for (size_t i = 0; !found && i < routes->routes.count; i++) {
        Route *route = &routes->routes.items[i];
        if (route->from == place && !route->followed) {
            route->followed = true;
            found = follow(routes, route->to);
        }
    }
    return found;
}

static const Sink *find_rtm_from(Routes *routes, Place place)
{
    for (size_t i = 0; i < routes->routes.count; i++)
        routes->routes.items[i].followed = false;
    return follow(routes, place);
}

/* The rtm sink that rtmd's output reaches, by any number of steps, or NULL. */
static const Sink *routes_find_loop(Routes *routes)
{
    const Sink *found = NULL;
    for (size_t i = 0; !found && i < routes->outputs.count; i++)
        found = find_rtm_from(routes, routes->outputs.items[i]);
    return found;
}

/* The best sink that does not lead to rtm, or NULL. */
static const Sink *routes_find_way_out(Routes *routes)
{
    const Sink *best = NULL;
    for (size_t i = 0; i < routes->sinks.count; i++) {
        const Sink *sink = &routes->sinks.items[i];
        if ((!best || sink->rank > best->rank) && !find_rtm_from(routes, sink->place))
            best = sink;
    }
    return best;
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
