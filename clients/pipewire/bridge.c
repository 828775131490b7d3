#include "bridge.h"

#include "node.h"
#include "params.h"
#include "say.h"

#include <wire/pipewire.h>

#include <signal.h>

enum {
    NODE_COUNT = 2,
    FIRST_RETRY_MS = 50,
    LONGEST_RETRY_MS = 2000,
};

typedef struct Bridge {
    const BridgeOptions *options;
    struct pw_main_loop *main_loop;
    struct pw_loop *loop;
    struct pw_context *context;
    struct spa_source *retry;
    long retry_ms;

    DSPDevice *device;
    struct spa_source *messages;
    DSPDeviceInfo info;

    struct pw_core *core;
    struct spa_hook listener;
    bool core_lost;

    Node nodes[NODE_COUNT];
    bool awaits_rtmd, awaits_pipewire; /* and has said so */
} Bridge;

static void retry_after(Bridge *bridge, long ms)
{
    bridge->retry_ms = SPA_CLAMP(ms, (long)FIRST_RETRY_MS, (long)LONGEST_RETRY_MS);
    struct timespec delay = {bridge->retry_ms / 1000, bridge->retry_ms % 1000 * 1000000};
    pw_loop_update_timer(bridge->loop, bridge->retry, &delay, NULL, false);
}

static void close_nodes(Bridge *bridge)
{
    for (size_t i = 0; i < NODE_COUNT; i++)
        node_close(&bridge->nodes[i]);
}

static void leave_rtmd(Bridge *bridge)
{
    for (size_t i = 0; i < NODE_COUNT; i++)
        node_attach(&bridge->nodes[i], NULL);
    if (bridge->messages)
        pw_loop_destroy_source(bridge->loop, bridge->messages);
    DSPCloseCPUDevice(bridge->device);
    bridge->messages = NULL;
    bridge->device = NULL;
}

static void leave_pipewire(Bridge *bridge)
{
    close_nodes(bridge);
    if (bridge->core) {
        spa_hook_remove(&bridge->listener);
        pw_core_disconnect(bridge->core);
    }
    bridge->core = NULL;
    bridge->core_lost = false;
}

static void on_message(const DSPMessage *message, void *context)
{
    Bridge *bridge = context;
    for (size_t i = 0; i < NODE_COUNT; i++)
        node_hear(message, &bridge->nodes[i]);
}

static void on_messages(void *context, int descriptor, uint32_t mask)
{
    (void)descriptor, (void)mask;
    Bridge *bridge = context;
    if (DSPDispatchMessages(bridge->device, 0, on_message, bridge) == kdspNoError)
        return;
    say("waiting for rtmd: %s", DSPGetLastError());
    bridge->awaits_rtmd = true;
    leave_rtmd(bridge);
    retry_after(bridge, 0);
}

/* The core cannot be freed from inside its own event. */
static void on_core_error(void *context, uint32_t id, int sequence, int result, const char *text)
{
    (void)sequence;
    Bridge *bridge = context;
    if (!pipewire_is_hang_up(id, result, text) || bridge->core_lost)
        return;
    say("waiting for PipeWire: it has gone");
    bridge->core_lost = bridge->awaits_pipewire = true;
    retry_after(bridge, 0);
}

static bool join_rtmd(Bridge *bridge)
{
    DSPOpenOptions options = {DSP_SIZED(DSPOpenOptions), .socket = bridge->options->socket,
                              .name = "rtm-pipewire"};
    bridge->info.size = sizeof bridge->info;
    if (!DSPOpenCPUDevice(&options, &bridge->device) &&
        !DSPUpdateCPUDeviceInfo(bridge->device, &bridge->info))
        bridge->messages = pw_loop_add_io(bridge->loop, DSPGetMessageDescriptor(bridge->device),
                                          SPA_IO_IN, false, on_messages, bridge);
    if (!bridge->messages && !bridge->awaits_rtmd)
        say("waiting for rtmd: %s", DSPGetLastError());
    bridge->awaits_rtmd = !bridge->messages;
    if (bridge->awaits_rtmd)
        leave_rtmd(bridge);
    return !bridge->awaits_rtmd;
}

