/* rtmd tells a client of events by messages. librtm starts no thread, so messages wait until the
 * program calls DSPDispatchMessages. */
#ifndef RTM_MESSAGE_H
#define RTM_MESSAGE_H

#include <rtm/device.h>

DSP_BEGIN_DECLS

/* The kinds of message. Ignore any that you do not know, since a later release may add some. A
 * message goes to the owner of its task or FIFO, unless it is marked otherwise. A watcher is a
 * client that has called DSPWatchMessages. */
#define DSP_MESSAGES(X)                                                                     \
    X(kdspUnknownMessage, 0, "unknown")                                                     \
    X(kdspTaskInactiveMessage, 1, "task-inactive") /* unless the receiver stopped it */     \
    X(kdspTaskCutMessage, 2, "task-cut")           /* it overran, and lost one frame */     \
    X(kdspModuleMessage, 3, "module")              /* from SendHostMessage */               \
    X(kdspWarningMessage, 4, "warning")            /* from DSPWarn */                       \
    X(kdspFIFOEmptyMessage, 5, "fifo-empty")                                                \
    X(kdspFIFOLowMessage, 6, "fifo-low")                                                    \
    X(kdspFIFOUnderrunMessage, 7, "fifo-underrun")                                          \
    X(kdspFIFOFullMessage, 8, "fifo-full")                                                  \
    X(kdspFIFOHighMessage, 9, "fifo-high")                                                  \
    X(kdspFIFOOverrunMessage, 10, "fifo-overrun")                                           \
    X(kdspFIFOLinkMessage, 11, "fifo-link")                                                 \
    X(kdspFrameSkippedMessage, 12, "frame-skipped") /* the device ran dry; to all */        \
    X(kdspDSPResetMessage, 13, "dsp-reset")         /* the DSP was reset; to all */         \
    X(kdspSoundResetMessage, 14, "sound-reset")     /* DSP and device were reset; to all */ \
    X(kdspSoundErrorMessage, 15, "sound-error")     /* the device failed; to all */         \
    X(kdspGearMessage, 16, "gear")                  /* the rate or frame changed; to all */ \
    X(kdspMessagesLostMessage, 17, "messages-lost") /* the client did not keep up */        \
    X(kdspTaskActiveMessage, 18, "task-active")     /* to watchers only */                  \
    X(kdspTaskInsertedMessage, 19, "task-inserted") /* to watchers only */                  \
    X(kdspTaskRemovedMessage, 20, "task-removed")   /* to watchers only */                  \
    X(kdspParametersMessage, 21, "parameters")      /* to watchers only */                  \
    X(kdspVolumeMessage, 22, "volume")              /* to watchers only */                  \
    X(kdspTaskReplacedMessage, 23, "task-replaced") /* the cross-fade is over */            \
    X(kdspReplacementFailedMessage, 24, "replacement-failed") /* the old task plays on */   \
    X(kdspSoundBackMessage, 25, "sound-back") /* a missing device is open again; to all */

typedef enum DSPMessageKind DSP_OPEN_ENUM {
    DSP_MESSAGES(DSP_ENUMERATOR)
} DSPMessageKind;

/* [any thread] Returns the kind's name from the list above, or "unknown", as a static string. */
DSP_EXPORT const char *DSPMessageKindName(DSPMessageKind kind);

/* A message, and everything that it points to, is valid until the handler returns. */
typedef struct DSPMessage {
    size_t size;
    DSPMessageKind kind;
    uint64_t frame;
    /* Each of these three is NULL if it does not apply, or if this client has no such handle. */
    DSPTask *task;
    DSPModule *module;
    DSPFIFO *fifo;
    DSPStopReason reason;
    const void *data; /* what a module sent, aligned to 8 bytes */
    size_t data_size;
    const char *text; /* for people; it may quote a user's text, control characters included */
    const char *json; /* the whole message, as in docs/reference/protocol.md */
} DSPMessage;

/* A handler may make any call except DSPCloseCPUDevice and DSPDispatchMessages. */
typedef void DSPMessageHandler(const DSPMessage *message, void *context);

/* [any thread] Returns a file descriptor for your event loop. It polls as readable while messages
 * are waiting, and when rtmd is gone. Do not read or close it. */
DSP_EXPORT int DSPGetMessageDescriptor(DSPDevice *device);

/* [blocks] Passes every waiting message to `handler`, in order, or drops them if `handler` is NULL.
 * If no message is waiting, it waits for one for up to `timeout_ms`, or for ever if that is -1. It
 * is not an error if the time runs out, or if a signal interrupts the wait. */
DSP_EXPORT DSPError DSPDispatchMessages(DSPDevice *device, int timeout_ms,
                                        DSPMessageHandler *handler, void *context);

/* [blocks] Sets whether this client is a watcher. An ordinary client gets messages only about what
 * it owns, but a watcher gets those about every task. */
DSP_EXPORT DSPError DSPWatchMessages(DSPDevice *device, bool watch);

DSP_END_DECLS

#endif
