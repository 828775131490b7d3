/* Starting a task that outlives its client, in the place of any installed task of the same name. */
#pragma once

#include <rtm/rtm.h>
#include <wire/problem.h>

/* The caller gives the first group of members, and zeroes the rest. */
typedef struct Install {
    DSPDevice *device;
    size_t dsp; /* that the device is signed in to; it changes if a pin is inherited */
    const DSPTaskFile *file;
    const char *name;
    DSPPatchPoint point; /* kdspNoPoint for the file's */
    bool pinned;         /* to `dsp` */
    bool replace;
    bool inherits_pin; /* stay on the old task's DSP, if it was pinned and the file has no split */
    bool keep;         /* it is kept anyway, if the old task was */
    bool is_watching;  /* the device gets the messages of every task already */
    bool is_impatient; /* a fade whose frames have stood still for 5 s is kdspTimeout */
    DSPMessageHandler *hear; /* gets every message that comes during a fade */
    void *context;

    DSPTask *task;
    DSPTask *old; /* NULL if none of that name was installed */
} Install;

/* Starts the task, or the fade to it.
 *
 * An error is that of the last call of librtm, with one exception: `old` was found, and `replace`
 * is false. That is kdspNameInUse. */
DSPError install_start(Install *install);

/* Follows a start that succeeded. Returns once the task has taken over and, if it is kept, is on
 * the disk. With the stepped clock the fade is not waited for, since its frames are not ours to
 * run. */
bool install_finish(Install *install, Problem *problem);
