#include "peer.h"

#include "support/test.h"

#include <spa/param/audio/format-utils.h>

#include <math.h>
#include <poll.h>

enum {
    CHANNELS = 2,
    STRIDE = CHANNELS * sizeof(float),
    LEAD = 2 * 2048,
    MOST_LOOKS = 3000,
    LOOK_NS = 5000000,
};

static void exchange(Peer *peer, float *samples, size_t count)
{
    Clip *clip = peer->shape.clip;
    long first = peer->done * CHANNELS;
    for (long i = 0; i < (long)count * CHANNELS; i++) {
        bool inside = first + i >= 0 && first + i < (long)clip->length * CHANNELS;
        if (!peer->shape.records)
            samples[i] = inside ? (float)clip->samples[first + i] : 0;
        else if (inside)
            clip->samples[first + i] = samples[i];
    }
    peer->done += (long)count;
}

static void on_process(void *context)
{
    Peer *peer = context;
    struct pw_buffer *buffer = pw_stream_dequeue_buffer(peer->stream);
    if (!buffer)
        return;
    struct spa_data *data = buffer->buffer->datas;
    if (!peer->shape.records)
        *data->chunk =
            (struct spa_chunk){.size = (uint32_t)buffer->requested * STRIDE, .stride = STRIDE};
    peer->quantum = data->chunk->size / STRIDE;
    double time = (double)peer->position->clock.nsec * 1e-9;
    if (peer->done > 0)
        peer->origin = fmin(peer->origin, time - (double)peer->done / peer->shape.clip->rate);
    exchange(peer, data->data, data->chunk->size / STRIDE);
    pw_stream_queue_buffer(peer->stream, buffer);
}

/* A second clock. It states each cycle's ideal time, as a sound card's driver does. */
static void on_timer(void *context, uint64_t expirations)
{
    (void)expirations;
    Peer *peer = context;
    struct timespec now;
    clock_gettime(CLOCK_MONOTONIC, &now);
    double wake_ns = (double)SPA_TIMESPEC_TO_NSEC(&now) + LOOK_NS;
    if (!peer->streaming || !pw_stream_is_driving(peer->stream)) {
        peer->due_ns = wake_ns + LOOK_NS;
    } else if (wake_ns - LOOK_NS >= peer->due_ns &&
               (!peer->unfinished || wake_ns > peer->due_ns + 1e8)) {
        struct spa_io_clock *clock = &peer->position->clock;
        clock->nsec = (uint64_t)peer->due_ns;
        clock->position += clock->duration;
        peer->due_ns +=
            1e9 * (double)clock->duration / clock->rate.denom / (1 + peer->shape.ppm * 1e-6);
        peer->unfinished = true;
        pw_stream_trigger_process(peer->stream);
    }
    uint64_t next = (uint64_t)SPA_MAX(wake_ns, peer->due_ns);
    struct timespec when = {(time_t)(next / SPA_NSEC_PER_SEC), (long)(next % SPA_NSEC_PER_SEC)};
    pw_loop_update_timer(peer->data_loop, peer->timer, &when, NULL, true);
}

static int toggle_timer(struct spa_loop *loop, bool async, uint32_t sequence, const void *data,
                        size_t size, void *context)
{
    (void)loop, (void)async, (void)sequence, (void)data, (void)size;
    Peer *peer = context;
    if (peer->timer) {
        pw_loop_destroy_source(peer->data_loop, peer->timer);
    } else {
        peer->timer = pw_loop_add_timer(peer->data_loop, on_timer, peer);
        on_timer(peer, 0);
    }
    return 0;
}

static void on_state(void *context, enum pw_stream_state old, enum pw_stream_state state,
                     const char *error)
{
    (void)old, (void)error;
    ((Peer *)context)->streaming = state == PW_STREAM_STATE_STREAMING;
}

static void on_io(void *context, uint32_t id, void *area, uint32_t size)
{
    (void)size;
    if (id == SPA_IO_Position)
        ((Peer *)context)->position = area;
}

static void on_cycle_done(void *context)
{
    ((Peer *)context)->unfinished = false;
}

