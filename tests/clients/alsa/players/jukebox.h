/* A small player of 16-bit stereo on the ALSA device "rtm", built once for each sound library. */
#pragma once

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

/* For the library's own thread: gives the next `count` samples of each channel. */
void jukebox_fill(int16_t *samples, size_t count);

/* Says why, and exits. */
_Noreturn void jukebox_fail(const char *why);

/* Each library has these. A device is paused when it opens. */
void device_open(int rate);
void device_pause(bool paused);
void device_close(void);
