/* A sound in memory, as interleaved doubles, which hold every format exactly. */
#pragma once

#include <sndfile.h>

#include <stddef.h>

enum {
    WAV_FLOAT = SF_FORMAT_WAV | SF_FORMAT_FLOAT,
    WAV_16 = SF_FORMAT_WAV | SF_FORMAT_PCM_16,
};

typedef struct Clip {
    int rate, format;
    size_t channels, length;
    double *samples;
} Clip;

/* Both are at 48 kHz, as WAV_FLOAT. The noise has 16 bits, peaks at 1/8, and is never 0. */
Clip clip_silence(size_t channels, size_t length);
Clip clip_noise(size_t channels, size_t length);

Clip clip_read(const char *path);
void clip_write(const Clip *clip, const char *path);
void clip_free(Clip *clip);

/* Writes noise in a format. */
void noise_write(const char *path, size_t channels, size_t length, int format);

/* Drops the silence at both ends. */
void clip_trim(Clip *clip);

/* Channels, length, rate and every sample must be equal. */
void assert_clips_equal(const Clip *actual, const Clip *expected);
void assert_same_sound(const char *actual_path, const char *expected_path);

/* The power of the difference, relative to that of `expected`, in dB. */
double clip_error_db(const Clip *actual, const Clip *expected);
