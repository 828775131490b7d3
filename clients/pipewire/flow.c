#include "flow.h"

#include <math.h>
#include <string.h>

/* A DSP that has not moved for this long is stepped or stuck, and is looked at seldom. */
static const double long_stall = 1, seldom = 0.1;

typedef struct Reading {
    double level;
    double age; /* of the DSP's last move, or of the flow if there has been none */
    bool timed;
} Reading;

static size_t least(size_t a, size_t b)
{
    return a < b ? a : b;
}

static size_t stride(const Flow *flow)
{
    return flow->shape.channels * sizeof(float);
}

static size_t samples_in(const Flow *flow, double seconds)
{
    return (size_t)lround(fmax(0, seconds) * flow->shape.rate);
}

static size_t waiting(const Flow *flow)
{
    return DSPFIFOGetReadCount(flow->shape.fifo) / stride(flow);
}

static size_t room(const Flow *flow)
{
    return DSPFIFOGetWriteCount(flow->shape.fifo) / stride(flow);
}

static Reading read_level(Flow *flow, double time)
{
    int64_t moved_ns = 0;
    size_t count = DSPFIFOGetTimedCount(flow->shape.fifo, &moved_ns) / stride(flow);
    flow->moved = fmax(flow->moved, (double)moved_ns * 1e-9);
    Reading reading = {.level = (double)count / flow->shape.rate,
                       .age = time - flow->moved,
                       .timed = moved_ns && flow->moved > flow->began};
    /* A DSP that is late is not taken to have gone on. */
    double since = reading.timed ? fmin(reading.age, flow->shape.frame) : 0;
    reading.level += flow->shape.records ? since : -since;
    return reading;
}

static void write_silence(const Flow *flow, size_t count)
{
    void *span = NULL;
    size_t bytes = 0;
    for (size_t left = least(count, room(flow)) * stride(flow); left > 0; left -= bytes) {
        if (DSPFIFOBeginWrite(flow->shape.fifo, &span, &bytes) || bytes == 0)
            return;
        bytes = least(bytes, left);
        memset(span, 0, bytes);
        DSPFIFOEndWrite(flow->shape.fifo, bytes);
    }
}

static void drop_oldest(const Flow *flow, size_t count)
{
    const void *span = NULL;
    size_t bytes = 0;
    for (size_t left = least(count, waiting(flow)) * stride(flow); left > 0; left -= bytes) {
        if (DSPFIFOBeginRead(flow->shape.fifo, &span, &bytes) || bytes == 0)
            return;
        bytes = least(bytes, left);
        DSPFIFOEndRead(flow->shape.fifo, bytes);
    }
}

void flow_begin(Flow *flow, const FlowShape *shape, double now)
{
    flow->shape = *shape;
    flow->state = FLOW_EMPTY;
    flow->began = flow->moved = now;
    flow->servo = (Servo){.tolerance = shape->frame / 2};
    flow->ppm = 0;
}

void flow_flush(Flow *flow, double seconds)
{
    if (flow->shape.fifo && !flow->shape.records)
        write_silence(flow, samples_in(flow, seconds));
    flow->shape.fifo = NULL;
}

/* The graph may take its whole quantum to feed the sink. The source must really hold a quantum,
 * and its level counts up to a frame that is yet to come. */
double flow_target(const FlowShape *shape, double quantum)
{
    return quantum + shape->headroom + (shape->records ? shape->frame : 0);
}

double flow_wait(Flow *flow, double now, double quantum)
{
    Reading reading = read_level(flow, now);
    double excess = reading.level - flow_target(&flow->shape, quantum);
    double wait = flow->shape.records ? -excess : excess;
    if (wait * flow->shape.rate < 0.5)
        return fmin(wait, 0);
    if (reading.age > long_stall)
        return seldom;
    bool late = !reading.timed || reading.age > flow->shape.frame;
    return late ? fmax(wait, flow->shape.frame / 4) : wait;
}

static void hold(Flow *flow, double level, FlowState state)
{
    flow->held = level;
    flow->state = state;
    servo_restart(&flow->servo);
}

static void aim(Flow *flow, const Cycle *cycle, FlowState state)
{
    hold(flow, flow_target(&flow->shape, cycle->quantum), state);
    flow->quantum = cycle->quantum;
}

/* Gives the seconds by which the level must jump, when steering cannot bring it back. */
static double follow(Flow *flow, const Cycle *cycle)
{
    double target = flow_target(&flow->shape, cycle->quantum);
    Reading reading = read_level(flow, cycle->time);
    if (!cycle->foreign)
        flow->ppm = 0;
    if (cycle->drives) {
        aim(flow, cycle, FLOW_SETTLING);
        return 0;
    }
    if (!reading.timed)
        return 0;
    /* What gathered while the card woke up is kept, as latency, so that no sound is lost. */
    if (flow->state == FLOW_SETTLING)
        hold(flow, reading.level, FLOW_STEADY);

    double excess = reading.level - flow->held;
    if (fabs(excess) > target || fabs(cycle->quantum - flow->quantum) * flow->shape.rate > 0.5) {
        aim(flow, cycle, FLOW_STEADY);
        return target - reading.level;
    }
    if (cycle->foreign) {
        double haste = servo_steer(&flow->servo, excess, cycle->quantum);
        flow->ppm = flow->shape.records ? -haste : haste;
    }
    return 0;
}

void flow_play(Flow *flow, const Cycle *cycle, const float *samples, size_t count)
{
    if (!flow->shape.fifo)
        return;
    double jump = 0;
    if (flow->state == FLOW_EMPTY || waiting(flow) == 0) {
        aim(flow, cycle, FLOW_SETTLING);
        /* The DSP may take its first frame at once. */
        jump = flow->held + flow->shape.frame - (double)waiting(flow) / flow->shape.rate;
        jump = fmax(0, jump);
    } else {
        jump = follow(flow, cycle);
    }
    write_silence(flow, samples_in(flow, jump));
    DSPFIFORewind(flow->shape.fifo, least(samples_in(flow, -jump), waiting(flow)) * stride(flow));
    DSPFIFOWrite(flow->shape.fifo, samples, least(count, room(flow)) * stride(flow), NULL);
}

/* Gives how much of the cycle is to be silence, while the FIFO fills. */
static size_t prime(Flow *flow, const Cycle *cycle, size_t count)
{
    double lack = flow_target(&flow->shape, cycle->quantum) - read_level(flow, cycle->time).level;
    size_t silence = cycle->drives ? 0 : least(samples_in(flow, lack), count);
    if (silence < count)
        aim(flow, cycle, FLOW_SETTLING);
    return silence;
}

void flow_record(Flow *flow, const Cycle *cycle, float *samples, size_t count)
{
    memset(samples, 0, count * stride(flow));
    if (!flow->shape.fifo)
        return;
    double jump = flow->state == FLOW_EMPTY ? 0 : follow(flow, cycle);
    drop_oldest(flow, samples_in(flow, -jump));
    if (jump > 0 || waiting(flow) < count)
        flow->state = FLOW_EMPTY;
    size_t silence = flow->state == FLOW_EMPTY ? prime(flow, cycle, count) : 0;
    DSPFIFORead(flow->shape.fifo, samples + silence * flow->shape.channels,
                least(count - silence, waiting(flow)) * stride(flow), NULL);
}
