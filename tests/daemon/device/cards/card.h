/* The guest's sound cards, as the kernel shows them.
 *
 *   Loop, Other   snd-aloop. What is played on device 0 is captured on device 1.
 *   Timed         The same, but it moves a period whenever Dummy does.
 *   Dummy         snd-dummy.
 *   Heard         An HDA card whose output qemu writes to a file.
 *   Duplex        An HDA card that captures silence.
 *   Usb           The mock of usb/usb_card.h, while a test has it plugged in.
 *
 * A stream is named by its folder in /proc/asound, such as "Loop/pcm0p". */
#pragma once

#include <stdbool.h>

#define LOOP_OUTPUT "alsa:hw:Loop,0"
#define LOOP_INPUT "alsa:hw:Loop,1"
#define LOOP_PLAYBACK "Loop/pcm0p"
#define LOOP_CAPTURE "Loop/pcm1c"

typedef struct Field {
    char text[64];
} Field;

/* A value from the stream's "hw_params" or "status". It is empty if the stream is closed. */
Field stream_field(const char *stream, const char *file, const char *name);

#define assert_stream_has(STREAM, NAME, VALUE) \
    assert_string_equal(stream_field(STREAM, "hw_params", NAME).text, VALUE)

bool stream_is_open(const char *stream);
void stream_await_running(const char *stream);

void sysfs_write(const char *folder, const char *name, const char *text);

/* Takes the driver from a card, which returns only when everyone has closed the card. */
void card_unplug(const char *card);

/* Brings back the card that was unplugged, if there is one. */
void card_replug(void);

/* Freezes every process and suspends every device, and then resumes them. */
void machine_suspend(void);

/* For a loop that polls: sleeps a little, or fails the test if `*naps` is past all patience. */
void nap_for(const char *what, unsigned *naps);
