#include "node.h"

#include "params.h"
#include "say.h"

#include <rtm/modules/resample.h>

#include <math.h>

enum {
    TICK_NS = 50000000,
    TICKS_A_SECOND = 20,
    MOST_QUANTUM = 8192,
};

/* The card may take this long to wake up with no sound lost. */
static const double longest_wake = 1;
static const double latency_step = 0.00025;

static void complain(Node *node, const char *cause)
{
    if (!node->failing)
        say("%s is silent, and will try again: %s", params_name(node->shape.records), cause);
    node->failing = true;
}

static double frame_seconds(const Node *node)
{
    return node->dsp.task ? (double)node->dsp.device.frame / node->dsp.device.rate : 0;
}

static void start_cycles(Node *node)
{
    if (node->dsp.fifo)
        DSPFIFOSetMessageMode(node->dsp.fifo, 0);
    cycler_start(&node->cycler, &(FlowShape){.fifo = node->dsp.fifo,
                                             .records = node->shape.records,
                                             .rate = node->shape.rate,
                                             .channels = node->shape.layout.channels,
                                             .frame = frame_seconds(node),
                                             .headroom = node->shape.headroom});
    /* The task is started from there, so that the graph does not wait for the card. */
    node->active = false;
    node->ticks = 0;
    pw_loop_update_timer(node->loop, node->upkeep, &(struct timespec){.tv_nsec = 1},
                         &(struct timespec){.tv_nsec = TICK_NS}, false);
}

/* The sink's task plays what is left, and then stops by itself. */
static void stop_cycles(Node *node)
{
    cycler_stop(&node->cycler, 2 * node->dsp.adapter_seconds + frame_seconds(node));
    pw_loop_update_timer(node->loop, node->upkeep, NULL, NULL, false);
    if (!node->dsp.fifo)
        return;
    if (node->shape.records) {
        DSPSetTaskInactive(node->dsp.task);
        DSPFIFOReset(node->dsp.fifo);
    } else {
        DSPFIFOSetMessageMode(node->dsp.fifo, kdspSetTaskInactiveOnUnderrun);
        if (!node->active)
            DSPSetTaskActive(node->dsp.task);
    }
}

static void build_task(Node *node)
{
    double spare = 2 * node->shape.headroom + longest_wake;
    StreamShape shape = {.name = params_name(node->shape.records),
                         .records = node->shape.records,
                         .format = {.rate = node->shape.rate, .adapter = ADAPTER_DRIFT},
                         .folds_itself = true,
                         .buffer = 3 * MOST_QUANTUM + (size_t)(spare * node->shape.rate)};
    node->ppm = 0;
    if (stream_open(&node->dsp, node->device, &shape) == kdspNoError)
        return;
    complain(node, DSPGetLastError());
    stream_close(&node->dsp);
}

/* With no task the graph runs on, by the system's clock. */
static void drop_task(Node *node)
{
    Stream old = node->dsp;
    node->dsp = (Stream){0};
    cycler_stop(&node->cycler, 0);
    if (node->running)
        start_cycles(node);
    node->ticks = 1;
    stream_close(&old);
}

void node_attach(Node *node, DSPDevice *device)
{
    if (!node->stream)
        return;
    drop_task(node);
    node->device = device;
    if (device)
        build_task(node);
    if (node->running && node->dsp.task)
        start_cycles(node);
}

void node_hear(const DSPMessage *message, void *context)
{
    Node *node = context;
    if (message->kind == kdspMessagesLostMessage && node->dsp.task &&
        stream_recall(&node->dsp, node->device, node->active, node_hear, node))
        node_attach(node, node->device);
    if (message->kind == kdspGearMessage)
        node_attach(node, node->device);
    if (message->kind != kdspTaskInactiveMessage || !message->task ||
        message->task != node->dsp.task)
        return;
    /* The end of one sound can cross with the start of the next. */
    if (message->reason == kdspStopFIFOUnderrun) {
        node->active = false;
    } else {
        complain(node, message->text);
        drop_task(node);
    }
}

static void steer(Node *node)
{
    DSPResampleDrift drift = {node->cycler.flow.ppm};
    if (drift.ppm != node->ppm &&
        !DSPSendModuleMessage(node->dsp.adapter.module, &drift, sizeof drift))
        node->ppm = drift.ppm;
}

static void measure_beyond(Node *node)
{
    DSPDeviceInfo info = {DSP_SIZED(DSPDeviceInfo)};
    if (DSPUpdateCPUDeviceInfo(node->device, &info))
        return;
    uint32_t samples = node->shape.records
                           ? info.input_latency + info.preprocess_latency
                           : info.frame + info.postprocess_latency + info.output_latency;
    node->beyond = node->dsp.adapter_seconds + (double)samples / info.rate;
}

static void state_latency(Node *node)
{
    double held = node->cycler.flow.held;
    if (held == 0 || fabs(held + node->beyond - node->stated) < latency_step)
        return;
    node->stated = held + node->beyond;
    params_state_latency(node->stream, node->shape.records, node->stated);
}

