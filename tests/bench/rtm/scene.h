/* Short ways to put tasks on a DSP. A call that fails ends the trial. */
#pragma once

#include "trial.h"

#include <rtm/rtm.h>

#define MUST(CALL) scene_check(CALL, #CALL)

void scene_check(DSPError error, const char *call);

/* Signs in at $RTM_SOCKET, and never at the user's own daemon. */
DSPDevice *scene_join(void);

DSPDeviceInfo scene_device_info(DSPDevice *device);
DSPTaskInfo scene_task_info(DSPTask *task);

DSPSection *scene_mix(DSPDevice *device);
DSPSection *scene_section(DSPModule *module, const char *name);

/* A task of one module. */
typedef struct Actor {
    DSPTask *task;
    DSPModule *module;
    DSPFIFO *fifo;
} Actor;

/* None of these inserts the task. `values` is a JSON object or NULL. */

/* Not connected. */
Actor scene_actor(DSPDevice *device, const char *name, const char *module, const char *values);

/* Replaces the mix with what the module makes of it. */
Actor scene_effect(DSPDevice *device, const char *name, const char *module, const char *values);

/* Sums a FIFO of `frames` into the mix. */
Actor scene_player(DSPDevice *device, const char *module, const char *values, size_t frames);

/* Copies the mix to a FIFO of `frames`. */
Actor scene_tap(DSPDevice *device, size_t frames);

void scene_start(DSPTask *task, DSPPatchPoint point);

/* Each moves one whole frame, or returns false. */
bool scene_write(DSPFIFO *fifo, const float frame[FRAME_SAMPLES]);
bool scene_read(DSPFIFO *fifo, float frame[FRAME_SAMPLES]);

/* Whether they are the same, bit for bit. */
bool scene_frames_match(const void *a, const void *b);
