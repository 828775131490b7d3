#include "converter.h"

#include <math.h>

/* How long an output lasts. */
typedef struct Stride {
    size_t inputs;
    uint64_t ticks;
} Stride;

void converter_restart(Converter *converter, double haste)
{
    ramp_jump(&converter->haste, haste);
    converter->next = converter->first;
    converter->next.on_cycle &= haste == 0;
    converter->held = converter->first_held;
    for (size_t c = 0; c < converter->channels; c++)
        memset(converter->inputs.samples + c * converter->inputs.stride, 0,
               converter->held * sizeof(float));
}

void converter_steer(Converter *converter, double haste)
{
    const double least_ramp_rate = 1000;
    ramp_aim(&converter->haste, haste, fmax(converter->shape.to, least_ramp_rate));
    converter->next.on_cycle &= haste == 0;
}

/* ---- Planning ---- */

static Stride stride_at(Ratio ratio, double haste)
{
    uint64_t ticks = ratio.output_ticks + (uint64_t)(int64_t)((double)ratio.output_ticks * haste);
    return (Stride){ticks / ratio.input_ticks, ticks % ratio.input_ticks};
}

static void position_advance(Position *position, Stride stride, uint64_t input_ticks)
{
    uint64_t ticks = position->ticks + stride.ticks;
    bool carries = ticks >= input_ticks;
    position->ticks = carries ? ticks - input_ticks : ticks;
    position->start += stride.inputs + carries;
}

/* Both plan up to `most` outputs whose windows start before `end`. */

static size_t plan_on_cycle(Converter *converter, size_t most, size_t end)
{
    const Ratio ratio = converter->ratio;
    const Bank bank = converter->bank;
    const Stride stride = stride_at(ratio, 0);
    Window *windows = converter->windows;
    Position next = converter->next;
    size_t count = 0;
    for (; count < most && next.start < end; count++) {
        windows[count] = (Window){bank.cycle + next.turn * bank.taps, next.start};
        next.turn = next.turn + 1 == ratio.cycle ? 0 : next.turn + 1;
        position_advance(&next, stride, ratio.input_ticks);
    }
    converter->next = next;
    return count;
}

static size_t plan_off_cycle(Converter *converter, size_t most, size_t end)
{
    const Ratio ratio = converter->ratio;
    Ramp haste = converter->haste;
    Stride stride = stride_at(ratio, haste.value);
    Position next = converter->next;
    size_t count = 0;
    for (; count < most && next.start < end; count++) {
        converter->windows[count].start = next.start;
        converter->places[count] = next.ticks;
        if (haste.left)
            stride = stride_at(ratio, ramp_next(&haste));
        position_advance(&next, stride, ratio.input_ticks);
    }
    converter->haste = haste;
    converter->next = next;
    return count;
}

static void plan(Converter *converter, size_t most, size_t end)
{
    converter->planned = converter->next.on_cycle ? plan_on_cycle(converter, most, end)
                                                  : plan_off_cycle(converter, most, end);
}

size_t converter_plan_outputs(Converter *converter, size_t count)
{
    plan(converter, count, SIZE_MAX);
    size_t needed = converter->windows[count - 1].start + converter->bank.taps;
    return needed > converter->held ? needed - converter->held : 0;
}

size_t converter_plan_rest(Converter *converter)
{
    size_t taps = converter->bank.taps;
    plan(converter, converter->shape.most_outputs,
         converter->held < taps ? 0 : converter->held - taps + 1);
    return converter->planned;
}

/* ---- Converting ---- */

Planes converter_add_inputs(Converter *converter, size_t count)
{
    Planes room = {converter->inputs.samples + converter->held, converter->inputs.stride};
    converter->held += count;
    return room;
}

/* Not weighed, which would lose negative zeros and denormals. */
static void convert_unchanged(const Converter *converter, Planes out)
{
    Planes in = converter->inputs;
    size_t centre = converter->bank.taps / 2 - 1;
    for (size_t c = 0; c < converter->channels; c++)
        memcpy(out.samples + c * out.stride, in.samples + c * in.stride + centre,
               converter->planned * sizeof(float));
}

static void batch_blend(const Converter *converter, size_t first, size_t count)
{
    const Bank *bank = &converter->bank;
    /* One tick more keeps the last place inside the last segment. */
    double segments_a_tick = (double)bank->segments / (double)(converter->ratio.input_ticks + 1);
    for (size_t i = 0; i < count; i++) {
        double place = (double)(int64_t)converter->places[first + i] * segments_a_tick;
        int segment = (int)place;
        float *weights = converter->blended + i * bank->taps;
        converter->kernels->blend(weights, bank->cubics + (size_t)segment * 4 * bank->taps,
                                  (float)(2 * (place - segment) - 1), bank->taps);
        converter->windows[first + i].weights = weights;
    }
}

static void batch_weigh(const Converter *converter, Planes out, size_t first, size_t count)
{
    converter->kernels->weigh((Planes){out.samples + first, out.stride}, converter->inputs,
                              converter->channels, converter->windows + first, count,
                              converter->bank.taps);
}

static void convert_off_cycle(const Converter *converter, Planes out)
{
    for (size_t first = 0; first < converter->planned; first += CONVERTER_BATCH) {
        size_t left = converter->planned - first;
        size_t count = left < CONVERTER_BATCH ? left : CONVERTER_BATCH;
        batch_blend(converter, first, count);
        batch_weigh(converter, out, first, count);
    }
}

static void inputs_drop_used(Converter *converter)
{
    size_t used = converter->next.start;
    converter->next.start = 0;
    converter->held -= used;
    for (size_t c = 0; used > 0 && c < converter->channels; c++) {
        float *samples = converter->inputs.samples + c * converter->inputs.stride;
        memmove(samples, samples + used, converter->held * sizeof *samples);
    }
}

void converter_convert(Converter *converter, Planes out)
{
    if (!converter->next.on_cycle)
        convert_off_cycle(converter, out);
    else if (converter->ratio.input_ticks == converter->ratio.output_ticks)
        convert_unchanged(converter, out);
    else
        batch_weigh(converter, out, 0, converter->planned);
    inputs_drop_used(converter);
}
