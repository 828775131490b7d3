/* Connecting to rtmd. A DSPDevice is a client's connection, which is signed in to one DSP. A forked
 * child must not use or close its parent's device. */
#ifndef RTM_DEVICE_H
#define RTM_DEVICE_H

#include <rtm/error.h>

DSP_BEGIN_DECLS

/* A handle is valid until its object is disposed of through this device, or the device closes. */
typedef struct DSPDevice DSPDevice;
typedef struct DSPClient DSPClient;
typedef struct DSPTask DSPTask;
typedef struct DSPModule DSPModule;
typedef struct DSPSection DSPSection;
typedef struct DSPFIFO DSPFIFO;

/* Initialises a struct whose first member is `size`:
 *
 *     DSPDeviceInfo info = {DSP_SIZED(DSPDeviceInfo)};    // C, and C++20
 *     DSPDeviceInfo info{}; info.size = sizeof info;      // earlier C++
 */
#define DSP_SIZED(TYPE) .size = sizeof(TYPE)

#define DSP_VERSION(MAJOR, MINOR, PATCH) ((uint32_t)(MAJOR) << 16 | (MINOR) << 8 | (PATCH))

typedef struct DSPOpenOptions {
    size_t size;
    const char *socket; /* NULL means $RTM_SOCKET, else the user's daemon, else the system's */
    const char *name;   /* the client's name; NULL means the program's name */
    size_t index;       /* which DSP to sign in to, counted from 0 */
    /* How long a call waits for an rtmd that shows no sign of life, as when its process is stopped.
     * The call then fails with kdspDaemonLost, and the connection is lost for good. 0 means no
     * limit. The limit does not apply to an rtmd that is alive but slow to answer. */
    size_t patience_ms;
} DSPOpenOptions;

/* The options of a private rtmd. Zero and NULL choose rtmd's defaults, except that the default
 * output is "null". */
typedef struct DSPPrivateOptions {
    size_t size;
    uint32_t rate, frame, channels;
    bool realtime; /* if false, the clock is stepped: frames run only in DSPStepFrames */
    size_t cache;  /* bytes */
    const char *output, *input; /* "alsa:PCM", "file:PATH" or "null" */
    const char *socket;         /* where other clients can connect; with NULL, none can */
    const char *state_dir;      /* with NULL, no state is read or stored */
    bool no_admission;          /* with the stepped clock, refuse no task for its cost */
    size_t dsps;                /* in real time, no more than there are cores */
} DSPPrivateOptions;

typedef struct DSPDeviceInfo {
    size_t size;
    size_t index, count; /* which DSP this is, and how many there are */
    uint32_t rate, frame, channels;
    bool stepped;  /* frames run only in DSPStepFrames */
    bool realtime; /* the DSP has real-time priority */
    bool idle;     /* nothing needs frames, so the clock has stopped and the sound card is free */
    int pid, daemon_pid;
    size_t cache;
    uint32_t output_latency; /* samples from the end of a frame to the loudspeaker */
    uint32_t input_latency;  /* samples from the microphone to the end of a frame */
    /* The samples of latency that the active tasks add at these two patch points. */
    uint32_t preprocess_latency, postprocess_latency;
    uint64_t frames, late_frames, resets;
    uint64_t capacity_ns, reserved_ns; /* what tasks may reserve in a frame, and have reserved */
    uint64_t used_ns;                  /* the average time that the real-time list takes */
    uint64_t ata_ns, atu_ns, att_ns;   /* average timeshare time: available, used, and total */
    char output[256], input[256];
    /* The channel layouts of the mix and of the input, such as "5.1" or "FL,FR,RL,RR". The `mixer`
     * module takes these texts, and converts from one layout to another. */
    char layout[kdspLayoutSize], input_layout[kdspLayoutSize];
} DSPDeviceInfo;

/* [any thread] Returns the library's version, in the form that DSP_VERSION makes. */
DSP_EXPORT uint32_t DSPManagerVersion(void);

/* [blocks] Describes DSP number `index`, without staying signed in. Fails with kdspNotFound if
 * there is no such DSP. */
DSP_EXPORT DSPError DSPGetIndexedCPUDevice(const char *socket, size_t index, DSPDeviceInfo *info);

/* [blocks] Connects to rtmd, and signs in to a DSP. `options` may be NULL. */
DSP_EXPORT DSPError DSPOpenCPUDevice(const DSPOpenOptions *options, DSPDevice **device);

/* [blocks] Starts a private rtmd as a child process, and signs in to it. The daemon ends when this
 * device is closed. The program that is run is $RTM_DAEMON, or else the rtmd that came with librtm.
 * `options` may be NULL. */
DSP_EXPORT DSPError DSPOpenPrivateDevice(const DSPPrivateOptions *options, DSPDevice **device);

/* [blocks] Disposes of everything that the client owns, and frees every handle. No other thread may
 * be using the device or its handles. `device` may be NULL. */
DSP_EXPORT void DSPCloseCPUDevice(DSPDevice *device);

/* [blocks] Fills `info` with the current state of the DSP that the device is signed in to. */
DSP_EXPORT DSPError DSPUpdateCPUDeviceInfo(DSPDevice *device, DSPDeviceInfo *info);

/* [blocks] Runs `count` frames of the stepped clock. When the call returns, the messages from those
 * frames are ready to be dispatched. */
DSP_EXPORT DSPError DSPStepFrames(DSPDevice *device, uint64_t count);

/* [blocks] Calls any method of docs/reference/protocol.md. `params` is a JSON object, or NULL.
 * Unless `result` is NULL, it gets the answer as JSON text, which you must free with free(). */
DSP_EXPORT DSPError DSPCall(DSPDevice *device, const char *method, const char *params,
                            char **result);

DSP_END_DECLS

#endif