static void connect_stream(Peer *peer)
{
    uint64_t room[64];
    struct spa_pod_builder builder = {.data = room, .size = sizeof room};
    struct spa_audio_info_raw format = {.format = SPA_AUDIO_FORMAT_F32,
                                        .rate = (uint32_t)peer->shape.clip->rate,
                                        .channels = CHANNELS,
                                        .position = {SPA_AUDIO_CHANNEL_FL, SPA_AUDIO_CHANNEL_FR}};
    const struct spa_pod *offer =
        spa_format_audio_raw_build(&builder, SPA_PARAM_EnumFormat, &format);
    enum pw_stream_flags flags = PW_STREAM_FLAG_AUTOCONNECT | PW_STREAM_FLAG_MAP_BUFFERS |
                                 PW_STREAM_FLAG_RT_PROCESS |
                                 (peer->shape.ppm != 0 ? PW_STREAM_FLAG_DRIVER : 0);
    assert_true(pw_stream_connect(peer->stream,
                                  peer->shape.records ? PW_DIRECTION_INPUT : PW_DIRECTION_OUTPUT,
                                  PW_ID_ANY, flags, &offer, 1) >= 0);
}

void peer_start(Peer *peer, const PeerShape *shape)
{
    static const struct pw_stream_events events = {
        PW_VERSION_STREAM_EVENTS, .state_changed = on_state, .io_changed = on_io,
        .process = on_process, .trigger_done = on_cycle_done};
    *peer = (Peer){.shape = *shape,
                   .thread = pw_thread_loop_new("peer", NULL),
                   .done = -LEAD,
                   .origin = INFINITY};
    struct pw_properties *properties = pw_properties_new(
        PW_KEY_MEDIA_TYPE, "Audio", PW_KEY_TARGET_OBJECT, shape->target, PW_KEY_PRIORITY_DRIVER,
        "30000", shape->grouped ? PW_KEY_NODE_GROUP : NULL, "peers", NULL);
    pw_properties_set(properties, PW_KEY_NODE_NAME, "peer");
    pw_properties_setf(properties, PW_KEY_NODE_RATE, "1/%d", shape->clip->rate);
    peer->stream = pw_stream_new_simple(pw_thread_loop_get_loop(peer->thread), "peer", properties,
                                        &events, peer);
    assert_non_null(peer->stream);
    connect_stream(peer);
    struct pw_context *context = pw_core_get_context(pw_stream_get_core(peer->stream));
    peer->data_loop = pw_data_loop_get_loop(pw_context_get_data_loop(context));
    if (shape->ppm != 0)
        pw_loop_invoke(peer->data_loop, toggle_timer, 0, NULL, 0, true, peer);
    assert_int_equal(pw_thread_loop_start(peer->thread), 0);
}

void peer_await(Peer *peer, size_t samples)
{
    for (int i = 0; peer->done < (long)samples; i++) {
        if (i == MOST_LOOKS)
            fail_test("the stream stopped at sample %ld of %zu", (long)peer->done, samples);
        poll(NULL, 0, LOOK_NS / 1000000);
    }
}

static void set_active(Peer *peer, bool active)
{
    pw_thread_loop_lock(peer->thread);
    pw_stream_set_active(peer->stream, active);
    pw_thread_loop_unlock(peer->thread);
}

void peer_pause(Peer *peer)
{
    set_active(peer, false);
}

void peer_replay(Peer *peer)
{
    peer->done = 0;
    set_active(peer, true);
}

void peer_complain(Peer *peer, uint32_t client_id, uint32_t object_id, const char *text)
{
    pw_thread_loop_lock(peer->thread);
    struct pw_registry *registry =
        pw_core_get_registry(pw_stream_get_core(peer->stream), PW_VERSION_REGISTRY, 0);
    struct pw_client *client =
        pw_registry_bind(registry, client_id, PW_TYPE_INTERFACE_Client, PW_VERSION_CLIENT, 0);
    pw_client_error(client, object_id, -EINVAL, text);
    pw_proxy_destroy((struct pw_proxy *)client);
    pw_proxy_destroy((struct pw_proxy *)registry);
    pw_thread_loop_unlock(peer->thread);
}

void peer_stop(Peer *peer)
{
    if (!peer->thread)
        return;
    if (peer->timer)
        pw_loop_invoke(peer->data_loop, toggle_timer, 0, NULL, 0, true, peer);
    pw_thread_loop_stop(peer->thread);
    if (peer->stream)
        pw_stream_destroy(peer->stream);
    pw_thread_loop_destroy(peer->thread);
    *peer = (Peer){0};
}
