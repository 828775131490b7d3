/* The client API of rtm. Link with `pkg-config --libs rtm`.
 *
 * Strings are UTF-8, and are copied before a call returns. A call that fails changes nothing, and
 * DSPGetLastError says why. A struct whose first member is `size` may grow: start it with
 * DSP_SIZED. Names that begin with DSP, kdsp, StdSnd or RTM_ are rtm's.
 * docs/reference/compatibility.md says what a later release may change. Do not cancel a thread in a
 * call. Each call carries tags:
 *
 *   [blocks]        Asks rtmd and waits for the answer. Any thread may call it; calls on one device
 *                   take turns. If rtmd is gone it fails with kdspDaemonLost.
 *   [never blocks]  Works on shared memory, and suits an audio callback.
 *   [any thread]    Stays inside the library.
 *   [inserted], [not inserted]
 *                   The state that the task must be in; else kdspWrongState.
 */
#ifndef RTM_RTM_H
#define RTM_RTM_H

#include <rtm/device.h>
#include <rtm/error.h>
#include <rtm/fifo.h>
#include <rtm/info.h>
#include <rtm/message.h>
#include <rtm/section.h>
#include <rtm/sound.h>
#include <rtm/task.h>
#include <rtm/taskfile.h>

#endif
