#include "converter.h"

#include <rtm/modules/resample.h>

#include <math.h>

size_t converter_count_at(size_t count, double rate, double other)
{
    double most_drift = 1 / (1 - kdspResampleMaxPPM * 1e-6);
    return (size_t)ceil((double)count * other / rate * most_drift) + 1;
}

/* The delay is half the filter, rounded up to whole outputs. So the first output falls that long
 * before the first input, with silence held for its window, and no output ever needs an input from
 * later than its own moment. */
static void start_place(Converter *converter)
{
    Ratio ratio = converter->ratio;
    size_t cycle = converter->bank.cycle.length;
    size_t half = converter->bank.taps / 2;
    ManyTicks half_ticks = (ManyTicks)half * ratio.input_ticks;
    converter->delay = (uint32_t)((half_ticks + ratio.output_ticks - 1) / ratio.output_ticks);

    uint32_t early = converter->shape.trim ? 0 : converter->delay;
    ManyTicks early_ticks = (ManyTicks)early * ratio.output_ticks;
    size_t silence = (size_t)((early_ticks + ratio.input_ticks - 1) / ratio.input_ticks);
    converter->first_held = silence + half - 1;
    converter->first = (Position){
        .ticks = (uint64_t)((ManyTicks)silence * ratio.input_ticks - early_ticks),
        .turn = cycle ? (cycle - early % cycle) % cycle : 0,
        .on_cycle = cycle > 0,
    };
}

static bool buffers_allocate(Converter *converter, DSPSetup *setup)
{
    ConverterShape shape = converter->shape;
    size_t taps = converter->bank.taps;
    size_t most_held = taps + converter_count_at(1, shape.to, shape.from) + shape.most_inputs;
    size_t margin = converter->bank.cycle.length ? converter->bank.cycle.rows - taps : 0;
    size_t stride = most_held + 2 * margin;
    float *planes = DSPAllocate(setup, converter->channels * stride * sizeof(float));
    if (!planes)
        return false;
    converter->inputs = (Planes){planes + margin, stride};
    converter->margin = margin;
    converter->windows = DSPAllocate(setup, shape.most_outputs * sizeof(Window));
    converter->places = DSPAllocate(setup, shape.most_outputs * sizeof(uint64_t));
    converter->blended = DSPAllocate(setup, CONVERTER_BATCH * taps * sizeof(float));
    return converter->windows && converter->places && converter->blended;
}

bool converter_set_up(Converter *converter, DSPSetup *setup, ConverterShape shape,
                      const char *parameter)
{
    if (shape.from < 1 || shape.to < 1)
        return DSPRefuse(setup, parameter, "a rate must be at least 1 Hz, or 0 for the module's");
    if (shape.from > shape.to * CONVERTER_MOST_FALL)
        return DSPRefuse(setup, parameter,
                         "from %.0f Hz to %.0f Hz the rate falls more than %d times; convert it "
                         "in two steps",
                         shape.from, shape.to, CONVERTER_MOST_FALL);
    const Kernels *kernels = kernels_choose(setup);
    if (!kernels)
        return false;
    *converter = (Converter){.kernels = rate_kernels_for(kernels),
                             .shape = shape,
                             .channels = setup->channels,
                             .ratio = ratio_between(shape.from, shape.to)};
    if (!bank_design(&converter->bank, setup, converter->ratio))
        return false;
    start_place(converter);
    return buffers_allocate(converter, setup);
}

/* Mail can start a drift in any frame, so the estimate is always that of blended weights. */
void converter_declare(const Converter *converter, DSPSetup *setup)
{
    const double frame_ns = 10000; /* mostly to fetch weights that have left the caches */
    const double plan_ns = 12;
    const double move_ns = 1;
    ConverterShape shape = converter->shape;
    double channels = (double)converter->channels;
    double taps = (double)converter->bank.taps;
    double tap_ns = converter->kernels->blend_ns + channels * converter->kernels->weigh_ns;
    double moves = channels * (double)(shape.most_inputs + shape.most_outputs);
    /* On the cycle, a block that two frames share is worked out in both. */
    size_t outputs = shape.most_outputs + (converter->bank.cycle.length ? RATE_BLOCK : 0);
    setup->gpb_ns = frame_ns + (double)outputs * (plan_ns + taps * tap_ns) + moves * move_ns;
    setup->latency = shape.trim ? 0 : converter->delay;
    setup->tail = converter->delay;
}
