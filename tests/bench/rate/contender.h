/* A converter that is being measured. Its input is a buffer of interleaved samples. */
#pragma once

#include <stdbool.h>
#include <stddef.h>

enum {
    FRAME = 240
};

typedef struct Job {
    double from, to, ppm;
    size_t channels;
    const float *input; /* it starts again when fewer than a frame's worth are left */
    size_t length;
} Job;

typedef struct Contender Contender;
struct Contender {
    /* Converts about a frame, and returns the samples made. They are interleaved into `out`, unless
     * that is NULL. */
    size_t (*step)(Contender *contender, float *out);
    void (*close)(Contender *contender);
    double delay;  /* output samples, after the last step */
    double gpb_ns; /* as declared */
};

/* Both end the program if they fail. */
Contender *ours_open(const Job *job);
Contender *soxr_open(const Job *job);
