/* Where a sound server sends sound, at one moment. A watcher numbers the places as it likes. */
#ifndef RTM_DAEMON_ROUTES_H
#define RTM_DAEMON_ROUTES_H

#include "base/array.h"

#include <stdint.h>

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

/* Zeroed, it is empty. What is left out for lack of memory can only hide a loop. */
typedef struct Routes {
    ARRAY(Route) routes;
    ARRAY(Sink) sinks;
    ARRAY(Place) outputs; /* rtmd's own streams */
} Routes;

void routes_add(Routes *routes, Place from, Place to);
void routes_add_output(Routes *routes, Place place);
void routes_add_sink(Routes *routes, Place place, const char *name, bool is_rtm, long rank);
void routes_clear(Routes *routes);

/* Whether rtmd's output goes anywhere. While it does not, nothing can be said of it. */
bool routes_carry_output(const Routes *routes);

/* The rtm sink that rtmd's output reaches, by any number of steps, or NULL. */
const Sink *routes_find_loop(Routes *routes);

/* The best sink that does not lead to rtm, or NULL. */
const Sink *routes_find_way_out(Routes *routes);

#endif
