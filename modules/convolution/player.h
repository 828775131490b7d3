/* Plays a response, and cross-fades to the next.
 *
 * The past input belongs to the player and a design holds only its response, so a new response
 * applies to all of the past. The first taps, the head, are applied directly. If the player has
 * segments, those apply the rest. */
#pragma once

#include "response.h"

#include <signal/kernels/convolution.h>
#include <signal/kernels/ramp.h>

#include <stdatomic.h>

enum {
    VOICES = 2,
    MAX_SEGMENTS = 3,
};

/* One segment of a response. */
typedef struct Partitions {
    size_t count;
    Row *spectra; /* by path, then row, then partition */
} Partitions;

/* A design. */
typedef struct Filter {
    uint64_t fingerprint; /* equal for filters that differ only in gain */
    double gain;
    size_t paths;
    size_t sources; /* inputs that reach each output */
    float *head;    /* path after path */
    size_t head_length;
    Partitions segments[MAX_SEGMENTS];
    size_t warm_up; /* samples for which it must run before its output is whole */
    uint64_t frame_ns;
} Filter;

typedef struct Voice {
    const Filter *filter; /* NULL while it is free */
    float *sum;           /* its output before the gain, with the player's stride */
    Ramp gain;
    bool warming;
    uint64_t warm_at;
} Voice;

/* The recent input of every channel. Each sample is stored twice, a lap apart, so that any stretch
 * of the past lies in one piece. */
typedef struct Line {
    float *samples;
    size_t channels, frame;
    size_t lap, stride;
    size_t end;   /* of the newest frame, within the lap */
    size_t known; /* how many samples before `end` are input, or the silence that came before it */
} Line;

/* [run] Makes `reach` samples before the newest frame fit to read. Forgetting clears nothing, so
 * that it costs only as much as the response in use can see. */
void line_recall(Line *line, size_t reach);

/* [run] The first sample of the newest frame. FIR_PADDING samples past the frame may be read. */
static inline float *line_frame(const Line *line, size_t channel)
{
    return line->samples + channel * line->stride + line->lap + line->end - line->frame;
}

typedef struct Player {
    const Kernels *levels;
    const ConvolutionKernels *kernels;
    size_t channels, frame, stride;
    size_t max_head;
    Line line;
    uint64_t time; /* samples from the restart to this frame */
    Voice voices[VOICES];
    size_t leader; /* the voice that is heard, or is fading in */
    float *curve;
    /* What the filters in hand cost, which may have to run beside the next design. */
    _Atomic uint64_t held_ns;
    _Atomic uint64_t sole_fingerprint; /* while only one voice runs; else 0 */
} Player;

typedef struct Route {
    size_t input, path;
} Route;

static inline Route filter_route(const Filter *filter, size_t output, size_t source)
{
    if (filter->sources > 1)
        return (Route){source, source * filter->sources + output};
    return (Route){output, filter->paths > 1 ? output : 0};
}

/* [service] `reach` is how far before a frame the head, or a segment, may look. */
bool player_init(Player *player, DSPSetup *setup, size_t max_head, size_t reach);

/* [service] Makes the design as far as its head, and declares its latency and tail. */
Filter *player_design(const Player *player, DSPSetup *setup, const Response *response, double db);

/* [service] What the player costs in a frame, once the filter's own cost is complete. */
double player_gpb_ns(const Player *player, const Filter *filter);

/* [run] The first takes the input and starts the voices' sums; the second mixes them into the
 * output. Segments add to the sums in between. */
void player_begin(Player *player, DSPFrame *frame);
void player_finish(Player *player, const DSPFrame *frame);
