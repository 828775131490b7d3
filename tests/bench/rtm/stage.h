/* Short ways to put tasks on a DSP. A call that fails ends the trial. */
#ifndef RTM_BENCH_STAGE_H
#define RTM_BENCH_STAGE_H

#include "trial.h"

#include <rtm/rtm.h>

#define MUST(CALL) stage_check(CALL, #CALL)

void stage_check(DSPError error, const char *call);

/* Signs in at $RTM_SOCKET, and never at the user's own daemon. */
DSPDevice *stage_join(void);

DSPDeviceInfo stage_device_info(DSPDevice *device);
DSPTaskInfo stage_task_info(DSPTask *task);

DSPSection *stage_mix(DSPDevice *device);
DSPSection *stage_section(DSPModule *module, const char *name);

/* A task of one module. */
typedef struct Actor {
    DSPTask *task;
    DSPModule *module;
    DSPFIFO *fifo;
} Actor;

/* None of these inserts the task. `values` is a JSON object or NULL. */

/* Not connected. */
Actor stage_actor(DSPDevice *device, const char *name, const char *module, const char *values);

/* Replaces the mix with what the module makes of it. */
Actor stage_effect(DSPDevice *device, const char *name, const char *module, const char *values);

/* Sums a FIFO of `frames` into the mix. */
Actor stage_player(DSPDevice *device, const char *module, const char *values, size_t frames);

/* Copies the mix to a FIFO of `frames`. */
Actor stage_tap(DSPDevice *device, size_t frames);

void stage_start(DSPTask *task, DSPPatchPoint point);

/* Each moves one whole frame, or returns false. */
bool stage_write(DSPFIFO *fifo, const float frame[FRAME_SAMPLES]);
bool stage_read(DSPFIFO *fifo, float frame[FRAME_SAMPLES]);

/* Whether they are the same, bit for bit. */
bool stage_frames_match(const void *a, const void *b);

#endif
