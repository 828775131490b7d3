/* Other people's programs, and the raw files that pass to and from them. */
#pragma once

#include "circuit.h"
#include "daemon.h"

/* Runs a line of sh, which must succeed. Its output lasts until the next call. */
__attribute__((format(printf, 1, 2))) const char *shell(const char *format, ...);

#define FFMPEG "ffmpeg -v error -nostdin -y "

/* Some seconds of a voice, in one channel. */
void speech_make(const char *path, unsigned rate);

/* One channel of float32, with no header. */
Signal raw_read(const char *path);
void raw_write(const char *path, Signal signal);

/* The keys that multimon-ng hears in a sound file. They last until the next call. */
const char *multimon_keys(const char *path);
