/* Messages from rtmd. librtm starts no thread: they wait until the application dispatches them. */
#ifndef RTM_MESSAGE_H
#define RTM_MESSAGE_H

#include <rtm/device.h>

DSP_BEGIN_DECLS

/* Ignore kinds that you do not know: a later release may add some. */
#define DSP_MESSAGES(X)                                                                           \
    X(kdspUnknownMessage, 0, "unknown")                                                           \
    X(kdspTaskInactiveMessage, 1, "task-inactive") /* not by the receiver's own call */           \
    X(kdspTaskCutMessage, 2, "task-cut")           /* one frame of it was cut off */              \
    X(kdspModuleMessage, 3, "module")              /* SendHostMessage */                          \
    X(kdspWarningMessage, 4, "warning")            /* DSPWarn */                                  \
    X(kdspFIFOEmptyMessage, 5, "fifo-empty")                                                      \
    X(kdspFIFOLowMessage, 6, "fifo-low")                                                          \
    X(kdspFIFOUnderrunMessage, 7, "fifo-underrun")                                                \
    X(kdspFIFOFullMessage, 8, "fifo-full")                                                        \
    X(kdspFIFOHighMessage, 9, "fifo-high")                                                        \
    X(kdspFIFOOverrunMessage, 10, "fifo-overrun")                                                 \
    X(kdspFIFOLinkMessage, 11, "fifo-link")                                                       \
    X(kdspFrameSkippedMessage, 12, "frame-skipped") /* the device ran dry; to all */              \
    X(kdspDSPResetMessage, 13, "dsp-reset")         /* category two; to all */                    \
    X(kdspSoundResetMessage, 14, "sound-reset")     /* category three; to all */                  \
    X(kdspSoundErrorMessage, 15, "sound-error")     /* the device failed; to all */               \
    X(kdspGearMessage, 16, "gear")                  /* the rate or frame changed; to all */       \
    X(kdspMessagesLostMessage, 17, "messages-lost") /* the client did not keep up */              \
    X(kdspTaskActiveMessage, 18, "task-active")     /* to watchers only */                        \
    X(kdspTaskInsertedMessage, 19, "task-inserted") /* to watchers only */                        \
    X(kdspTaskRemovedMessage, 20, "task-removed")   /* to watchers only */                        \
    X(kdspParametersMessage, 21, "parameters")      /* to watchers only */                        \
    X(kdspVolumeMessage, 22, "volume")              /* to watchers only */                        \
    X(kdspTaskReplacedMessage, 23, "task-replaced") /* its fade is over; to owner and watchers */ \
    X(kdspReplacementFailedMessage, 24, "replacement-failed") /* to the same */                   \
    X(kdspSoundBackMessage, 25, "sound-back") /* a missing device is open again; to all */

typedef enum DSPMessageKind DSP_OPEN_ENUM {
    DSP_MESSAGES(DSP_ENUMERATOR)
} DSPMessageKind;

/* [any thread] The static name in the list above, or "unknown". */
DSP_EXPORT const char *DSPMessageKindName(DSPMessageKind kind);

/* It and what it points to last until the handler returns. */
typedef struct DSPMessage {
    size_t size;
    DSPMessageKind kind;
    uint64_t frame;
    /* Each is NULL where it does not apply, or where this client holds no such handle. */
    DSPTask *task;
    DSPModule *module;
    DSPFIFO *fifo;
    DSPStopReason reason;
    const void *data; /* from a module; aligned to 8 bytes */
    size_t data_size;
    const char *text; /* for people; it may quote a user's text, control characters included */
    const char *json; /* the whole message, as in docs/reference/protocol.md */
} DSPMessage;

/* It may make any call but DSPCloseCPUDevice and DSPDispatchMessages. */
typedef void DSPMessageHandler(const DSPMessage *message, void *context);

/* [any thread] A descriptor that polls as readable while messages wait or rtmd is gone. Do not read
 * or close it. */
DSP_EXPORT int DSPGetMessageDescriptor(DSPDevice *device);

/* [blocks] Hands every waiting message to `handler`, in order; NULL drops them. With none waiting
 * it waits up to `timeout_ms` (-1: for ever). Running out of time, or a signal, is no error. */
DSP_EXPORT DSPError DSPDispatchMessages(DSPDevice *device, int timeout_ms,
                                        DSPMessageHandler *handler, void *context);

/* [blocks] A client gets messages about what it owns. A watcher gets those about every task. */
DSP_EXPORT DSPError DSPWatchMessages(DSPDevice *device, bool watch);

DSP_END_DECLS

#endif
