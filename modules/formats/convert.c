#include "common/drain.h"
#include "common/sections.h"
#include "packer.h"

typedef struct Settings {
    int32_t from, fifo_rate;
} Settings;

typedef struct Reader {
    Packer *packer;
    bool resamples;
    Converter converter;
    Drain drain;
} Reader;

enum {
    FRAME_NS = 4500,
    SAMPLE_NS = 6
};

static bool set_up(DSPSetup *setup)
{
    const Settings *settings = setup->settings;
    Reader *reader = setup->instance = DSPAllocate(setup, sizeof *reader);
    if (!reader)
        return false;
    size_t most = setup->scale;
    reader->resamples = settings->fifo_rate != 0 && settings->fifo_rate != setup->rate;
    if (reader->resamples) {
        most = converter_count_at(setup->scale, setup->rate, settings->fifo_rate);
        ConverterShape shape = {settings->fifo_rate, setup->rate, most, setup->scale, false};
        if (!converter_set_up(&reader->converter, setup, shape, "fifo_rate"))
            return false;
    }
    reader->packer = packer_new(setup, IN, (SampleFormat)settings->from, most);
    return reader->packer != NULL;
}

static bool design(DSPSetup *setup)
{
    const Reader *reader = setup->instance;
    if (reader->resamples) {
        converter_declare(&reader->converter, setup);
        setup->gpb_ns +=
            FRAME_NS + SAMPLE_NS * (double)(reader->converter.shape.most_inputs * setup->channels);
    }
    return true;
}

/* The filter's sums must stay finite, whatever floats come in. */
static void planes_limit(Planes planes, size_t channels, size_t count)
{
    const float most = 1e30F;
    for (size_t c = 0; c < channels; c++) {
        float *samples = planes.samples + c * planes.stride;
        for (size_t i = 0; i < count; i++) {
            float capped = samples[i] < most ? samples[i] : most;
            samples[i] = capped > -most ? capped : -most;
        }
    }
}

static void read_resampled(Reader *reader, DSPFrame *frame)
{
    Converter *converter = &reader->converter;
    if (frame->restart) {
        converter_restart(converter, 0);
        reader->drain = (Drain){0};
    }
    size_t count = converter_plan_outputs(converter, GetSectionSize(frame, OUT));
    Planes room = converter_add_inputs(converter, count);
    reader->drain.has_read |= packer_read(reader->packer, frame, IN, room, count) > 0;
    planes_limit(room, converter->channels, count);
    converter_convert(converter, section_planes(frame, OUT));
    drain_follow(&reader->drain, converter, frame, IN);
}

static void read_plain(const Reader *reader, DSPFrame *frame)
{
    packer_read(reader->packer, frame, IN, section_planes(frame, OUT), GetSectionSize(frame, OUT));
    if (packer_holds(reader->packer))
        FIFOLinger(frame, IN);
}

static void run(DSPFrame *frame)
{
    Reader *reader = frame->instance;
    if (reader->resamples)
        read_resampled(reader, frame);
    else
        read_plain(reader, frame);
}

static const DSPSectionDescriptor sections[] = {
    [IN] = {.name = "in",
            .kind = kdspInputFIFOSection,
            .type = kdspBytes,
            .length = 1,
            .flags = kdspScalable},
    [OUT] = DSP_OUTPUT("out"),
    DSP_END,
};

static const DSPParameterDescriptor parameters[] = {
    DSP_CHOICE(Settings, from, sample_format_names, SAMPLE_S16_LE, "The format of the bytes",
               .flags = kdspFixedParameter),
    DSP_INTEGER(Settings, fifo_rate, "Hz", 0, kdspMaxRate, 0,
                "The rate of the bytes; 0 is the module's own",
                .flags = kdspFixedParameter | kdspFIFORateParameter),
    DSP_END,
};

DSP_MODULE(.name = "convert", .summary = "Turns packed, interleaved samples from a FIFO into audio",
           .details =
               "A section is either a FIFO of bytes or a frame of audio, so the other direction is "
               "a module of its own, convert_out. s24le and s24be take three bytes, and s24_32le "
               "and s24_32be the low three of four. What the FIFO lacks is silence in every "
               "format, and so is a float that is not finite. A FIFO moves words of four bytes: if "
               "a frame is not a whole number of them, up to three samples are read early, and are "
               "lost if the task is stopped there. Another rate is converted with the filter of "
               "resample.",
           .sections = sections, .parameters = parameters, .settings_size = sizeof(Settings),
           .frame_ns = FRAME_NS, .sample_ns = SAMPLE_NS, .setup = set_up, .design = design,
           .run = run);
