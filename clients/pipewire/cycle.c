#include "cycle.h"

#include <wire/futex.h>

#include <math.h>

/* Catching up, cycles come no closer than this part of a quantum, which clients can follow. */
static const double closest = 0.5;
static const double without_position = 0.02;

static double quantum_of(const struct spa_io_clock *clock)
{
    return (double)clock->duration / clock->rate.denom;
}

static struct spa_io_clock *clock_of(const Cycler *cycler)
{
    struct spa_io_position *position = cycler->position;
    return position && position->clock.rate.denom && position->clock.duration ? &position->clock
                                                                              : NULL;
}

double cycler_now(void)
{
    return (double)monotonic_now() / NS_PER_SECOND;
}

/* A time of 0 is never. */
void cycler_wake_at(Cycler *cycler, double time)
{
    struct timespec when = {(time_t)time, (long)((time - floor(time)) * 1e9)};
    pw_loop_update_timer(cycler->loop, cycler->timer, &when, NULL, true);
}

/* Later releases leave it to the driver to take up a new quantum and rate. */
static void adopt_targets(const Cycler *cycler)
{
#if PW_CHECK_VERSION(0, 3, 70)
    struct spa_io_position *position = cycler->position;
    if (position && pw_stream_is_driving(cycler->stream)) {
        position->clock.duration = position->clock.target_duration;
        position->clock.rate = position->clock.target_rate;
    }
#else
    (void)cycler;
#endif
}

static double time_due(Cycler *cycler, double now, double quantum)
{
    if (!cycler->flow.shape.fifo)
        return cycler->triggered + quantum;
    return now + flow_wait(&cycler->flow, now, quantum);
}

static double time_allowed(const Cycler *cycler, double now, double quantum)
{
    /* A slow client is given as long as the FIFO can cover. */
    if (cycler->unfinished && now < cycler->triggered + flow_target(&cycler->flow.shape, quantum))
        return fmax(now + quantum / 8, cycler->triggered + closest * quantum);
    return cycler->triggered + closest * quantum;
}

static void trigger(Cycler *cycler, struct spa_io_clock *clock, double now)
{
    clock->position += clock->duration;
    adopt_targets(cycler);
    memcpy(clock->name, cycler->clock_name, sizeof cycler->clock_name);
    clock->nsec = (uint64_t)(now * 1e9);
    clock->next_nsec = (uint64_t)((now + quantum_of(clock)) * 1e9);
    clock->delay = 0;
    clock->rate_diff = 1;
    cycler->triggered = now;
    cycler->unfinished = true;
    pw_stream_trigger_process(cycler->stream);
}

/* It runs for a follower too, which may become the driver at any time. */
void cycler_on_timer(void *context, uint64_t expirations)
{
    (void)expirations;
    Cycler *cycler = context;
    double now = cycler_now();
    if (!clock_of(cycler))
        adopt_targets(cycler);
    struct spa_io_clock *clock = clock_of(cycler);
    if (!clock || !pw_stream_is_driving(cycler->stream)) {
        cycler_wake_at(cycler, now + (clock ? quantum_of(clock) : without_position));
        return;
    }
    double quantum = quantum_of(clock);
    double due = time_due(cycler, now, quantum);
    double next = fmax(due, time_allowed(cycler, now, quantum));
    if (next <= now) {
        trigger(cycler, clock, now);
        next = fmax(due + quantum, now + closest * quantum);
    }
    cycler_wake_at(cycler, next);
}

static Cycle describe(const Cycler *cycler, const struct spa_io_clock *clock)
{
    double now = cycler_now();
    double stated = (double)clock->nsec * 1e-9;
    /* Not every driver states the time. */
    return (Cycle){.time = fabs(now - stated) < 1 ? stated : now,
                   .quantum = quantum_of(clock),
                   .drives = pw_stream_is_driving(cycler->stream),
                   .foreign = strncmp(clock->name, cycler->clock_name, sizeof cycler->clock_name)};
}

static void take(Cycler *cycler, const Cycle *cycle, const struct spa_data *data, uint32_t stride)
{
    uint32_t offset = SPA_MIN(data->chunk->offset, data->maxsize);
    uint32_t bytes = SPA_MIN(data->chunk->size, data->maxsize - offset);
    flow_play(&cycler->flow, cycle, (const float *)data->data + offset / sizeof(float),
              bytes / stride);
    cycler->unfinished = false;
}

static void give(Cycler *cycler, const Cycle *cycle, struct pw_buffer *buffer, uint32_t stride)
{
    struct spa_data *data = buffer->buffer->datas;
    double wanted = buffer->requested ? (double)buffer->requested
                                      : round(cycle->quantum * cycler->flow.shape.rate);
    uint32_t count = SPA_MIN((uint32_t)wanted, data->maxsize / stride);
    flow_record(&cycler->flow, cycle, data->data, count);
    *data->chunk = (struct spa_chunk){.size = count * stride, .stride = (int32_t)stride};
}

void cycler_process(Cycler *cycler)
{
    const struct spa_io_clock *clock = clock_of(cycler);
    uint32_t stride = cycler->flow.shape.channels * (uint32_t)sizeof(float);
    struct pw_buffer *buffer = pw_stream_dequeue_buffer(cycler->stream);
    if (!buffer)
        return;
    if (clock && stride && buffer->buffer->datas->data) {
        Cycle cycle = describe(cycler, clock);
        if (cycler->flow.shape.records)
            give(cycler, &cycle, buffer, stride);
        else
            take(cycler, &cycle, buffer->buffer->datas, stride);
    }
    pw_stream_queue_buffer(cycler->stream, buffer);
}
