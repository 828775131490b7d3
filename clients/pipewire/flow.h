/* Moves sound between the graph's cycles and a FIFO, and keeps the FIFO at its level. All of it
 * runs on PipeWire's data thread, and neither allocates, locks, logs nor blocks.
 *
 * The level is what would be waiting if the DSP moved sample by sample instead of frame by frame.
 * Levels and times are in seconds, and times are on the monotonic clock. */
#pragma once

#include <signal/rate/servo.h>

#include <rtm/rtm.h>

#include <stdatomic.h>

typedef struct Cycle {
    double time, quantum;
    bool drives;  /* this node began it */
    bool foreign; /* it is on a clock other than rtmd's */
} Cycle;

typedef enum FlowState {
    FLOW_EMPTY,    /* the FIFO has yet to be brought to its level */
    FLOW_SETTLING, /* the level is to be held wherever the DSP's next move leaves it */
    FLOW_STEADY,
} FlowState;

typedef struct FlowShape {
    DSPFIFO *fifo; /* NULL: the sink drops its sound, and the source is silent */
    bool records;
    uint32_t rate, channels;
    double frame, headroom;
} FlowShape;

typedef struct Flow {
    FlowShape shape;
    FlowState state;
    double began, moved; /* when the flow began, and when the DSP last moved since */
    double quantum;
    Servo servo;

    /* Any thread may read these. */
    _Atomic double held; /* the level at the start of a cycle */
    _Atomic double ppm;  /* for the resampler */
} Flow;

void flow_begin(Flow *flow, const FlowShape *shape, double now);

/* Ends a sink's sound with the silence that pushes it through the resampler. */
void flow_flush(Flow *flow, double seconds);

/* The level that a cycle should find. */
double flow_target(const FlowShape *shape, double quantum);

/* How long it is until rtmd's clock calls for a cycle; 0 or less if it does now. */
double flow_wait(Flow *flow, double now, double quantum);

/* Both take `count` interleaved samples of each channel. */
void flow_play(Flow *flow, const Cycle *cycle, const float *samples, size_t count);
void flow_record(Flow *flow, const Cycle *cycle, float *samples, size_t count);
