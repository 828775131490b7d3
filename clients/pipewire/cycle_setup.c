#include "cycle.h"

#include <stdio.h>
#include <unistd.h>

typedef void Action(Cycler *cycler, const void *argument);

typedef struct Invocation {
    Action *action;
    Cycler *cycler;
    const void *argument;
} Invocation;

static int invocation_run(struct spa_loop *loop, bool async, uint32_t sequence, const void *data,
                          size_t size, void *context)
{
    (void)loop, (void)async, (void)sequence, (void)data, (void)size;
    const Invocation *invocation = context;
    invocation->action(invocation->cycler, invocation->argument);
    return 0;
}

static void on_data_thread(Cycler *cycler, Action *action, const void *argument)
{
    Invocation invocation = {action, cycler, argument};
    pw_loop_invoke(cycler->loop, invocation_run, 0, NULL, 0, true, &invocation);
}

static void add_timer(Cycler *cycler, const void *nothing)
{
    (void)nothing;
    cycler->timer = pw_loop_add_timer(cycler->loop, cycler_on_timer, cycler);
}

static void remove_timer(Cycler *cycler, const void *nothing)
{
    (void)nothing;
    pw_loop_destroy_source(cycler->loop, cycler->timer);
    cycler->timer = NULL;
}

static void move(Cycler *cycler, const void *position)
{
    cycler->position = *(struct spa_io_position *const *)position;
}

static void start(Cycler *cycler, const void *shape)
{
    /* PipeWire puts a node into the graph only after it has told it to start. */
    const double grace = 0.005;
    double now = cycler_now();
    flow_begin(&cycler->flow, shape, now);
    cycler->unfinished = false;
    cycler_wake_at(cycler, now + grace);
}

static void stop(Cycler *cycler, const void *flush)
{
    flow_flush(&cycler->flow, *(const double *)flush);
    cycler_wake_at(cycler, 0);
}

bool cycler_open(Cycler *cycler, struct pw_context *context, struct pw_stream *stream)
{
    *cycler = (Cycler){.loop = pw_data_loop_get_loop(pw_context_get_data_loop(context)),
                       .stream = stream};
    snprintf(cycler->clock_name, sizeof cycler->clock_name, "rtm.%d", getpid());
    on_data_thread(cycler, add_timer, NULL);
    return cycler->timer != NULL;
}

void cycler_close(Cycler *cycler)
{
    if (cycler->timer)
        on_data_thread(cycler, remove_timer, NULL);
}

void cycler_move(Cycler *cycler, struct spa_io_position *position)
{
    on_data_thread(cycler, move, &position);
}

void cycler_start(Cycler *cycler, const FlowShape *shape)
{
    if (cycler->timer)
        on_data_thread(cycler, start, shape);
}

void cycler_stop(Cycler *cycler, double flush)
{
    if (cycler->timer)
        on_data_thread(cycler, stop, &flush);
}
