/* A sound device driven as the frame clock would, with a signal in which a gap shows. Any failure
 * here fails the test. */
#pragma once

#include "device/sound.h"

enum {
    RATE = 48000,
    FRAME = 240,
    CHANNELS = 2,
    FRAME_VALUES = FRAME * CHANNELS,
};

SoundConfig rig_config(const char *output, const char *input, bool stepped);
Sound *rig_open(SoundConfig config);
void rig_close(Sound *sound);

/* Checks that it cannot be opened, for a reason that contains `why`. */
void rig_refuses(SoundConfig config, const char *why);

/* The signal's value at an index that counts all channels. It is never 0, and fits 16 bits. */
float rig_signal(size_t index);

/* Waits for and writes the signal's frames from `first` up to `end`. Returns how many of the waits
 * gave SOUND_SKIPPED. */
unsigned rig_play(Sound *sound, size_t first, size_t end);

/* Checks that `samples` are the signal's frames from `first` up to `end`. */
void rig_expect(const float *samples, size_t first, size_t end);

/* The same for all that is in a sound file, by libsndfile's reading of it. */
void rig_expect_file(const char *path, int rate, size_t first, size_t end);
