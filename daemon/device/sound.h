/* The sound devices, of whatever kinds, which are opened together and pace the frames.
 * toolkit/device.h says which thread may call what. */
#pragma once

#include "kinds.h"

typedef struct Sound Sound;

/* The first kind that has this name's prefix, or NULL. */
const DeviceKind *sound_kind_of(const char *name);

/* NULL, with the problem described, if any device cannot be opened. */
Sound *sound_open(const SoundConfig *config, Problem *problem);

/* Opens the devices again, at this rate and frame. On failure the rate and frame are as before, and
 * a device that could not be had back is missing. The monotonic clock paces the frames whenever no
 * device does. */
bool sound_reopen(Sound *sound, uint32_t rate, uint32_t frame, Problem *problem);

/* Gives up the devices for other programs to use, until sound_reopen. */
bool sound_can_rest(const Sound *sound);
void sound_rest(Sound *sound);

/* Plays out and completes the output. False, with the problem described, if a file is not whole.
 * NULL is allowed. */
bool sound_close(Sound *sound, Problem *problem);

/* Closes a device that was unplugged, since its card cannot come back under the same number while
 * it is open, and describes the loss. False if there was none. */
bool sound_drop_gone(Sound *sound, Problem *problem);

/* Tries to open what is missing. The clock may be running; after a success it must be parked, for
 * sound_take_found. */
bool sound_find(Sound *sound);
void sound_take_found(Sound *sound);

/* Whether reopening, resting and finding can wait for another program: a sound server, or a card's
 * holder. They then belong on another thread, and the devices must be marked busy meanwhile. */
bool sound_may_wait(const Sound *sound);
void sound_set_busy(Sound *sound, bool busy);

/* [clock] Waits until the next frame is due: for about a second at most, or three while a device
 * wakes, and never when stepped. It does not spin, even on a PCM that is always ready. */
SoundStatus sound_wait(Sound *sound);

/* [clock] Each moves `frames` frames: one in real time, any number when stepped. */
void sound_read(Sound *sound, float *samples, uint32_t frames);
void sound_write(Sound *sound, const float *samples, uint32_t frames);

/* [clock] Whether sound_read gives only silence, or sound_write does nothing. */
bool sound_is_null(const Sound *sound, Direction direction);

/* [clock] Whether a failure waits for sound_take_failure. */
bool sound_has_failure(const Sound *sound);

/* ---- The event loop may call the rest at any time, even while the devices are busy. ---- */

/* Describes, once, a failure that frames go on in spite of, such as a full disk. */
bool sound_take_failure(Sound *sound, Problem *problem);

/* Its rate and frame may not be read while the devices are busy. */
const SoundConfig *sound_config(const Sound *sound);

/* Whether a device could not be had when it was last wanted. */
bool sound_is_missing(const Sound *sound);

/* Samples from sound_write to the loudspeaker at most, or from the microphone to sound_read, both
 * for a frame's last sample. Their sum is the round trip. */
uint32_t sound_latency(const Sound *sound, Direction direction);

/* The positions of the channels, which stay as they were when the devices were first opened. */
const Layout *sound_layout(const Sound *sound, Direction direction);

/* Whether the output may lead to a sound server: it was no card when it was last opened. */
bool sound_output_is_server(const Sound *sound);

/* Whether the output card's own mixer is known to silence it. If so, `hint` says what to do. */
bool sound_mixer_is_silent(const Sound *sound, char *hint, size_t size);

/* What the user should know of how the output was opened, such as channels that are not heard;
 * NULL if there is nothing. */
const char *sound_hint(const Sound *sound);
