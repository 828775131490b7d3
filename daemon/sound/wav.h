/* The headers of WAV files, and of RF64, which is WAV with 64-bit sizes. */
#ifndef RTM_DAEMON_WAV_H
#define RTM_DAEMON_WAV_H

#include "problem.h"
#include "sample.h"

#include <stdio.h>

enum {
    WAV_HEADER_SIZE = 94
};

typedef struct WavFormat {
    SampleFormat format;
    uint32_t rate, channels;
    uint64_t length; /* samples of each channel; a file that was cut short holds fewer */
} WavFormat;

/* For float32. It has the same size in both forms, so it can be written after the samples. */
void wav_make_header(unsigned char header[WAV_HEADER_SIZE], uint32_t rate, uint32_t channels,
                     uint64_t length);

/* Leaves `file` at the first sample. The problem does not name the file. */
bool wav_read_header(FILE *file, WavFormat *wav, Problem *problem);

#endif
