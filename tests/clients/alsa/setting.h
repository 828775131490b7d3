/* The harness of rtm's commands, in which ALSA knows the plugin's PCM and no other. */
#pragma once

#include "support/clip.h"
#include "support/harness.h"

#include <alsa/asoundlib.h>

int setting_setup(void **state);
#define alsa_test(TEST) cmocka_unit_test_setup_teardown(TEST, setting_setup, harness_teardown)

/* A stepped daemon that plays into live.wav, and with `input` hears in.wav. */
DSPDevice *setting_start(bool input);

/* The same with other flags, which end with NULL. */
DSPDevice *setting_start_with(const char *const flags[]);

/* All that has gone to ALSA's error handler in this test. */
const char *setting_errors(void);

/* Stops it, and gives what it played, without the silence at each end. */
Clip setting_finish(void);

typedef struct Shape {
    snd_pcm_format_t format;
    snd_pcm_access_t access;
    unsigned channels, rate;
    const char *name; /* NULL: "rtm" */
} Shape;

/* Whether setting_open first leaves the DSP too little time to convert the stream. */
extern bool setting_is_crowded;

/* Opens a PCM that never blocks, with a buffer of 100 ms if it can, and checks who converts it. */
snd_pcm_t *setting_open(snd_pcm_stream_t direction, Shape shape);

/* Waits up to so long for the PCM's descriptor, and gives its events. With 0 it only asks ALSA. */
unsigned short setting_events(snd_pcm_t *pcm, int timeout_ms);

typedef struct StreamStatus {
    bool active;
    size_t waiting; /* bytes in its FIFO */
} StreamStatus;

/* Of the task that plays; all zero if there is none. */
StreamStatus setting_stream(void);

/* Reserves all of the DSP's time but that much. */
void setting_fill(uint64_t left_ns);

/* Both return how many tests failed. The second runs them on a roomy DSP and on a crowded one. */
int setting_run(const struct CMUnitTest *tests, size_t count);
int setting_run_both_ways(const struct CMUnitTest *tests, size_t count);
