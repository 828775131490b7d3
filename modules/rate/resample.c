/* From a FIFO at any rate to frames at the module's. */
#include "common/drain.h"
#include "common/sections.h"
#include "steering.h"

#include <signal/rate/converter.h>

typedef struct Settings {
    double from, ppm;
    bool trim;
} Settings;

typedef struct Resampler {
    Converter converter;
    double ppm;
    float *interleaved;
    Drain drain;
} Resampler;

static bool set_up(DSPSetup *setup)
{
    const Settings *settings = setup->settings;
    double from = settings->from == 0 ? setup->rate : settings->from;
    ConverterShape shape = {.from = from,
                            .to = setup->rate,
                            .most_inputs = converter_count_at(setup->scale, setup->rate, from),
                            .most_outputs = setup->scale,
                            .trim = settings->trim};
    Resampler *resampler = DSPAllocate(setup, sizeof *resampler);
    if (!resampler || !converter_set_up(&resampler->converter, setup, shape, "from"))
        return false;
    size_t most_read = shape.most_inputs + (shape.trim ? resampler->converter.bank.taps / 2 : 0);
    resampler->interleaved = DSPAllocate(setup, most_read * setup->channels * sizeof(float));
    setup->sections[IN].length = (uint32_t)most_read;
    setup->instance = resampler;
    return resampler->interleaved != NULL;
}

static bool design(DSPSetup *setup)
{
    const Settings *settings = setup->settings;
    const Resampler *resampler = setup->instance;
    converter_declare(&resampler->converter, setup);
    return steering_design(setup, settings->ppm);
}

static inline void deinterleave(Planes to, const float *from, size_t channels, size_t count)
{
    for (size_t c = 0; c < channels; c++)
        for (size_t i = 0; i < count; i++)
            to.samples[c * to.stride + i] = from[i * channels + c];
}

static void inputs_read(DSPFrame *frame, Resampler *resampler, size_t count)
{
    size_t channels = resampler->converter.channels;
    Planes room = converter_add_inputs(&resampler->converter, count);
    float *read = channels == 1 ? room.samples : resampler->interleaved;
    resampler->drain.has_read |= FIFORead(frame, IN, read, count * channels * sizeof(float)) > 0;
    /* With a constant count of channels the loop is vectorised. */
    if (channels == 2)
        deinterleave(room, read, 2, count);
    else if (channels > 2)
        deinterleave(room, read, channels, count);
}

static void run(DSPFrame *frame)
{
    Resampler *resampler = frame->instance;
    Converter *converter = &resampler->converter;
    resampler->ppm = steering_follow(frame, resampler->ppm);
    double haste = resampler->ppm * 1e-6;
    if (frame->restart) {
        converter_restart(converter, haste);
        resampler->drain = (Drain){0};
    }
    converter_steer(converter, haste);

    inputs_read(frame, resampler, converter_plan_outputs(converter, GetSectionSize(frame, OUT)));
    converter_convert(converter, section_planes(frame, OUT));
    drain_follow(&resampler->drain, converter, frame, IN);
}

static const DSPSectionDescriptor sections[] = {
    [IN] = {.name = "in", .kind = kdspInputFIFOSection, .length = 1},
    [OUT] = DSP_OUTPUT("out"),
    DSP_END,
};

static const DSPParameterDescriptor parameters[] = {
    DSP_NUMBER(Settings, from, "Hz", 0, CONVERTER_MOST_RATE, 0,
               "The rate of the input; 0 is the module's own",
               .flags = kdspFixedParameter | kdspFIFORateParameter),
    DSP_NUMBER(Settings, ppm, "ppm", -kdspResampleMaxPPM, kdspResampleMaxPPM, 0,
               "How much faster than that the input is read"),
    DSP_BOOLEAN(Settings, trim, false, "Removes the delay, by reading ahead at the start",
                .flags = kdspFixedParameter),
    DSP_END,
};

DSP_MODULE(.name = "resample", .summary = "Converts a FIFO at any rate to the module's rate",
           .details = "It reads only what each frame needs, from the host or from a module at "
                      "another rate, and a real-time task runs on until the end of the stream has "
                      "been heard. The response is flat to 90.7% of half the lower rate, which is "
                      "20 kHz at 44.1 kHz, and THD+N is under -130 dB. The delay is a whole number "
                      "of output samples: about 48 at the input's rate going up, and 100 at the "
                      "output's going down. Equal rates pass unchanged until the first drift. A "
                      "new ppm glides in over 20 ms, and can also be sent as mail: see "
                      "<rtm/modules/resample.h>. For the other direction, use resample_to.",
           .mailbox = STEERING_MAILBOX, .sections = sections, .parameters = parameters,
           .settings_size = sizeof(Settings), .setup = set_up, .design = design, .run = run);
