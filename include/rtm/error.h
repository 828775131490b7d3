/* Errors, and the reasons for which a task stops. Numbers and names never change. */
#ifndef RTM_ERROR_H
#define RTM_ERROR_H

#include <rtm/types.h>

DSP_BEGIN_DECLS

#define DSP_ERRORS(X)                                                             \
    X(kdspNoError, 0, "no error")                                                 \
    X(kdspBadArgument, 1, "an argument is missing or out of range")               \
    X(kdspNoDaemon, 2, "rtmd cannot be reached")                                  \
    X(kdspDaemonLost, 3, "the connection to rtmd was lost")                       \
    X(kdspProtocolError, 4, "a message was not understood")                       \
    X(kdspBadHandle, 5, "the object does not exist")                              \
    X(kdspNotOwner, 6, "the object belongs to another client")                    \
    X(kdspNotFound, 7, "nothing has that name or index")                          \
    X(kdspNameInUse, 8, "the name is taken")                                      \
    X(kdspWrongState, 9, "the call is not allowed in this state")                 \
    X(kdspModuleNotFound, 10, "there is no such module")                          \
    X(kdspBadModule, 11, "the file is not a valid module")                        \
    X(kdspModuleFailed, 12, "the module crashed or hung")                         \
    X(kdspBadParameter, 13, "a parameter is unknown or has a bad value")          \
    X(kdspNoScalingVector, 14, "the module does not work at this rate and frame") \
    X(kdspSectionsDoNotMatch, 15, "the sections differ in size or type")          \
    X(kdspBadConnection, 16, "the sections cannot be connected in that way")      \
    X(kdspITBNotOpen, 17, "an intertask buffer is not open at that place")        \
    X(kdspNotEnoughGPB, 18, "there is not enough processing bandwidth")           \
    X(kdspNotEnoughMemory, 19, "there is not enough memory")                      \
    X(kdspLimitReached, 20, "a limit was reached")                                \
    X(kdspMailboxFull, 21, "the module's mailbox is full")                        \
    X(kdspBadTaskFile, 22, "the task file is not valid")                          \
    X(kdspSoundDeviceError, 23, "the sound device failed")                        \
    X(kdspSystemError, 24, "a system call failed")                                \
    X(kdspTimeout, 25, "the time ran out")

#define DSP_STOP_REASONS(X)                                                                  \
    X(kdspNotStopped, 0, "none", "it has not been stopped")                                  \
    X(kdspStopRequested, 1, "stopped", "a client stopped it")                                \
    X(kdspStopModule, 2, "module", "one of its modules stopped it")                          \
    X(kdspStopFinished, 3, "finished", "it reached the end of its input")                    \
    X(kdspStopFIFOEmpty, 4, "fifo-empty", "a FIFO became empty")                             \
    X(kdspStopFIFOFull, 5, "fifo-full", "a FIFO became full")                                \
    X(kdspStopFIFOUnderrun, 6, "fifo-underrun", "a FIFO held less than it needed")           \
    X(kdspStopFIFOOverrun, 7, "fifo-overrun", "a FIFO had less room than it needed")         \
    X(kdspStopITBClosed, 8, "itb-closed", "an intertask buffer that it uses is not open")    \
    X(kdspStopBadPush, 9, "bad-push", "a section could not be pushed")                       \
    X(kdspStopBadPop, 10, "bad-pop", "a section was popped out of turn, or left pushed")     \
    X(kdspStopOverrun, 11, "overrun", "it overran its time twice within a second")           \
    X(kdspStopOverBudget, 12, "over-budget", "its cost outgrew the DSP's capacity")          \
    X(kdspStopHang, 13, "hang", "it did not return")                                         \
    X(kdspStopCrash, 14, "crash", "it touched invalid memory or ran an invalid instruction") \
    X(kdspStopStackOverflow, 15, "stack-overflow", "it overflowed its stack")                \
    X(kdspStopArithmetic, 16, "arithmetic", "it divided by zero")                            \
    X(kdspStopAbort, 17, "abort", "it aborted")                                              \
    X(kdspStopNotFinite, 18, "not-finite", "it produced NaN or infinity")                    \
    X(kdspStopReset, 19, "reset", "the DSP had to be reset while it was running")            \
    X(kdspStopNotRestored, 20, "not-restored", "it could not be set up again")               \
    X(kdspStopUnknown, 21, "unknown", "an unknown reason") /* one from a later rtmd */

#define DSP_ENUMERATOR(NAME, NUMBER, ...) NAME = (NUMBER),

typedef enum DSPError DSP_OPEN_ENUM {
    DSP_ERRORS(DSP_ENUMERATOR)
} DSPError;

typedef enum DSPStopReason DSP_OPEN_ENUM {
    DSP_STOP_REASONS(DSP_ENUMERATOR)
} DSPStopReason;

/* [any thread] Static text for people, whatever the value. */
DSP_EXPORT const char *DSPErrorString(DSPError error);
DSP_EXPORT const char *DSPStopReasonString(DSPStopReason reason);

/* [any thread] Static names, as the protocol has them: "kdspTimeout", "fifo-empty". A value that
 * the library does not know is "unknown". */
DSP_EXPORT const char *DSPErrorName(DSPError error);
DSP_EXPORT const char *DSPStopReasonName(DSPStopReason reason);

/* [any thread] Says why the last call that failed on this thread did so, where the fault lies, and
 * what to do. The text lasts until another call fails. It may quote a user's text, control
 * characters included. */
DSP_EXPORT const char *DSPGetLastError(void);

/* [any thread] Gives the end of that text: the cause and the remedy, without the file, line, module
 * and parameter that come before them. */
DSP_EXPORT const char *DSPGetLastErrorCause(void);

/* [any thread] Gives the id of the module at fault in that call, or "". */
DSP_EXPORT const char *DSPGetLastErrorModule(void);

/* [any thread] Says where in a task file the fault lies, such as "modules[1].channels". It is ""
 * for the file as a whole, and NULL if the fault does not lie in a task file. */
DSP_EXPORT const char *DSPGetLastErrorPath(void);

/* [any thread] Gives the index of the wire at fault among a task file's "wires", or -1. */
DSP_EXPORT int DSPGetLastErrorWire(void);

/* [any thread] After kdspBadParameter, gives the path of the parameter at fault, such as
 * "bands.2.q". After any other error it gives "". */
DSP_EXPORT const char *DSPGetLastErrorParameter(void);

DSP_END_DECLS

#endif
