#include "common/sections.h"
#include "packer.h"

enum {
    FRAME_NS = 2500,
    SAMPLE_NS = 7
};

typedef struct Settings {
    int32_t to, fifo_rate;
} Settings;

typedef struct Writer {
    Packer *packer;
    Planes resampled; /* none at the module's own rate */
    Converter converter;
} Writer;

static bool resampling_set_up(Writer *writer, DSPSetup *setup, double rate)
{
    size_t most = converter_count_at(setup->scale, setup->rate, rate);
    ConverterShape shape = {setup->rate, rate, setup->scale, most, false};
    if (!converter_set_up(&writer->converter, setup, shape, "fifo_rate"))
        return false;
    writer->resampled = (Planes){DSPAllocate(setup, most * setup->channels * sizeof(float)), most};
    return writer->resampled.samples != NULL;
}

static bool set_up(DSPSetup *setup)
{
    const Settings *settings = setup->settings;
    Writer *writer = setup->instance = DSPAllocate(setup, sizeof *writer);
    bool resamples = settings->fifo_rate != 0 && settings->fifo_rate != setup->rate;
    if (!writer || (resamples && !resampling_set_up(writer, setup, settings->fifo_rate)))
        return false;
    writer->packer = packer_new(setup, OUT, (SampleFormat)settings->to,
                                resamples ? writer->resampled.stride : setup->scale);
    return writer->packer != NULL;
}

static bool design(DSPSetup *setup)
{
    const Writer *writer = setup->instance;
    if (!writer->resampled.samples)
        return true;
    ConverterShape shape = writer->converter.shape;
    converter_declare(&writer->converter, setup);
    setup->gpb_ns += FRAME_NS + SAMPLE_NS * (double)(shape.most_outputs * setup->channels);

    return true;
}

static void write_resampled(Writer *writer, DSPFrame *frame)
{
    Converter *converter = &writer->converter;
    if (frame->restart)
        converter_restart(converter, 0);
    converter_take_section(converter, frame, IN);
    size_t count = converter_plan_rest(converter);
    converter_convert(converter, writer->resampled);
    packer_write(writer->packer, frame, OUT, writer->resampled, count);
}

static void run(DSPFrame *frame)
{
    Writer *writer = frame->instance;
    if (writer->resampled.samples)
        write_resampled(writer, frame);
    else
        packer_write(writer->packer, frame, OUT, section_planes(frame, IN),
                     GetSectionSize(frame, IN));
}

static const DSPSectionDescriptor sections[] = {
    [IN] = DSP_INPUT("in"),
    [OUT] = {.name = "out",
             .kind = kdspOutputFIFOSection,
             .type = kdspBytes,
             .length = 1,
             .flags = kdspScalable},
    DSP_END,
};

static const DSPParameterDescriptor parameters[] = {
    DSP_CHOICE(Settings, to, sample_format_names, SAMPLE_S16_LE, "The format of the bytes",
               .flags = kdspFixedParameter),
    DSP_INTEGER(Settings, fifo_rate, "Hz", 0, kdspMaxRate, 0,
                "The rate of the bytes; 0 is the module's own",
                .flags = kdspFixedParameter | kdspFIFORateParameter),
    DSP_END,
};

DSP_MODULE(.name = "convert_out",
           .summary = "Turns audio into packed, interleaved samples in a FIFO",
           .details =
               "The reverse of convert, with the same formats and rates. Integers are rounded to "
               "the nearest and clipped, with no dither; mu-law and A-law follow the steps of "
               "G.711; floats are not clipped. A FIFO moves words of four bytes: if a frame is not "
               "a whole number of them, up to three samples wait for the next, and are lost if the "
               "task stops there.",
           .sections = sections, .parameters = parameters, .settings_size = sizeof(Settings),
           .frame_ns = FRAME_NS, .sample_ns = SAMPLE_NS, .setup = set_up, .design = design,
           .run = run);
