/* What MIDI events do to a fixed set of voices. All is [run]. */
#pragma once

#include <rtm/modules/midi.h>

#include "voice.h"

enum {
    MAX_VOICES = 64,
    MIDI_CHANNELS = 16,
};

typedef struct Controls {
    double bend; /* from -1 to just under 1 */
    bool pedal;
} Controls;

/* All zeros, but for `count`, is a keyboard at rest. */
typedef struct Keyboard {
    size_t count;
    Voice voices[MAX_VOICES];
    Controls controls[MIDI_CHANNELS];
    uint64_t notes_played;
} Keyboard;

/* Any event is safe, even one that no parser would give. */
void keyboard_take(Keyboard *keyboard, DSPMIDIEvent event);
