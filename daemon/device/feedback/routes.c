#include "routes.h"

#include <stdio.h>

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

bool routes_carry_output(const Routes *routes)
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

const Sink *routes_find_loop(Routes *routes)
{
    const Sink *found = NULL;
    for (size_t i = 0; !found && i < routes->outputs.count; i++)
        found = find_rtm_from(routes, routes->outputs.items[i]);
    return found;
}

const Sink *routes_find_way_out(Routes *routes)
{
    const Sink *best = NULL;
    for (size_t i = 0; i < routes->sinks.count; i++) {
        const Sink *sink = &routes->sinks.items[i];
        if ((!best || sink->rank > best->rank) && !find_rtm_from(routes, sink->place))
            best = sink;
    }
    return best;
}
