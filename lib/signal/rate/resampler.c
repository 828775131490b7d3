#include "resampler.h"

#include "converter.h"

#include <stdlib.h>

enum {
    ALIGNMENT = 64
};

struct Resampler {
    DSPSetup setup;    /* first, so that its calls can find the rest */
    void *allocations; /* each begins with a pointer to the one before */
    Converter converter;
    Planes outputs;
    size_t wanted; /* inputs, for the planned outputs */
};

static void *allocate(DSPSetup *setup, size_t bytes)
{
    Resampler *resampler = (Resampler *)setup;
    size_t whole = (bytes / ALIGNMENT + 2) * ALIGNMENT;
    char *memory = aligned_alloc(ALIGNMENT, whole);
    if (!memory)
        return NULL;
    /* Unlike calloc, this touches the pages before a real-time thread does. */
    explicit_bzero(memory, whole);
    *(void **)memory = resampler->allocations;
    resampler->allocations = memory;
    return memory + ALIGNMENT;
}

static void refuse(DSPSetup *setup, const char *parameter, const char *format, va_list arguments)
{
    (void)setup, (void)parameter, (void)format, (void)arguments;
}

size_t resampler_count_at(size_t count, double rate, double other)
{
    return converter_count_at(count, rate, other);
}

Resampler *resampler_new(double from, double to, uint32_t channels, size_t most_inputs,
                         size_t most_outputs)
{
    static const DSPSetupCalls calls = {.allocate = allocate, .refuse = refuse};
    Resampler *resampler = calloc(1, sizeof *resampler);
    if (!resampler)
        return NULL;
    DSPSetup *setup = &resampler->setup;
    *setup = (DSPSetup){.calls = &calls, .channels = channels};
    ConverterShape shape = {from, to, most_inputs, most_outputs, .trim = false};
    resampler->outputs =
        (Planes){allocate(setup, most_outputs * channels * sizeof(float)), most_outputs};
    if (!resampler->outputs.samples ||
        !converter_set_up(&resampler->converter, setup, shape, NULL)) {
        resampler_free(resampler);
        return NULL;
    }
    converter_restart(&resampler->converter, 0);
    return resampler;
}

void resampler_free(Resampler *resampler)
{
    while (resampler && resampler->allocations) {
        void *last = resampler->allocations;
        resampler->allocations = *(void **)last;
        free(last);
    }
    free(resampler);
}

void resampler_restart(Resampler *resampler)
{
    converter_restart(&resampler->converter, resampler->converter.haste.target);
}

void resampler_steer(Resampler *resampler, double ppm)
{
    converter_steer(&resampler->converter, ppm * 1e-6);
}

uint32_t resampler_delay(const Resampler *resampler)
{
    return resampler->converter.delay;
}

double resampler_lead(const Resampler *resampler)
{
    const Converter *converter = &resampler->converter;
    double centre = (double)converter->bank.taps / 2 - 1;
    double place = (double)converter->next.ticks / (double)converter->ratio.input_ticks;
    return (double)converter->held - ((double)converter->next.start + centre + place);
}

static void inputs_take(Converter *converter, const float *inputs, size_t count)
{
    Planes room = converter_add_inputs(converter, count);
    for (size_t c = 0; c < converter->channels; c++)
        for (size_t i = 0; i < count; i++)
            room.samples[c * room.stride + i] = inputs[i * converter->channels + c];
}

static void outputs_give(Resampler *resampler, float *outputs)
{
    Converter *converter = &resampler->converter;
    Planes made = resampler->outputs;
    converter_convert(converter, made);
    for (size_t c = 0; c < converter->channels; c++)
        for (size_t i = 0; i < converter->planned; i++)
            outputs[i * converter->channels + c] = made.samples[c * made.stride + i];
}

size_t resampler_push(Resampler *resampler, const float *inputs, size_t count, float *outputs)
{
    inputs_take(&resampler->converter, inputs, count);
    size_t made = converter_plan_rest(&resampler->converter);
    outputs_give(resampler, outputs);
    return made;
}

size_t resampler_plan(Resampler *resampler, size_t outputs)
{
    resampler->wanted = converter_plan_outputs(&resampler->converter, outputs);
    return resampler->wanted;
}

void resampler_pull(Resampler *resampler, const float *inputs, float *outputs)
{
    inputs_take(&resampler->converter, inputs, resampler->wanted);
    outputs_give(resampler, outputs);
}
