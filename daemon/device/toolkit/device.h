/* What a kind of sound device must do. The other files of this folder serve any kind.
 *
 * Samples are interleaved float32. The calls marked [clock] are made by the frame clock's thread,
 * and neither allocate nor lock. The others are made while that thread is parked, unless they say
 * otherwise. */
#pragma once

#include "failure.h"

#include <signal/layout.h>

#include <stddef.h>

typedef enum Direction {
    SOUND_OUTPUT,
    SOUND_INPUT,
    SOUND_DIRECTIONS
} Direction;

typedef struct SoundConfig {
    const char *output, *input; /* each one of DEVICE_FORMS; they outlive the devices */
    uint32_t rate, frame, channels;
    bool stepped;       /* nothing is paced, and a file may make the clock wait for the disk */
    bool restless;      /* the devices are never given up for want of sound */
    uint32_t buffer_ms; /* of an ALSA device; 0: $RTM_ALSA_BUFFER_MS, or what suits the device */
    Layout layout;      /* of both devices; with no channels, each has its own */
} SoundConfig;

typedef enum SoundStatus {
    SOUND_OK,
    SOUND_SKIPPED, /* the device ran dry or overflowed, and has been started again */
    SOUND_STUCK,   /* it failed or stopped asking for frames: only opening it again can help */
    SOUND_GONE,    /* one has been unplugged, and frames go on without it: see sound_drop_gone */
} SoundStatus;

/* An output, an input, or both if they are of one kind, since they may then share a clock. It is
 * the first member of the kind's own struct, which starts zeroed but for `kind` and `names`. */
typedef struct Device {
    const struct DeviceKind *kind;
    const char *names[SOUND_DIRECTIONS]; /* after the prefix; NULL for a direction it lacks */

    /* The kind keeps these up to date, for the calls of sound.h with the same names. */
    _Atomic uint32_t latencies[SOUND_DIRECTIONS];
    Failure failures[SOUND_DIRECTIONS];
    bool output_is_server;
    char hint[160];
} Device;

/* Any operation may be NULL. Those with no comment are described in sound.h. */
typedef struct DeviceKind {
    const char *prefix;           /* of a device's name; with no colon, it is the whole name */
    size_t size;                  /* of the kind's own struct */
    bool lacks[SOUND_DIRECTIONS]; /* another kind with this prefix serves that direction */
    bool takes_path;              /* which a config file may give relative to itself */
    bool may_wait;
    bool needs_every_frame; /* so it cannot rest */

    /* Opens it, or opens it again, at the config's rate and frame. Then `commit` follows if every
     * device has succeeded. Otherwise, after a change of gear, `open` follows with the old one. */
    bool (*open)(Device *device, const SoundConfig *config, Problem *problem);
    void (*commit)(Device *device);
    void (*rest)(Device *device);
    /* It is called even if `open` failed. */
    bool (*close)(Device *device, Problem *problem);

    /* [clock] For a device that keeps its own time. False, with no wait, if it keeps none now. */
    bool (*wait)(Device *device, SoundStatus *status);
    /* [clock] `length` counts samples of one channel. Reading gives false if it has none. */
    bool (*read)(Device *device, float *samples, size_t length);
    void (*write)(Device *device, const float *samples, size_t length);

    /* For a device that can come and go. */
    bool (*drop_gone)(Device *device, Problem *problem);
    bool (*is_missing)(const Device *device);
    bool (*find)(Device *device);
    void (*take_found)(Device *device);

    /* Changes `layout` from the usual one, if the device knows better. */
    void (*get_layout)(const Device *device, Direction direction, Layout *layout);
    bool (*mixer_is_silent)(const Device *device, char *hint, size_t size);
} DeviceKind;
