/* One note at a time: an oscillator and its envelope. All is [run], and all zeros is a free voice.
 */
#pragma once

#include <stdbool.h>
#include <stddef.h>

#include "waves.h"

/* An envelope that has fallen this far, 80 dB, has ended. */
#define INAUDIBLE 1e-4

/* What keeps a note sounding, from the least claim on its voice to the most. */
typedef enum Hold {
    HELD_BY_NOTHING,
    HELD_BY_PEDAL,
    HELD_BY_KEY,
} Hold;

typedef struct Note {
    uint8_t channel, key, velocity;
    Hold hold;
    uint64_t serial; /* a later note's is higher */
} Note;

/* Each pace is the share of the way that is left which is covered in one sample. */
typedef struct Contour {
    double attack_step;
    double decay_pace, sustain, release_pace;
    double cut_pace;
    double rounding_pace, glide_pace;
    size_t shortest; /* samples for which even the briefest note is held */
} Contour;

typedef enum EnvelopeState {
    ENVELOPE_SILENT,
    ENVELOPE_ATTACK,
    ENVELOPE_DECAY,
    ENVELOPE_RELEASE,
    ENVELOPE_CUT,
} EnvelopeState;

typedef struct Envelope {
    EnvelopeState state;
    size_t age;
    double level;
    double rounded, value; /* `level` through one low-pass filter, and through a second */
} Envelope;

typedef struct Voice {
    Note note;
    bool waiting; /* `note` starts when the last one has been cut */

    Envelope envelope;
    const Cycle *cycle;
    uint32_t phase;
    double step, wanted_step; /* of the phase: the first glides to the second */
    double loudness;
} Voice;

static inline bool voice_is_free(const Voice *voice)
{
    return voice->envelope.state == ENVELOPE_SILENT && !voice->waiting;
}

/* Fades out what is sounding, in a few milliseconds. */
void voice_cut(Voice *voice);

/* The same, and then plays `note`. */
void voice_assign(Voice *voice, Note note);

/* Adds to `out`. `bend` multiplies the pitch of the voice's note. */
void voice_render(Voice *voice, const Waves *waves, const Contour *contour, double bend, float *out,
                  size_t length);
