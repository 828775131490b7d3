/* Signing in to a DSP, and its clock. A forked child must not use or close its parent's device. */
#ifndef RTM_DEVICE_H
#define RTM_DEVICE_H

#include <rtm/error.h>

DSP_BEGIN_DECLS

/* Handles. Each lasts until its object is disposed of through this device, or the device closes. */
typedef struct DSPDevice DSPDevice;
typedef struct DSPClient DSPClient;
typedef struct DSPTask DSPTask;
typedef struct DSPModule DSPModule;
typedef struct DSPSection DSPSection;
typedef struct DSPFIFO DSPFIFO;

/* Starts a struct that carries its size: DSPDeviceInfo info = {DSP_SIZED(DSPDeviceInfo)};
 * Before C++20: DSPDeviceInfo info{}; info.size = sizeof info; */
#define DSP_SIZED(TYPE) .size = sizeof(TYPE)

#define DSP_VERSION(MAJOR, MINOR, PATCH) ((uint32_t)(MAJOR) << 16 | (MINOR) << 8 | (PATCH))

typedef struct DSPOpenOptions {
    size_t size;
    const char *socket; /* NULL: $RTM_SOCKET, else the user's own daemon, else the system's */
    const char *name;   /* of the client; NULL: the program's */
    size_t index;       /* of the DSP */
    /* How long a call waits for an rtmd that shows no sign of life, as when it is stopped; 0 for no
     * limit. The call then gives kdspDaemonLost, and the connection is lost for good. An rtmd that
     * is only slow to answer is waited for, however long it takes. */
    size_t patience_ms;
} DSPOpenOptions;

/* Zero and NULL choose rtmd's defaults, except that the output is "null". */
typedef struct DSPPrivateOptions {
    size_t size;
    uint32_t rate, frame, channels;
    bool realtime; /* false: frames run only in DSPStepFrames */
    size_t cache;
    const char *output, *input; /* "alsa:PCM", "file:PATH" or "null" */
    const char *socket;         /* lets other clients in; NULL: none can join */
    const char *state_dir;      /* NULL: nothing is read or stored */
    bool no_admission;          /* with the stepped clock, refuse no task for its cost */
    size_t dsps;                /* in real time, no more than there are cores */
} DSPPrivateOptions;

typedef struct DSPDeviceInfo {
    size_t size;
    size_t index, count; /* which DSP this is, and how many there are */
    uint32_t rate, frame, channels;
    bool stepped;
    bool realtime; /* it has real-time priority */
    bool idle;     /* nothing needs frames, so the clock has stopped and the sound card is free */
    int pid, daemon_pid;
    size_t cache;
    uint32_t output_latency; /* samples between the end of a frame and the loudspeaker */
    uint32_t input_latency;  /* and between the microphone and the end of a frame */
    uint32_t preprocess_latency, postprocess_latency; /* samples, of the active tasks there */
    uint64_t frames, late_frames, resets;
    uint64_t capacity_ns, reserved_ns; /* in each frame */
    uint64_t used_ns;                  /* by the real-time list, on average */
    uint64_t ata_ns, atu_ns, att_ns;   /* average timeshare available, used, and in total */
    char output[256], input[256];
    /* The positions of the channels of the mix and of the input, such as "5.1" or "FL,FR,RL,RR".
     * `mixer` takes these texts, and folds one layout to another. */
    char layout[kdspLayoutSize], input_layout[kdspLayoutSize];
} DSPDeviceInfo;

/* [any thread] The library's version, as DSP_VERSION makes it. */
DSP_EXPORT uint32_t DSPManagerVersion(void);

/* [blocks] Describes a DSP without staying signed in. kdspNotFound past the last one. */
DSP_EXPORT DSPError DSPGetIndexedCPUDevice(const char *socket, size_t index, DSPDeviceInfo *info);

/* [blocks] Signs in. `options` may be NULL. */
DSP_EXPORT DSPError DSPOpenCPUDevice(const DSPOpenOptions *options, DSPDevice **device);

/* [blocks] Starts an rtmd, as a child process that lasts until this device closes, and signs in to
 * it. `options` may be NULL. The program is $RTM_DAEMON, else the one that came with librtm. */
DSP_EXPORT DSPError DSPOpenPrivateDevice(const DSPPrivateOptions *options, DSPDevice **device);

/* [blocks] Disposes of all that the client owns, and frees every handle. No other thread may be
 * using them. NULL is allowed. */
DSP_EXPORT void DSPCloseCPUDevice(DSPDevice *device);

/* [blocks] */
DSP_EXPORT DSPError DSPUpdateCPUDeviceInfo(DSPDevice *device, DSPDeviceInfo *info);

/* [blocks] With the stepped clock, runs `count` frames. Their messages are waiting on return. */
DSP_EXPORT DSPError DSPStepFrames(DSPDevice *device, uint64_t count);

/* [blocks] Makes any call of docs/reference/protocol.md. `params` is a JSON object or NULL.
 * `result` may be NULL; else it gets JSON text, to be freed with free(). */
DSP_EXPORT DSPError DSPCall(DSPDevice *device, const char *method, const char *params,
                            char **result);

DSP_END_DECLS

#endif
