/* Any bytes give well-formed MIDI events, which padding does not change. The synthesizer plays them
 * at a bounded level, and a reset silences it. */
#include "target.h"

#include "midi/keyboard.h"
#include "midi/parser.h"

#include <math.h>

enum {
    VOICES = 3,
    FRAME = 4,
    FRAMES_TO_CUT = 16,
};

static bool is_same(DSPMIDIEvent a, DSPMIDIEvent b)
{
    return a.status == b.status && a.data[0] == b.data[0] && a.data[1] == b.data[1];
}

static void check_event(DSPMIDIEvent event)
{
    require(event.status >= 0x80 && event.status != kdspMIDIPadding, "%#x", event.status);
    require(event.data[0] < 0x80 && event.data[1] < 0x80 && !event.reserved, "%#x", event.status);
    require((event.status & 0xF0) != kdspMIDINoteOn || event.data[1] > 0, "a silent note-on");

    const uint8_t bytes[] = {event.status, event.data[0], event.data[1]};
    Parser fresh = {0};
    DSPMIDIEvent again = {0};
    size_t used = 0;
    while (used < sizeof bytes && !parser_take(&fresh, bytes[used], &again))
        used++;
    require(used < sizeof bytes && is_same(event, again), "%#x does not read back", event.status);
}

static void play_frame(Keyboard *keyboard)
{
    static const Contour brisk = {.attack_step = 0.3,
                                  .decay_pace = 0.2,
                                  .sustain = 0.5,
                                  .release_pace = 0.2,
                                  .cut_pace = 0.5,
                                  .rounding_pace = 0.5,
                                  .glide_pace = 0.3,
                                  .shortest = 6};
    static Waves waves;
    if (waves.steps[0] == 0)
        waves_draw(&waves, SHAPE_SINE, 440.0 / 8000, 12);
    float out[FRAME] = {0};
    for (Voice *voice = keyboard->voices; voice < keyboard->voices + VOICES; voice++)
        if (!voice_is_free(voice))
            voice_render(voice, &waves, &brisk, exp2(keyboard->controls[voice->note.channel].bend),
                         out, FRAME);
    for (size_t i = 0; i < FRAME; i++)
        require(fabsf(out[i]) <= VOICES * 1.001F, "%g", out[i]);
}

static void check_reset(Keyboard *keyboard)
{
    keyboard_take(keyboard, (DSPMIDIEvent){.status = kdspMIDIReset});
    for (size_t i = 0; i < FRAMES_TO_CUT; i++)
        play_frame(keyboard);
    for (size_t i = 0; i < VOICES; i++)
        require(voice_is_free(&keyboard->voices[i]), "voice %zu is stuck", i);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    Parser plain = {0};
    Parser padded = {0};
    Keyboard keyboard = {.count = VOICES};
    for (size_t i = 0; i < size; i++) {
        DSPMIDIEvent event;
        DSPMIDIEvent twin;
        require(!parser_take(&padded, kdspMIDIPadding, &twin), "padding is an event");
        bool whole = parser_take(&plain, data[i], &event);
        require(parser_take(&padded, data[i], &twin) == whole && (!whole || is_same(event, twin)),
                "padding changes byte %zu", i);
        if (whole) {
            check_event(event);
            keyboard_take(&keyboard, event);
            play_frame(&keyboard);
        }
    }
    /* A module of the user's may give the synthesizer what no parser would. */
    for (size_t i = 0; i + 3 <= size; i += 3)
        keyboard_take(&keyboard, (DSPMIDIEvent){data[i], {data[i + 1], data[i + 2]}, 0});
    play_frame(&keyboard);
    check_reset(&keyboard);
    return 0;
}
