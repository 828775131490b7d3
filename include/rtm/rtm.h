/* The client API of rtm. Link with `pkg-config --libs rtm`.
 *
 * A program, the client, signs in to the daemon rtmd and builds tasks. A task is a row of modules,
 * which runs on a DSP once in every frame of samples. docs/glossary.md explains the terms.
 *
 * A call that fails changes nothing, and DSPGetLastError says why it failed. Strings are UTF-8, and
 * librtm copies them before the call returns. Do not cancel a thread while it is in a call.
 *
 * A struct whose first member is `size` may get more members in a later release, so initialise it
 * with DSP_SIZED. Names that begin with DSP, kdsp, StdSnd or RTM_ are reserved for rtm.
 * docs/reference/compatibility.md says what else a later release may change.
 *
 * The comment on each call starts with tags, which say where and when it may be called:
 *
 *   [blocks]        The call asks rtmd and waits for the answer. Any thread may make it, and calls
 *                   on one device take turns. If rtmd is gone, it fails with kdspDaemonLost.
 *   [never blocks]  The call works on shared memory, so it is safe in an audio callback.
 *   [any thread]    The call stays inside the library, and does not talk to rtmd.
 *   [inserted]      The task must be in a task list, or the call fails with kdspWrongState.
 *   [not inserted]  The task must be in no task list, or the call fails with kdspWrongState.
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
