/* From frames at the module's rate to a FIFO at any. */
#include "common/sections.h"
#include "steering.h"

#include <signal/rate/converter.h>

typedef struct Settings {
    double to, ppm;
    bool trim;
} Settings;

typedef struct Resampler {
    Converter converter;
    double ppm;
    Planes outputs;
    float *interleaved;
} Resampler;

static bool set_up(DSPSetup *setup)
{
    const Settings *settings = setup->settings;
    double to = settings->to == 0 ? setup->rate : settings->to;
    ConverterShape shape = {.from = setup->rate,
                            .to = to,
                            .most_inputs = setup->scale,
                            .most_outputs = converter_count_at(setup->scale, setup->rate, to),
                            .trim = settings->trim};
    Resampler *resampler = DSPAllocate(setup, sizeof *resampler);
    if (!resampler || !converter_set_up(&resampler->converter, setup, shape, "to"))
        return false;
    size_t bytes = shape.most_outputs * setup->channels * sizeof(float);
    resampler->outputs = (Planes){DSPAllocate(setup, bytes), shape.most_outputs};
    resampler->interleaved = DSPAllocate(setup, bytes);
    setup->sections[OUT].length = (uint32_t)shape.most_outputs;
    setup->instance = resampler;
    return resampler->outputs.samples && resampler->interleaved;
}

static bool design(DSPSetup *setup)
{
    const Settings *settings = setup->settings;
    const Resampler *resampler = setup->instance;
    converter_declare(&resampler->converter, setup);
    return steering_design(setup, settings->ppm);
}

static void outputs_write(DSPFrame *frame, const Resampler *resampler, size_t count)
{
    size_t channels = resampler->converter.channels;
    Planes outputs = resampler->outputs;
    for (size_t c = 0; c < channels; c++)
        for (size_t i = 0; i < count; i++)
            resampler->interleaved[i * channels + c] = outputs.samples[c * outputs.stride + i];
    FIFOWrite(frame, OUT, resampler->interleaved, count * channels * sizeof(float));
}

static void run(DSPFrame *frame)
{
    Resampler *resampler = frame->instance;
    Converter *converter = &resampler->converter;
    resampler->ppm = steering_follow(frame, resampler->ppm);
    double haste = 1 / (1 + resampler->ppm * 1e-6) - 1;
    if (frame->restart)
        converter_restart(converter, haste);
    converter_steer(converter, haste);

    converter_take_section(converter, frame, IN);
    size_t count = converter_plan_rest(converter);
    converter_convert(converter, resampler->outputs);
    outputs_write(frame, resampler, count);
}

static const DSPSectionDescriptor sections[] = {
    [IN] = DSP_INPUT("in"),
    [OUT] = {.name = "out", .kind = kdspOutputFIFOSection, .length = 1},
    DSP_END,
};

static const DSPParameterDescriptor parameters[] = {
    DSP_NUMBER(Settings, to, "Hz", 0, CONVERTER_MOST_RATE, 0,
               "The rate of the output; 0 is the module's own",
               .flags = kdspFixedParameter | kdspFIFORateParameter),
    DSP_NUMBER(Settings, ppm, "ppm", -kdspResampleMaxPPM, kdspResampleMaxPPM, 0,
               "How much faster than that the output is written"),
    DSP_BOOLEAN(Settings, trim, false, "Removes the delay, by writing less at the start",
                .flags = kdspFixedParameter),
    DSP_END,
};

DSP_MODULE(.name = "resample_to", .summary = "Converts the module's rate to a FIFO at any rate",
           .details = "The twin of resample, for recording: it takes a frame, and writes as many "
                      "samples as that makes, for the host or for a module at another rate. The "
                      "filter and the steering are the same. Its latency and tail are counted in "
                      "samples of the output.",
           .mailbox = STEERING_MAILBOX, .sections = sections, .parameters = parameters,
           .settings_size = sizeof(Settings), .setup = set_up, .design = design, .run = run);
