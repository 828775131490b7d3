#include "voice.h"

void voice_cut(Voice *voice)
{
    voice->waiting = false;
    voice->note.hold = HELD_BY_NOTHING;
    if (voice->envelope.state != ENVELOPE_SILENT)
        voice->envelope.state = ENVELOPE_CUT;
}

void voice_assign(Voice *voice, Note note)
{
    voice_cut(voice);
    voice->note = note;
    voice->waiting = true;
}

static double approach(double value, double target, double pace)
{
    return (1 - pace) * value + pace * target;
}

static double next_level(const Envelope *envelope, const Contour *contour)
{
    switch (envelope->state) {
    case ENVELOPE_ATTACK:
        return envelope->level + contour->attack_step;
    case ENVELOPE_DECAY:
        return approach(envelope->level, contour->sustain, contour->decay_pace);
    case ENVELOPE_RELEASE:
        return approach(envelope->level, 0, contour->release_pace);
    default:
        return approach(envelope->level, 0, contour->cut_pace);
    }
}

static double envelope_next(Envelope *envelope, const Contour *contour, bool held)
{
    if (envelope->age < contour->shortest)
        envelope->age++;
    else if (!held && envelope->state < ENVELOPE_RELEASE)
        envelope->state = ENVELOPE_RELEASE;

    envelope->level = next_level(envelope, contour);
    if (envelope->state == ENVELOPE_ATTACK && envelope->level >= 1) {
        envelope->level = 1;
        envelope->state = ENVELOPE_DECAY;
    }
    envelope->rounded = approach(envelope->rounded, envelope->level, contour->rounding_pace);
    envelope->value = approach(envelope->value, envelope->rounded, contour->rounding_pace);
    if (envelope->value < INAUDIBLE && envelope->level < INAUDIBLE &&
        envelope->state != ENVELOPE_ATTACK)
        envelope->state = ENVELOPE_SILENT;
    return envelope->value;
}

static void begin(Voice *voice, const Waves *waves, double step)
{
    double velocity = voice->note.velocity / 127.0;
    *voice = (Voice){.note = voice->note,
                     .envelope.state = ENVELOPE_ATTACK,
                     .cycle = &waves->cycles[voice->note.key / KEYS_IN_GROUP],
                     .step = step,
                     .loudness = velocity * velocity};
}

/* Returns the samples done: it stops where the sound or `out` ends. */
static size_t sound(Voice *voice, const Contour *contour, float *out, size_t length)
{
    Voice now = *voice; /* a copy can stay in registers */
    bool held = now.note.hold != HELD_BY_NOTHING;
    size_t i = 0;
    for (; i < length && now.envelope.state != ENVELOPE_SILENT; i++) {
        double gain = now.loudness * envelope_next(&now.envelope, contour, held);
        out[i] += (float)gain * cycle_at(now.cycle, now.phase);
        now.step = approach(now.step, now.wanted_step, contour->glide_pace);
        now.phase += (uint32_t)(int64_t)now.step;
    }
    *voice = now;
    return i;
}

void voice_render(Voice *voice, const Waves *waves, const Contour *contour, double bend, float *out,
                  size_t length)
{
    double step = waves->steps[voice->note.key] * bend;
    if (voice->waiting) {
        size_t done = sound(voice, contour, out, length);
        if (voice->envelope.state != ENVELOPE_SILENT)
            return;
        begin(voice, waves, step);
        out += done;
        length -= done;
    }
    if (voice->envelope.state != ENVELOPE_CUT)
        voice->wanted_step = step;
    sound(voice, contour, out, length);
}
