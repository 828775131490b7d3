#include "keyboard.h"

enum {
    SUSTAIN_PEDAL = 64,
    ALL_SOUND_OFF = 120,
    RESET_CONTROLLERS = 121,
    ALL_NOTES_OFF = 123, /* the changes of mode, which follow it, do the same */
};

enum {
    PEDAL_DOWN = 64,
    BEND_CENTRE = 8192,
    ANY_KEY = -1,
};

/* Every note of that channel and key that is held by `from` is held by `to` from now on. */
static void hand_over(Keyboard *keyboard, uint8_t channel, int key, Hold from, Hold to)
{
    for (size_t i = 0; i < keyboard->count; i++) {
        Note *note = &keyboard->voices[i].note;
        if ((key == ANY_KEY || note->key == key) && note->channel == channel && note->hold == from)
            note->hold = to;
    }
}

static void lift(Keyboard *keyboard, uint8_t channel, int key)
{
    Hold rest = keyboard->controls[channel].pedal ? HELD_BY_PEDAL : HELD_BY_NOTHING;
    hand_over(keyboard, channel, key, HELD_BY_KEY, rest);
}

static bool matters_less(const Note *a, const Note *b)
{
    return a->hold != b->hold ? a->hold < b->hold : a->serial < b->serial;
}

static Voice *choose_voice(Keyboard *keyboard)
{
    Voice *least = keyboard->voices;
    for (Voice *voice = least; voice < keyboard->voices + keyboard->count; voice++) {
        if (voice_is_free(voice))
            return voice;
        if (matters_less(&voice->note, &least->note))
            least = voice;
    }
    return least;
}

/* A key that is struck again lets go of its last note, so that notes cannot pile up on it. */
static void strike(Keyboard *keyboard, uint8_t channel, uint8_t key, uint8_t velocity)
{
    for (size_t i = 0; i < keyboard->count; i++) {
        Note *last = &keyboard->voices[i].note;
        if (last->key == key && last->channel == channel)
            last->hold = HELD_BY_NOTHING;
    }
    Note note = {channel, key, velocity, HELD_BY_KEY, ++keyboard->notes_played};
    voice_assign(choose_voice(keyboard), note);
}

static void move_pedal(Keyboard *keyboard, uint8_t channel, bool down)
{
    keyboard->controls[channel].pedal = down;
    if (!down)
        hand_over(keyboard, channel, ANY_KEY, HELD_BY_PEDAL, HELD_BY_NOTHING);
}

static void silence(Keyboard *keyboard, uint8_t channel)
{
    for (size_t i = 0; i < keyboard->count; i++)
        if (keyboard->voices[i].note.channel == channel)
            voice_cut(&keyboard->voices[i]);
}

static void control(Keyboard *keyboard, uint8_t channel, uint8_t controller, uint8_t value)
{
    if (controller == SUSTAIN_PEDAL) {
        move_pedal(keyboard, channel, value >= PEDAL_DOWN);
    } else if (controller == ALL_SOUND_OFF) {
        silence(keyboard, channel);
    } else if (controller == RESET_CONTROLLERS) {
        move_pedal(keyboard, channel, false);
        keyboard->controls[channel].bend = 0;
    } else if (controller >= ALL_NOTES_OFF) {
        lift(keyboard, channel, ANY_KEY);
    }
}

static void reset(Keyboard *keyboard)
{
    for (size_t i = 0; i < keyboard->count; i++)
        voice_cut(&keyboard->voices[i]);
    for (size_t channel = 0; channel < MIDI_CHANNELS; channel++)
        keyboard->controls[channel] = (Controls){0};
}

void keyboard_take(Keyboard *keyboard, DSPMIDIEvent event)
{
    int kind = event.status & 0xF0;
    uint8_t channel = event.status & 0x0F;
    uint8_t first = event.data[0] & 0x7F;
    uint8_t second = event.data[1] & 0x7F;

    if (kind == kdspMIDINoteOn && second > 0)
        strike(keyboard, channel, first, second);
    else if (kind == kdspMIDINoteOn || kind == kdspMIDINoteOff)
        lift(keyboard, channel, first);
    else if (kind == kdspMIDIControl)
        control(keyboard, channel, first, second);
    else if (kind == kdspMIDIPitchBend)
        keyboard->controls[channel].bend = (double)(second << 7 | first) / BEND_CENTRE - 1;
    else if (event.status == kdspMIDIReset)
        reset(keyboard);
}