static bool join_pipewire(Bridge *bridge)
{
    static const struct pw_core_events events = {PW_VERSION_CORE_EVENTS, .error = on_core_error};
    bridge->core = pw_context_connect(bridge->context, NULL, 0);
    if (bridge->core)
        pw_core_add_listener(bridge->core, &bridge->listener, &events, bridge);
    else if (!bridge->awaits_pipewire)
        say("waiting for PipeWire: %s. Start it, or set $PIPEWIRE_REMOTE", strerror(errno));
    bridge->awaits_pipewire = !bridge->core;
    return !bridge->awaits_pipewire;
}

/* A stream cannot be freed from inside its own event. */
static void on_node_lost(void *context)
{
    Bridge *bridge = context;
    retry_after(bridge, 2 * bridge->retry_ms);
}

/* Nodes that are there already stay, unless rtmd has come back with another layout. */
static bool furnish(Bridge *bridge)
{
    const DSPDeviceInfo *info = &bridge->info;
    for (size_t i = 0; i < NODE_COUNT; i++) {
        Node *node = &bridge->nodes[i];
        NodeShape shape = {
            .records = i == 1,
            .layout = layout_of_device(i == 1 ? info->input_layout : info->layout, info->channels),
            .rate = info->rate,
            .headroom = bridge->options->headroom,
            .on_lost = on_node_lost,
            .context = bridge};
        if (node->lost)
            say("PipeWire has dropped %s: making it again", params_name(shape.records));
        if (node->lost || !layout_equals(&node->shape.layout, &shape.layout))
            node_close(node);
        if (!node->stream && !node_open(node, bridge->core, &shape)) {
            say("cannot make a node: %s. Check PipeWire's client.conf", strerror(errno));
            close_nodes(bridge);
            return false;
        }
        if (node->device != bridge->device)
            node_attach(node, bridge->device);
    }
    say("ready");
    return true;
}

static void on_retry(void *context, uint64_t expirations)
{
    (void)expirations;
    Bridge *bridge = context;
    if (bridge->core_lost)
        leave_pipewire(bridge);
    bool has_rtmd = bridge->device || join_rtmd(bridge);
    bool has_pipewire = bridge->core || join_pipewire(bridge);
    if (!has_rtmd || !has_pipewire || !furnish(bridge))
        retry_after(bridge, 2 * bridge->retry_ms);
}

static void on_signal(void *context, int number)
{
    (void)number;
    pw_main_loop_quit(((Bridge *)context)->main_loop);
}

static bool set_up(Bridge *bridge)
{
    /* Before 1.4, only this configuration asks for real-time priority. */
    const char *configuration = PW_CHECK_VERSION(1, 4, 0) ? "client.conf" : "client-rt.conf";
    bridge->main_loop = pw_main_loop_new(NULL);
    if (!bridge->main_loop)
        return false;
    bridge->loop = pw_main_loop_get_loop(bridge->main_loop);
    pw_loop_add_signal(bridge->loop, SIGINT, on_signal, bridge);
    pw_loop_add_signal(bridge->loop, SIGTERM, on_signal, bridge);
    bridge->retry = pw_loop_add_timer(bridge->loop, on_retry, bridge);
    bridge->context =
        pw_context_new(bridge->loop, pw_properties_new(PW_KEY_CONFIG_NAME, configuration, NULL), 0);
    return bridge->retry && bridge->context;
}

int bridge_run(const BridgeOptions *options)
{
    Bridge bridge = {.options = options};
    pw_init(NULL, NULL);
    bool works = set_up(&bridge);
    if (works) {
        on_retry(&bridge, 0);
        pw_main_loop_run(bridge.main_loop);
        leave_pipewire(&bridge);
        leave_rtmd(&bridge);
    } else {
        say("cannot set up libpipewire: %s. Check PipeWire's client.conf", strerror(errno));
    }
    if (bridge.context)
        pw_context_destroy(bridge.context);
    if (bridge.main_loop)
        pw_main_loop_destroy(bridge.main_loop);
    pw_deinit();
    return works ? 0 : 1;
}
