/* A node's part in the graph's cycles: it moves its buffers, and as the driver it begins each cycle
 * when rtmd's clock calls for one. */
#pragma once

#include "flow.h"

#include <pipewire/pipewire.h>

/* The data thread's, except for what is atomic. */
typedef struct Cycler {
    struct pw_loop *loop;
    struct pw_stream *stream;
    struct spa_source *timer;
    struct spa_io_position *position;
    _Atomic bool unfinished; /* the last cycle that it began */
    double triggered;        /* when that was */
    char clock_name[32];     /* the same for both nodes, which is how they know each other's */
    Flow flow;
} Cycler;

/* [data thread] These neither allocate, lock, log nor block. */
double cycler_now(void);
void cycler_wake_at(Cycler *cycler, double time);
void cycler_on_timer(void *context, uint64_t expirations);
void cycler_process(Cycler *cycler);

/* [main thread] Each waits for the data thread. */
bool cycler_open(Cycler *cycler, struct pw_context *context, struct pw_stream *stream);
void cycler_close(Cycler *cycler);
/* The graph has another driver, and so its position is in another place; or NULL. */
void cycler_move(Cycler *cycler, struct spa_io_position *position);
void cycler_start(Cycler *cycler, const FlowShape *shape);
/* After this the FIFO is left alone. `flush` is as for flow_flush. */
void cycler_stop(Cycler *cycler, double flush);
