/* A PulseAudio server of the test's own, with one null sink: a sound card that keeps time, and
 * whose output can be heard. It is 16-bit stereo at 48 kHz. Any failure here fails the test. */
#pragma once

#include "support/process.h"

#include <stdint.h>

/* The sink, and its monitor. */
#define PULSE_OUTPUT "alsa:speaker"
#define PULSE_INPUT "alsa:microphone"

/* Interleaved samples, to be freed with free(). */
typedef struct Clip {
    int16_t *values;
    size_t count;
} Clip;

/* cmocka fixtures, which include those of the scratch folder. ALSA then knows no other PCM. */
int pulse_setup(void **state);
int pulse_teardown(void **state);

#define pulse_test(TEST) cmocka_unit_test_setup_teardown(TEST, pulse_setup, pulse_teardown)

/* Ends the server at once, as if the card had been pulled out. */
void pulse_kill(void);
void pulse_start(void);

/* Returns when the monitor is being recorded. */
void pulse_listen(void);

/* The same by another recorder, which writes 16-bit samples to the file "heard" until SIGINT. */
void pulse_listen_with(const char *const argv[]);

/* Waits until the recording has grown by so many values. */
void pulse_await(size_t count);

/* Ends the recording, once it holds all that has been played. */
Clip pulse_take_recording(void);

/* Plays raw samples from a file, and returns when they have been heard. */
void pulse_play(const char *path);

/* The same values without the silence at each end. It is not to be freed. */
Clip clip_trim(Clip clip);

/* Checks that both hold the same sound, whatever silence is around it. */
void clip_expect(Clip heard, Clip expected);
