#include "common/control.h"
#include "keyboard.h"

#include <string.h>

/* Time constants, in milliseconds. */
#define CUT_MS 0.5
#define ROUNDING_MS 0.4
#define GLIDE_MS 2.0

#define SHORTEST_NOTE_MS 5.0
#define TIME_CONSTANTS_IN_60_DB (3 * M_LN10)

enum {
    EVENTS,
    OUT
};

typedef struct Settings {
    int32_t wave, voices, channel;
    double db;
    double attack_ms, decay_ms, sustain, release_ms;
    double tuning, bend;
} Settings;

typedef struct Design {
    Contour contour;
    double peak;
} Design;

typedef struct Synth {
    const Settings *fixed;
    Keyboard keyboard;
    Ramp peak;
    Waves waves;
} Synth;

static bool set_up(DSPSetup *setup)
{
    const Settings *settings = setup->settings;
    Synth *synth = DSPAllocate(setup, sizeof *synth);
    if (!synth)
        return false;
    synth->fixed = settings;
    waves_draw(&synth->waves, (Shape)settings->wave, settings->tuning / setup->rate,
               settings->bend);
    setup->instance = synth;
    return true;
}

static Contour contour_of(const Settings *settings, double rate)
{
    return (Contour){
        .attack_step = 1000 / (settings->attack_ms * rate),
        .decay_pace = control_pace(settings->decay_ms / TIME_CONSTANTS_IN_60_DB, rate),
        .sustain = settings->sustain,
        .release_pace = control_pace(settings->release_ms / TIME_CONSTANTS_IN_60_DB, rate),
        .cut_pace = control_pace(CUT_MS, rate),
        .rounding_pace = control_pace(ROUNDING_MS, rate),
        .glide_pace = control_pace(GLIDE_MS, rate),
        .shortest = (size_t)(SHORTEST_NOTE_MS * rate / 1000),
    };
}

static bool design(DSPSetup *setup)
{
    const Settings *settings = setup->settings;
    Design *patch = DSPAllocate(setup, sizeof *patch);
    if (!patch)
        return false;
    patch->contour = contour_of(settings, setup->rate);
    patch->peak = pow(10, settings->db / 20);
    setup->design = patch;

    double fall = -log(INAUDIBLE) / fmin(patch->contour.release_pace, patch->contour.cut_pace);
    setup->tail = (uint32_t)fall + 2 * (uint32_t)patch->contour.shortest;

    /* The costliest frame has every voice sounding, and is full of note-ons, each of which looks
     * at every voice. */
    const double voice_sample_ns = 10;
    const double voice_event_ns = 4;
    const double level_sample_ns = 12;
    double voice_ns = voice_sample_ns * setup->scale + voice_event_ns * kdspMIDIMaxEvents;
    setup->gpb_ns += settings->voices * voice_ns + level_sample_ns * setup->scale;
    return true;
}

static bool listens_to(const Synth *synth, DSPMIDIEvent event)
{
    int32_t wanted = synth->fixed->channel;
    return wanted == 0 || event.status >= kdspMIDISystem || (event.status & 0x0F) + 1 == wanted;
}

static void take_events(Synth *synth, const DSPMIDIEvents *events)
{
    for (size_t i = 0; i < events->count && i < kdspMIDIMaxEvents; i++)
        if (listens_to(synth, events->items[i]))
            keyboard_take(&synth->keyboard, events->items[i]);
}

static void sum_voices(Synth *synth, const Contour *contour, float *out, size_t length)
{
    Keyboard *keyboard = &synth->keyboard;
    memset(out, 0, length * sizeof *out);
    for (Voice *voice = keyboard->voices; voice < keyboard->voices + keyboard->count; voice++) {
        double semitones = keyboard->controls[voice->note.channel].bend * synth->fixed->bend;
        if (!voice_is_free(voice))
            voice_render(voice, &synth->waves, contour, exp2(semitones / 12), out, length);
    }
}

