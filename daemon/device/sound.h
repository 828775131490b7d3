/* The sound device: an output and an input that are opened together and pace the frames.
 *
 * Samples are interleaved float32. The calls marked [clock] are made by the frame clock's thread,
 * and neither allocate nor lock; the others are made while that thread is parked. */
#ifndef RTM_DAEMON_SOUND_H
#define RTM_DAEMON_SOUND_H

#include <wire/problem.h>

#include <signal/layout.h>

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

typedef struct Sound Sound;

typedef struct SoundConfig {
    const char *output, *input; /* "alsa:PCM", "file:PATH" or "null"; they outlive the device */
    uint32_t rate, frame, channels;
    bool stepped;       /* nothing is paced, and a file may make the clock wait for the disk */
    bool restless;      /* the devices are never given up for want of sound */
    uint32_t buffer_ms; /* of an ALSA device; 0: $RTM_ALSA_BUFFER_MS, or what suits the device */
    Layout layout;      /* of both devices; with no channels, each has its own */
} SoundConfig;

typedef enum SoundStatus {
    SOUND_OK,
    SOUND_SKIPPED, /* the device ran dry or overflowed, and has been started again */
    SOUND_STUCK,   /* it failed or stopped asking for frames: only sound_reopen can help */
    SOUND_GONE,    /* one has been unplugged, and frames go on without it: see sound_drop_gone */
} SoundStatus;

/* NULL, with the problem described, if either device cannot be opened. */
Sound *sound_open(const SoundConfig *config, Problem *problem);

/* Closes and opens the ALSA devices, at this rate and frame. Files stay open, except that a file
 * output goes on in NAME-2.wav, NAME-3.wav... when the rate changes. On failure the rate and frame
 * are as before, and an ALSA device that could not be had back is silent and paced by the
 * monotonic clock until it is found again. */
bool sound_reopen(Sound *sound, uint32_t rate, uint32_t frame, Problem *problem);

/* Closes a device that was unplugged, since its card cannot come back under the same number while
 * it is open, and describes the loss. False if there was none. */
bool sound_drop_gone(Sound *sound, Problem *problem);

/* Whether an ALSA device is wanted and not open. The clock may be running. */
bool sound_is_missing(const Sound *sound);

/* Tries to open what is missing. The clock may be running; after a success it must be parked, for
 * sound_take_found. */
bool sound_find(Sound *sound);
void sound_take_found(Sound *sound);

/* A file has a place for every frame, so it cannot rest. Nor can a restless device. */
bool sound_can_rest(const Sound *sound);

/* Gives up the ALSA devices, until sound_reopen. */
void sound_rest(Sound *sound);

/* Plays out and completes the output. False, with the problem described, if a file is not whole. */
bool sound_close(Sound *sound, Problem *problem);

/* [clock] Waits until the next frame is due: for about a second at most, or three while a device
 * wakes, and never when stepped. It does not spin, even on a PCM that is always ready. */
SoundStatus sound_wait(Sound *sound);

/* [clock] Each moves `frames` frames: one in real time, any number when stepped. */
void sound_read(Sound *sound, float *samples, uint32_t frames);
void sound_write(Sound *sound, const float *samples, uint32_t frames);

/* Whether sound_read gives only silence, and whether sound_write does nothing. */
bool sound_input_is_null(const Sound *sound);
bool sound_output_is_null(const Sound *sound);

/* Samples from sound_write to the loudspeaker at most, and from the microphone to sound_read, both
 * for a frame's last sample. Their sum is the round trip. Any thread. */
uint32_t sound_output_latency(const Sound *sound);
uint32_t sound_input_latency(const Sound *sound);

/* The positions of the channels, which stay as they were when the devices were first opened. */
const Layout *sound_output_layout(const Sound *sound);
const Layout *sound_input_layout(const Sound *sound);

/* Whether opening and closing can wait for another program: a sound server, or a card's holder. */
bool sound_may_wait(const Sound *sound);

/* Whether the output, when it was last opened, was an ALSA device but no card. The clock may be
 * running, for this and the next two. */
bool sound_output_is_server(const Sound *sound);

/* Whether the output card's own mixer silences it now. If so, `hint` says what to do. */
bool sound_mixer_is_silent(const Sound *sound, char *hint, size_t size);

/* What the user should know of how the devices were opened, such as channels that are not heard;
 * NULL if there is nothing. */
const char *sound_hint(const Sound *sound);

/* [clock] Whether a failure waits for sound_take_failure. */
bool sound_has_failure(const Sound *sound);

/* Describes, once, a failure that frames go on in spite of, such as a full disk. Any thread. */
bool sound_take_failure(Sound *sound, Problem *problem);

#endif
