#include "transport.h"

#include "device/sound.h"

#include <stdio.h>

enum {
    /* No event says that a card has come free, or that a sound server is back. */
    SEARCH_MS = 500,
    QUIET_SECONDS = 3,
};

/* ---- Parking. Nothing else parks or resumes the clock. ---- */

static void park(Transport *transport, ParkReason reason)
{
    transport->parked_for |= reason;
    clock_park(transport->clock);
}

static void unpark(Transport *transport, uint32_t reasons)
{
    transport->parked_for &= ~reasons;
    if (!transport->parked_for)
        clock_resume(transport->clock);
}

void transport_release(Transport *transport, ParkReason reason)
{
    if (transport->parked_for & reason)
        unpark(transport, reason);
}

/* ---- Devices that come and go ---- */

static void announce(const Transport *transport, DSPMessageKind kind, const char *text)
{
    fprintf(stderr, "rtmd: %s\n", text);
    transport->listener.on_message(transport->listener.context, kind, text);
}

/* A sound server that plays into rtmd answers nobody while it waits for rtmd's answer, and a
 * program that is asked for its card may be slow. `then` must end with carry_on. */
static void run_job(Transport *transport, BlockingJobStep *work, BlockingJobStep *then)
{
    uv_timer_stop(&transport->search_timer);
    sound_set_busy(transport->sound, true);
    blocking_job_run(&transport->job, work, then, sound_may_wait(transport->sound));
}

static void search(uv_timer_t *timer);

static void await_missing(Transport *transport)
{
    bool was_missing = transport->was_missing;
    uv_timer_stop(&transport->search_timer);
    if (transport->parked_for & PARKED_IDLE)
        return;
    transport->was_missing = sound_is_missing(transport->sound);
    if (transport->was_missing)
        uv_timer_start(&transport->search_timer, search, SEARCH_MS, 0);
    else if (was_missing)
        announce(transport, kdspSoundBackMessage, "the sound device is back");
}

static void carry_on(void *context)
{
    Transport *transport = context;
    sound_set_busy(transport->sound, false);
    if (transport->reopen_due) {
        transport_reopen(transport);
        return;
    }
    unpark(transport, PARKED_FOR_DEVICE);
    await_missing(transport);
}

static void find(void *context)
{
    Transport *transport = context;
    transport->opened = sound_find(transport->sound);
}

static void take_found(void *context)
{
    Transport *transport = context;
    if (transport->opened) {
        park(transport, PARKED_FOR_DEVICE);
        sound_take_found(transport->sound);
    }
    carry_on(transport);
}

static void search(uv_timer_t *timer)
{
    run_job(timer->data, find, take_found);
}

static void drop_gone(Transport *transport)
{
    Problem problem;
    blocking_job_await(&transport->job);
    park(transport, PARKED_FOR_DEVICE);
    if (sound_drop_gone(transport->sound, &problem))
        announce(transport, kdspSoundErrorMessage, problem.text);
    carry_on(transport);
}

static void reopen(void *context)
{
    Transport *transport = context;
    const Clock *clock = transport->clock;
    transport->opened =
        sound_reopen(transport->sound, clock->rate, clock->frame, &transport->problem);
}

static void take_reopened(void *context)
{
    Transport *transport = context;
    if (!transport->opened)
        announce(transport, kdspSoundErrorMessage, transport->problem.text);
    carry_on(transport);
}

void transport_reopen(Transport *transport)
{
    park(transport, PARKED_FOR_DEVICE);
    unpark(transport, PARKED_STUCK | PARKED_IDLE);
    transport->reopen_due = transport->job.running;
    if (!transport->reopen_due)
        run_job(transport, reopen, take_reopened);
}

bool transport_shift(Transport *transport, uint32_t rate, uint32_t frame, Problem *problem)
{
    Clock *clock = transport->clock;
    park(transport, PARKED_FOR_GEAR);
    blocking_job_await(&transport->job);
    unpark(transport, PARKED_IDLE);
    bool shifted = sound_reopen(transport->sound, rate, frame, problem);
    if (shifted)
        clock_set_gear(clock, rate, frame, clock->channels);
    if (!clock->stepped)
        clock_hold_memory(clock);
    await_missing(transport);
    return shifted;
}

/* ---- Idling ---- */

static void rest(void *context)
{
    const Transport *transport = context;
    sound_rest(transport->sound);
}

void transport_consider_idling(Transport *transport, bool needed, double tail_seconds)
{
    const Clock *clock = transport->clock;
    uint64_t frame = METER_GET(clock->frames);
    if (needed)
        transport->needed_frame = frame;
    if (transport->parked_for || transport->job.running || !sound_can_rest(transport->sound))
        return;

    /* A loop or a plugin may ring for longer than it says, so the output must be quiet too. */
    double frame_rate = (double)clock->rate / clock->frame;
    if ((double)(frame - transport->needed_frame) < (QUIET_SECONDS + tail_seconds) * frame_rate ||
        (double)frame - (double)METER_GET(clock->audible_frame) < QUIET_SECONDS * frame_rate)
        return;
    park(transport, PARKED_IDLE);
    run_job(transport, rest, carry_on);
}

void transport_end_idling(Transport *transport)
{
    transport->needed_frame = METER_GET(transport->clock->frames);
    if (transport->parked_for & PARKED_IDLE)
        transport_reopen(transport);
}

/* ---- The clock's news ---- */

static void on_news(uv_async_t *async)
{
    Transport *transport = async->data;
    const TransportListener *listener = &transport->listener;
    uint32_t news = atomic_exchange(&transport->clock->news, 0);
    Problem problem;
    if (news & CLOCK_SOUND_STUCK)
        park(transport, PARKED_STUCK);
    if (news & CLOCK_SOUND_GONE)
        drop_gone(transport);
    if (news & CLOCK_SOUND_FAILED && sound_take_failure(transport->sound, &problem))
        announce(transport, kdspSoundErrorMessage, problem.text);
    if (news & CLOCK_SKIPPED)
        listener->on_message(listener->context, kdspFrameSkippedMessage,
                             "a frame was too late for the sound device");
    listener->on_news(listener->context, news);
}

static void wake_loop(void *context)
{
    uv_async_send(context);
}

bool transport_open(Transport *transport, uv_loop_t *loop, SharedState *const *shared_states,
                    size_t count, TransportListener listener, Problem *problem)
{
    const SoundConfig *config = sound_config(transport->sound);
    transport->listener = listener;
    transport->parked_for = PARKED_TO_START;
    transport->news.data = transport->search_timer.data = transport;
    uv_timer_init(loop, &transport->search_timer);
    int result = uv_async_init(loop, &transport->news, on_news);
    if (result == 0)
        result = blocking_job_open(&transport->job, loop, transport);
    if (result != 0)
        return problem_set(problem, kdspSystemError, "cannot watch the clock: %s",
                           uv_strerror(result));
    transport->clock = clock_new(transport->sound, config->stepped, shared_states, count, wake_loop,
                                 &transport->news);
    if (!transport->clock)
        return problem_set(problem, kdspSystemError, "cannot start the frame clock's threads");
    clock_set_gear(transport->clock, config->rate, config->frame, config->channels);
    return true;
}

void transport_close(Transport *transport)
{
    blocking_job_close(&transport->job);
    clock_free(transport->clock);
    transport->clock = NULL;
    if (transport->search_timer.loop)
        uv_close((uv_handle_t *)&transport->search_timer, NULL);
    if (transport->news.loop)
        uv_close((uv_handle_t *)&transport->news, NULL);
}
