#include "listener.h"

#include <rtm/modules/meter.h>

/* The largest 16-bit sample, so that a recording that was clipped counts on both sides. */
#define CLIP_LEVEL (32767.0F / 32768)

enum {
    LEVELS = OUT + 1
};

_Static_assert(sizeof(DSPMeterMessage) <= kdspMaxMessageSize, "a message must fit");

typedef struct Settings {
    double interval_ms;
    bool messages;
} Settings;

typedef struct Design {
    uint64_t interval;
    bool messages;
} Design;

typedef struct Tally {
    double energy;
    float peak;
    uint64_t clips;
} Tally;

typedef struct Meter {
    uint64_t position, elapsed; /* samples since the start, and since the last reading */
    Tally tallies[kdspMaxChannels];
} Meter;

static void tally_add(Tally *tally, const float *in, size_t length)
{
    Tally sum = *tally;
    for (size_t i = 0; i < length; i++) {
        float size = fabsf(in[i]);
        sum.energy += (double)size * size;
        sum.peak = size > sum.peak ? size : sum.peak;
        sum.clips += size >= CLIP_LEVEL;
    }
    *tally = sum;
}

static void meter_listen(Meter *meter, const DSPFrame *frame, size_t start, size_t end)
{
    for (size_t c = 0; c < GetSectionChannels(frame, IN); c++)
        tally_add(&meter->tallies[c], channel_from(frame, IN, c, start), end - start);
    meter->position += end - start;
    meter->elapsed += end - start;
}

/* Starts the next interval. */
static void meter_take(Meter *meter, DSPMeterReading *reading, size_t channels)
{
    reading->position = meter->position;
    reading->channels = (uint32_t)channels;
    for (size_t c = 0; c < channels; c++) {
        Tally *tally = &meter->tallies[c];
        float rms = (float)sqrt(tally->energy / (double)meter->elapsed);
        reading->levels[c] = (DSPMeterLevel){tally->peak, rms, tally->clips};
        *tally = (Tally){.clips = tally->clips};
    }
    meter->elapsed = 0;
}

static void reading_send(const DSPMeterReading *reading, size_t channels, DSPFrame *frame)
{
    for (size_t first = 0; first < channels; first += kdspMeterMessageLevels) {
        size_t left = channels - first;
        size_t count = left < kdspMeterMessageLevels ? left : kdspMeterMessageLevels;
        DSPMeterMessage message = {.position = reading->position,
                                   .channels = (uint16_t)channels,
                                   .first = (uint16_t)first,
                                   .count = (uint16_t)count};
        size_t bytes = count * sizeof(DSPMeterLevel);
        memcpy(message.levels, reading->levels + first, bytes);
        SendHostMessage(frame, &message, offsetof(DSPMeterMessage, levels) + bytes);
    }
}

static void meter_report(Meter *meter, DSPFrame *frame)
{
    const Design *design = frame->design;
    DSPMeterShared *shared = GetSectionAddress(frame, LEVELS);
    size_t channels = GetSectionChannels(frame, IN);

    DSPSequenceBeginWrite(&shared->sequence);
    meter_take(meter, &shared->reading, channels);
    DSPSequenceEndWrite(&shared->sequence);
    if (design->messages)
        reading_send(&shared->reading, channels, frame);
}

static void run(DSPFrame *frame)
{
    const Design *design = frame->design;
    Meter *meter = frame->instance;
    if (frame->restart)
        *meter = (Meter){0};

    size_t length = GetSectionSize(frame, IN);
    uint64_t due = listener_due(design->interval, meter->elapsed);
    meter_listen(meter, frame, 0, due < length ? due : length);
    if (due <= length) {
        meter_report(meter, frame);
        meter_listen(meter, frame, due, length);
    }
    input_pass(frame, 0);
}

static bool set_up(DSPSetup *setup)
{
    setup->instance = DSPAllocate(setup, sizeof(Meter));
    return setup->instance != NULL;
}

static bool design(DSPSetup *setup)
{
    const Settings *settings = setup->settings;
    Design *made = DSPAllocate(setup, sizeof *made);
    if (!made)
        return false;
    *made = (Design){listener_interval(setup, settings->interval_ms), settings->messages};
    setup->design = made;

    const double report_channel_ns = 150;
    setup->gpb_ns += report_channel_ns * setup->channels;
    return true;
}

static const DSPSectionDescriptor sections[] = {
    [IN] = DSP_INPUT("in"),
    [OUT] = DSP_IN_PLACE_OUTPUT("out"),
    [LEVELS] = DSP_SHARED("levels", DSPMeterShared),
    DSP_END,
};

static const DSPParameterDescriptor parameters[] = {
    DSP_NUMBER(Settings, interval_ms, "ms", 1, 60000, 100,
               "The time that each reading covers, and a frame at least",
               .flags = kdspLogarithmicParameter),
    DSP_BOOLEAN(Settings, messages, true, "Sends each reading to the task's owner"),
    DSP_END,
};

DSP_MODULE(.name = "meter", .summary = "Measures each channel's peak and RMS, and counts clips",
           .details =
               "The audio passes unchanged. Each reading goes out in messages, and the newest is "
               "kept in the shared section levels; rtm/modules/meter.h describes both. A sample "
               "counts as clipped from 32767/32768 of full scale, on either side.",
           .sections = sections, .parameters = parameters, .settings_size = sizeof(Settings),
           .frame_ns = 2800, .sample_ns = 2, .setup = set_up, .design = design, .run = run);
