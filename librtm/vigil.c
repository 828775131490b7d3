#include "vigil.h"

#include "daemon.h"
#include "deadline.h"

#include <unistd.h>

/* The patience is counted in turns, and not read from the clock. When the whole machine stalls, or
 * this process is stopped together with rtmd, that costs only one turn. */
enum {
    TURNS = 10
};

enum {
    SOURCE,
    KNOCK,
    SOURCE_COUNT
};

static void wait_one_turn(const Vigil *vigil, struct pollfd sources[SOURCE_COUNT])
{
    Deadline end = deadline_after(vigil->patience_ms ? (vigil->patience_ms - 1) / TURNS + 1 : -1);
    sources[SOURCE].revents = sources[KNOCK].revents = 0;
    while (poll(sources, SOURCE_COUNT, deadline_left_ms(end)) < 0 && deadline_left_ms(end) != 0)
        continue;
}

static void knock_end(struct pollfd *knock)
{
    if (knock->fd >= 0)
        close(knock->fd);
    knock->fd = -1;
}

bool vigil_wait(const Vigil *vigil, struct pollfd *source)
{
    struct pollfd sources[SOURCE_COUNT] = {*source, {.fd = -1, .events = POLLIN}};
    for (int silent_turns = 0; silent_turns < TURNS && !sources[SOURCE].revents;) {
        if (silent_turns > 0 && sources[KNOCK].fd < 0)
            sources[KNOCK].fd = daemon_knock(vigil->path);
        wait_one_turn(vigil, sources);
        silent_turns = sources[KNOCK].revents ? 0 : silent_turns + 1;
        if (sources[KNOCK].revents)
            knock_end(&sources[KNOCK]);
    }
    knock_end(&sources[KNOCK]);
    source->revents = sources[SOURCE].revents;
    return source->revents != 0;
}
