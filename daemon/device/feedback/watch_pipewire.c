/* rtm-watch-pipewire: follows rtmd's stream through PipeWire, whichever ALSA plugin made it. */
#include "watch.h"

#include <wire/pipewire.h>

#include <pipewire/pipewire.h>
#include <signal.h>

typedef struct Graph {
    Watch watch;
    struct pw_main_loop *loop;
    struct pw_core *core;
    struct pw_registry *registry;
    struct spa_list objects;
    int awaited; /* the round trip after which the objects are whole */
} Graph;

/* A client, a node or a link. */
typedef struct Object {
    struct spa_list link;
    Graph *graph;
    uint32_t id;
    struct pw_properties *properties;
    struct pw_proxy *proxy; /* NULL for a link, of which the registry says enough */
    struct spa_hook listener;
} Object;

static const char *object_text(const Object *object, const char *key)
{
    return object ? pw_properties_get(object->properties, key) : NULL;
}

static bool object_has(const Object *object, const char *key, const char *value)
{
    return value && spa_streq(object_text(object, key), value);
}

static uint32_t object_number(const Object *object, const char *key, uint32_t otherwise)
{
    return pw_properties_get_uint32(object->properties, key, otherwise);
}

static Object *graph_find(Graph *graph, uint32_t id)
{
    Object *object = NULL;
    spa_list_for_each (object, &graph->objects, link) {
        if (object->id == id)
            return object;
    }
    return NULL;
}

/* ---- From objects to routes ---- */

/* Only the sinks of the client that this watcher is for, so that a loop is reported by one. */
static bool sink_is_rtm(const Watch *watch, const Object *sink, const Object *owner)
{
    if (spa_streq(watch->client_command, "rtm-pipewire"))
        return object_has(owner, PW_KEY_APP_PROCESS_ID, watch->client_pid);
    return watch_pcm_is_rtm(object_text(sink, "api.alsa.path"));
}

/* A filter or a loopback is two nodes with no link between them. */
static void add_group(Graph *graph, const Object *entrance, Routes *routes)
{
    const char *group = object_text(entrance, PW_KEY_NODE_LINK_GROUP);
    const Object *other = NULL;
    spa_list_for_each (other, &graph->objects, link) {
        if (other != entrance && object_has(other, PW_KEY_NODE_LINK_GROUP, group))
            routes_add(routes, entrance->id, other->id);
    }
}

static void add_node(Graph *graph, const Object *node, Routes *routes)
{
    const Object *owner = graph_find(graph, object_number(node, PW_KEY_CLIENT_ID, SPA_ID_INVALID));
    if (object_has(owner, PW_KEY_APP_PROCESS_ID, graph->watch.rtmd_pid)) {
        routes_add_output(routes, node->id);
        /* The other plugin may not be installed. */
        bool by_pulse = object_has(owner, PW_KEY_CLIENT_API, "pipewire-pulse");
        graph->watch.pinned_to = by_pulse ? "pulse:" : "pipewire:NODE=";
    }
    if (object_has(node, PW_KEY_MEDIA_CLASS, "Audio/Sink"))
        routes_add_sink(routes, node->id, object_text(node, PW_KEY_NODE_NAME),
                        sink_is_rtm(&graph->watch, node, owner),
                        object_number(node, PW_KEY_PRIORITY_SESSION, 0));
    add_group(graph, node, routes);
}

static void graph_judge(Graph *graph)
{
    Routes routes = {0};
    const Object *object = NULL;
    spa_list_for_each (object, &graph->objects, link) {
        if (!object->proxy)
            routes_add(&routes, object_number(object, PW_KEY_LINK_OUTPUT_NODE, SPA_ID_INVALID),
                       object_number(object, PW_KEY_LINK_INPUT_NODE, SPA_ID_INVALID));
        else if (object_text(object, PW_KEY_NODE_NAME))
            add_node(graph, object, &routes);
    }
    watch_judge(&graph->watch, &routes);
}

/* ---- Keeping up with the server ---- */

static void graph_note_change(Graph *graph)
{
    graph->awaited = pw_core_sync(graph->core, PW_ID_CORE, 0);
}

static void object_update(Object *object, const struct spa_dict *properties)
{
    if (properties && pw_properties_update(object->properties, properties) > 0)
        graph_note_change(object->graph);
}

static void on_client_info(void *data, const struct pw_client_info *info)
{
    object_update(data, info->props);
}

static void on_node_info(void *data, const struct pw_node_info *info)
{
    object_update(data, info->props);
}

static void object_free(Object *object)
{
    if (object->proxy) {
        spa_hook_remove(&object->listener);
        pw_proxy_destroy(object->proxy);
    }
    spa_list_remove(&object->link);
    pw_properties_free(object->properties);
    free(object);
}