static void activate(Node *node)
{
    node->active = DSPSetTaskActive(node->dsp.task) == kdspNoError;
    if (node->active) {
        node->failing = false;
        return;
    }
    complain(node, DSPGetLastError());
    drop_task(node);
}

/* All that must not be done on the data thread. It runs only while the node does. */
static void on_upkeep(void *context, uint64_t expirations)
{
    (void)expirations;
    Node *node = context;
    bool on_the_second = node->ticks++ % TICKS_A_SECOND == 0;
    if (!node->dsp.task) {
        if (node->device && on_the_second)
            node_attach(node, node->device);
        return;
    }
    steer(node);
    if (on_the_second)
        measure_beyond(node);
    state_latency(node);
    if (!node->active)
        activate(node);
}

static void on_state(void *context, enum pw_stream_state old, enum pw_stream_state state,
                     const char *error)
{
    (void)old;
    Node *node = context;
    hold_end(&node->hold);
    if (state == PW_STREAM_STATE_ERROR)
        say("PipeWire reports of %s: %s", params_name(node->shape.records), error ? error : "");
    /* A mere complaint comes as an error too, and leaves the stream as it was. */
    state = pw_stream_get_state(node->stream, NULL);
    if (!node->lost && (state == PW_STREAM_STATE_ERROR || state == PW_STREAM_STATE_UNCONNECTED)) {
        node->lost = true;
        node->shape.on_lost(node->shape.context);
    }
    if (node->running == (state == PW_STREAM_STATE_STREAMING))
        return;
    node->running = !node->running;
    if (node->running)
        start_cycles(node);
    else
        stop_cycles(node);
}

static void on_io(void *context, uint32_t id, void *area, uint32_t size)
{
    (void)size;
    Node *node = context;
    if (id == SPA_IO_Position)
        cycler_move(&node->cycler, area);
}

/* Until it has first run, PipeWire 1.4's converter takes a new volume and tells nobody. The desktop
 * would go on showing the old one, and would not send an unmute. */
static void on_volume_change(void *context, uint64_t count)
{
    (void)count;
    params_state_volume(((Node *)context)->stream);
}

static void on_param(void *context, uint32_t id, const struct spa_pod *param)
{
    Node *node = context;
    /* The converter gets the change after this call. */
    if (id == SPA_PARAM_Props && !node->running)
        pw_loop_signal_event(node->loop, node->volume_change);
    uint32_t rate = id == SPA_PARAM_Format ? params_rate(param) : 0;
    if (rate == 0 || rate == node->shape.rate)
        return;
    node->shape.rate = rate;
    node_attach(node, node->device);
}

static void on_buffer_added(void *context, struct pw_buffer *buffer)
{
    (void)buffer;
    hold_begin(&((Node *)context)->hold);
}

static void on_buffer_removed(void *context, struct pw_buffer *buffer)
{
    (void)buffer;
    hold_end(&((Node *)context)->hold);
}

static void on_process(void *context)
{
    cycler_process(&((Node *)context)->cycler);
}

static void on_cycle_done(void *context)
{
    ((Node *)context)->cycler.unfinished = false;
}

static const struct pw_stream_events events = {
    .version = PW_VERSION_STREAM_EVENTS,
    .state_changed = on_state,
    .io_changed = on_io,
    .param_changed = on_param,
    .add_buffer = on_buffer_added,
    .remove_buffer = on_buffer_removed,
    .process = on_process,
    .trigger_done = on_cycle_done,
};

bool node_open(Node *node, struct pw_core *core, const NodeShape *shape)
{
    struct pw_context *context = pw_core_get_context(core);
    *node = (Node){.shape = *shape, .loop = pw_context_get_main_loop(context)};
    node->stream = pw_stream_new(core, params_name(shape->records),
                                 params_properties(shape->records, &shape->layout));
    node->upkeep = pw_loop_add_timer(node->loop, on_upkeep, node);
    node->volume_change = pw_loop_add_event(node->loop, on_volume_change, node);
    if (!node->stream || !node->upkeep || !node->volume_change ||
        !cycler_open(&node->cycler, context, node->stream))
        return false;
    hold_open(&node->hold, node->cycler.loop);
    pw_stream_add_listener(node->stream, &node->listener, &events, node);
    int result = params_connect(node->stream, shape->records, &shape->layout);
    errno = -result;
    return result >= 0;
}

void node_close(Node *node)
{
    node->lost = true; /* so that its last change of state is no news */
    hold_close(&node->hold);
    cycler_stop(&node->cycler, 0);
    cycler_close(&node->cycler);
    stream_close(&node->dsp);
    if (node->stream)
        pw_stream_destroy(node->stream);
    if (node->upkeep)
        pw_loop_destroy_source(node->loop, node->upkeep);
    if (node->volume_change)
        pw_loop_destroy_source(node->loop, node->volume_change);
    *node = (Node){0};
}
