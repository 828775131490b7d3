/* A polyphase converter of planar sound. Each output is a weighted sum over a window of the inputs
 * that it holds. A frame plans its outputs, adds inputs before or after that, and then converts. */
#pragma once

#include "bank.h"

#include <signal/kernels/ramp.h>
#include <signal/kernels/rate.h>

enum {
    CONVERTER_MOST_RATE = 50000000,
    CONVERTER_MOST_FALL = 1024, /* the most inputs for one output */
    CONVERTER_BATCH = 16,       /* outputs whose weights are blended at a time */
};

typedef struct ConverterShape {
    double from, to;
    size_t most_inputs, most_outputs; /* in a frame */
    bool trim;                        /* the first output is the first input's moment */
} ConverterShape;

/* Where the next output falls. */
typedef struct Position {
    size_t start;   /* of its window, among the inputs held */
    uint64_t ticks; /* past an input sample */
    size_t turn;    /* in the bank's cycle, if it is `on_cycle` */
    bool on_cycle;  /* until it first drifts */
} Position;

typedef struct Converter {
    const RateKernels *kernels;
    ConverterShape shape;
    size_t channels;
    Ratio ratio;
    Bank bank;
    uint32_t delay; /* outputs, unless it is trimmed */
    Position first;
    size_t first_held;

    Ramp haste; /* the share by which inputs are used faster than the ratio says */
    Position next;
    Planes inputs;
    size_t held;
    size_t margin; /* of silence on both sides of those, for a matrix that reaches further */

    size_t planned;
    size_t planned_turn; /* of the first, on the cycle */
    bool backwards;      /* every other frame, to begin with the matrices that are still cached */
    Window *windows;     /* off the cycle, with the ticks of each and their weights */
    uint64_t *places;
    float *blended;
} Converter;

/* [service] The most samples at the rate `other` that `count` at `rate` can last, with any drift.
 */
size_t converter_count_at(size_t count, double rate, double other);

/* [service] For the module's channels. `parameter` is blamed for a ratio that is too steep. */
bool converter_set_up(Converter *converter, DSPSetup *setup, ConverterShape shape,
                      const char *parameter);

/* [service] Gives the latency, the tail and the GPB. */
void converter_declare(const Converter *converter, DSPSetup *setup);

/* [run] Both take the haste: at once, with all past sound forgotten, or in a glide. */
void converter_restart(Converter *converter, double haste);
void converter_steer(Converter *converter, double haste);

/* [run] Plans `count` outputs, and returns how many more inputs they need. */
size_t converter_plan_outputs(Converter *converter, size_t count);

/* [run] Plans all the outputs that the inputs so far allow, and returns how many. */
size_t converter_plan_rest(Converter *converter);

/* [run] Where the caller must put `count` more inputs. */
Planes converter_add_inputs(Converter *converter, size_t count);

/* [run] Adds all of an input section. */
void converter_take_section(Converter *converter, const DSPFrame *frame, unsigned section);

/* [run] Makes the planned outputs. */
void converter_convert(Converter *converter, Planes out);

/* [run] The samples of an input or an output section. */
static inline Planes section_planes(const DSPFrame *frame, unsigned section)
{
    return (Planes){GetSectionAddress(frame, section),
                    frame->sections[section].stride / sizeof(float)};
}