static void run(DSPFrame *frame)
{
    Synth *synth = frame->instance;
    const Design *patch = frame->design;
    size_t length = GetSectionSize(frame, OUT);
    float *first = GetChannelAddress(frame, OUT, 0);

    if (frame->restart)
        synth->keyboard = (Keyboard){.count = (size_t)synth->fixed->voices};
    take_events(synth, GetSectionAddress(frame, EVENTS));
    sum_voices(synth, &patch->contour, first, length);
    control_follow(&synth->peak, patch->peak, frame);
    for (size_t i = 0; i < length; i++)
        first[i] *= (float)ramp_next(&synth->peak);
    for (size_t c = 1; c < GetSectionChannels(frame, OUT); c++)
        memcpy(GetChannelAddress(frame, OUT, c), first, length * sizeof *first);
}

static const DSPSectionDescriptor sections[] = {
    [EVENTS] = {.name = "events",
                .kind = kdspInputSection,
                .type = kdspBytes,
                .channels = 1,
                .length = sizeof(DSPMIDIEvents),
                .flags = kdspLoad | kdspStatic | kdspBankB},
    [OUT] = DSP_OUTPUT("out"),
    DSP_END,
};

static const char *const shapes[] = {
    [SHAPE_SINE] = "sine",
    [SHAPE_TRIANGLE] = "triangle",
    [SHAPE_SAW] = "saw",
    [SHAPE_SQUARE] = "square",
    NULL,
};

static const DSPParameterDescriptor parameters[] = {
    DSP_CHOICE(Settings, wave, shapes, SHAPE_SAW, "Waveform", .flags = kdspFixedParameter),
    DSP_INTEGER(Settings, voices, NULL, 1, MAX_VOICES, 16, "How many notes can sound at once",
                .flags = kdspFixedParameter),
    DSP_INTEGER(Settings, channel, NULL, 0, MIDI_CHANNELS, 0, "The MIDI channel to play; 0 for all",
                .flags = kdspFixedParameter),
    DSP_NUMBER(Settings, db, "dB", -144, 0, -20, "Peak level of one note at full velocity"),
    DSP_NUMBER(Settings, attack_ms, "ms", 1, 10000, 5, "Time to rise to the peak",
               .flags = kdspLogarithmicParameter),
    DSP_NUMBER(Settings, decay_ms, "ms", 5, 30000, 1000,
               "Time to come 60 dB nearer to the sustain level", .flags = kdspLogarithmicParameter),
    DSP_NUMBER(Settings, sustain, NULL, 0, 1, 0.5, "Level of a held note, as a share of its peak"),
    DSP_NUMBER(Settings, release_ms, "ms", 5, 30000, 300, "Time to fall by 60 dB once let go",
               .flags = kdspLogarithmicParameter),
    DSP_NUMBER(Settings, tuning, "Hz", 220, 880, 440, "Pitch of key 69, the A above middle C",
               .flags = kdspFixedParameter),
    DSP_NUMBER(Settings, bend, "semitones", 0, 12, 2, "Reach of the pitch wheel, each way",
               .flags = kdspFixedParameter),
    DSP_END,
};

DSP_MODULE(.name = "synth", .summary = "Plays MIDI events on a small polyphonic synthesizer",
           .details = "Connect the events of the midi module to it; they take effect at the start "
                      "of the frame. It follows notes, the sustain pedal, the pitch wheel, and the "
                      "messages that end all notes or reset. Level goes with the square of "
                      "velocity. Harmonics that could pass half the rate are left out, so a key "
                      "that is too high for the rate is silent. With no voice free, a new note "
                      "takes the oldest that was let go, or else the oldest that is held, after "
                      "fading it out for about 6 ms. Every channel gets the same sound.",
           .sections = sections, .parameters = parameters, .settings_size = sizeof(Settings),
           .frame_ns = 5000, .sample_ns = 0.2, .setup = set_up, .design = design, .run = run);
