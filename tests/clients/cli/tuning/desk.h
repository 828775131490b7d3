/* The task that these tests tune, and a stepped daemon that plays a sound through it. */
#pragma once

#include "support/clip.h"
#include "support/harness.h"

#define COUNT(ARRAY) (sizeof(ARRAY) / sizeof *(ARRAY))

enum {
    RATE = 48000,
    FRAME = 240,
};

/* Writes desk.json: a gain "pre", then an "eq" with one flat band. */
void desk_write(void);

/* Starts a daemon that plays in.wav into live.wav, both stereo, and installs a task file. */
DSPDevice *desk_play(const char *task);

/* The same for desk.json, with no sound. */
void desk_install(void);

/* The first sample that differs in any channel, or the length of the shorter. */
size_t clips_part_at(const Clip *a, const Clip *b);
