/* A watcher's side of what feedback.h describes. */
#pragma once

#include "base/array.h"

#include <stdint.h>

/* A watcher numbers the places as it likes. */
typedef uint64_t Place;

typedef struct Route {
    Place from, to;
    bool followed;
} Route;

typedef struct Sink {
    Place place;
    char name[256];
    bool is_rtm;
    long rank; /* the highest is the one to recommend */
} Sink;

/* Where a sound server sends sound, at one moment. Zeroed, it is empty. What is left out for lack
 * of memory can only hide a loop. */
typedef struct Routes {
    ARRAY(Route) routes;
    ARRAY(Sink) sinks;
    ARRAY(Place) outputs; /* rtmd's own streams */
} Routes;

void routes_add(Routes *routes, Place from, Place to);
void routes_add_output(Routes *routes, Place place);
void routes_add_sink(Routes *routes, Place place, const char *name, bool is_rtm, long rank);
void routes_clear(Routes *routes);

typedef struct Watch {
    const char *server;    /* its name, for the user */
    const char *pinned_to; /* what goes before a sink's name to make the PCM that plays to it */
    const char *rtmd_pid, *client_pid, *client_command;
    bool looped;
} Watch;

/* Takes the arguments, and has this process end with rtmd. False if rtmd is not its parent. */
bool watch_begin(Watch *watch, int argc, char **argv);

/* Tells rtmd if these routes hold a loop that is new, and clears them. */
void watch_judge(Watch *watch, Routes *routes);

/* Whether ALSA's configuration has this PCM play into the rtm plugin. NULL is allowed. */
bool watch_pcm_is_rtm(const char *name);