static Object *object_new(Graph *graph, uint32_t id, const struct spa_dict *properties)
{
    Object *object = calloc(1, sizeof *object);
    if (!object)
        return NULL;
    *object = (Object){.graph = graph, .id = id, .properties = pw_properties_new_dict(properties)};
    spa_list_append(&graph->objects, &object->link);
    if (object->properties)
        return object;
    object_free(object);
    return NULL;
}

static void object_bind(Object *object, const char *type, uint32_t version, const void *events)
{
    object->proxy = pw_registry_bind(object->graph->registry, object->id, type, version, 0);
    if (object->proxy)
        pw_proxy_add_object_listener(object->proxy, &object->listener, events, object);
    else
        object_free(object);
}

static void on_global(void *data, uint32_t id, uint32_t permissions, const char *type,
                      uint32_t version, const struct spa_dict *properties)
{
    static const struct pw_client_events client_events = {PW_VERSION_CLIENT_EVENTS,
                                                          .info = on_client_info};
    static const struct pw_node_events node_events = {PW_VERSION_NODE_EVENTS, .info = on_node_info};
    (void)permissions, (void)version;
    bool is_client = spa_streq(type, PW_TYPE_INTERFACE_Client);
    bool is_node = spa_streq(type, PW_TYPE_INTERFACE_Node);
    bool matters = properties && (is_client || is_node || spa_streq(type, PW_TYPE_INTERFACE_Link));
    Object *object = matters ? object_new(data, id, properties) : NULL;
    if (!object)
        return;
    if (is_client)
        object_bind(object, type, PW_VERSION_CLIENT, &client_events);
    else if (is_node)
        object_bind(object, type, PW_VERSION_NODE, &node_events);
    graph_note_change(data);
}

static void on_global_remove(void *data, uint32_t id)
{
    Object *object = graph_find(data, id);
    if (!object)
        return;
    object_free(object);
    graph_note_change(data);
}

static void on_done(void *data, uint32_t id, int sequence)
{
    Graph *graph = data;
    if (id == PW_ID_CORE && sequence == graph->awaited)
        graph_judge(graph);
}

static void on_error(void *data, uint32_t id, int sequence, int error, const char *text)
{
    (void)sequence;
    const Graph *graph = data;
    if (pipewire_is_hang_up(id, error, text))
        pw_main_loop_quit(graph->loop);
}

/* Returns when the server has gone. */
static void graph_follow(Graph *graph)
{
    static const struct pw_core_events core_events = {PW_VERSION_CORE_EVENTS, .done = on_done,
                                                      .error = on_error};
    static const struct pw_registry_events registry_events = {
        PW_VERSION_REGISTRY_EVENTS, .global = on_global, .global_remove = on_global_remove};
    struct spa_hook listeners[2] = {0};
    spa_list_init(&graph->objects);
    pw_core_add_listener(graph->core, &listeners[0], &core_events, graph);
    pw_registry_add_listener(graph->registry, &listeners[1], &registry_events, graph);
    pw_main_loop_run(graph->loop);
    spa_hook_remove(&listeners[0]);
    spa_hook_remove(&listeners[1]);
    while (!spa_list_is_empty(&graph->objects))
        object_free(spa_list_first(&graph->objects, Object, link));
    pw_proxy_destroy((struct pw_proxy *)graph->registry);
}

static void graph_visit(Graph *graph, struct pw_context *context)
{
    graph->core = pw_context_connect(context, NULL, 0);
    if (!graph->core)
        return;
    graph->registry = pw_core_get_registry(graph->core, PW_VERSION_REGISTRY, 0);
    if (graph->registry)
        graph_follow(graph);
    pw_core_disconnect(graph->core);
}

int main(int argc, char **argv)
{
    Graph graph = {.watch = {.server = "PipeWire"}};
    if (!watch_begin(&graph.watch, argc, argv))
        return 2;
    pw_init(NULL, NULL);
    graph.loop = pw_main_loop_new(NULL);
    struct pw_context *context =
        graph.loop ? pw_context_new(pw_main_loop_get_loop(graph.loop), NULL, 0) : NULL;
    if (!context)
        return 1;
    /* rtm-pipewire waits for a server that is away, and tells rtmd nothing when it is back. */
    for (pid_t client = (pid_t)strtol(graph.watch.client_pid, NULL, 10); kill(client, 0) == 0;
         sleep(1))
        graph_visit(&graph, context);
    pw_context_destroy(context);
    pw_main_loop_destroy(graph.loop);
    return 0;
}
