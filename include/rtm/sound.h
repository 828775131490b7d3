/* Standard sound is rtm's own five tasks. They carry two intertask buffers (ITBs): the input from
 * the sound device, and the mix that goes to it. Between those tasks lie the patch points, where a
 * client can insert its tasks. */
#ifndef RTM_SOUND_H
#define RTM_SOUND_H

#include <rtm/device.h>

DSP_BEGIN_DECLS

/* The patch points, in the order that they run, with what a task may do at each. */
#define DSP_PATCH_POINTS(X)                                                  \
    X(kdspInputPoint, 1, "input")             /* listens to the raw input */ \
    X(kdspPreprocessPoint, 2, "preprocess")   /* replaces the input */       \
    X(kdspRecordPoint, 3, "record")           /* listens to the input */     \
    X(kdspPlayPoint, 4, "play")               /* adds to the mix */          \
    X(kdspPostprocessPoint, 5, "postprocess") /* replaces the mix */         \
    X(kdspOutputPoint, 6, "output")           /* listens to the mix, before the volume */

typedef enum DSPPatchPoint DSP_OPEN_ENUM {
    kdspNoPoint,
    DSP_PATCH_POINTS(DSP_ENUMERATOR)
} DSPPatchPoint;

/* [any thread] Returns the point's name from the list above, as a static string. It is "none" for
 * kdspNoPoint, and "unknown" for any other value. */
DSP_EXPORT const char *DSPPatchPointName(DSPPatchPoint point);

/* [blocks] Gives the ITBs of the input and of the mix. Each holds one frame of float32, with the
 * device's channels. `input` or `output` may be NULL. */
DSP_EXPORT DSPError StdSndGetStreamSections(DSPDevice *device, DSPSection **input,
                                            DSPSection **output);

/* [blocks, not inserted] Like DSPInsertTask, but inserts the task after the other tasks at `point`.
 * Whichever call inserts a task, the task may write the two ITBs only as its patch point allows. */
DSP_EXPORT DSPError StdSndInsertTask(DSPTask *task, DSPPatchPoint point);

/* [blocks, not inserted] Inserts and starts `task`, cross-fades to it from `old`, and then disposes
 * of `old`, whose handle is no longer valid. If both are at the same point, `task` takes the old
 * task's place in the list. It is detached and kept if the old task was. If the two do not fit on
 * the DSP together, or are at different points, the sound fades out and then in again.
 *
 * If `task` is refused, the old task plays on. If `task` has a fault before the fade is over, the
 * old task plays on, `task` is disposed of, and a kdspReplacementFailedMessage says why. */
DSP_EXPORT DSPError StdSndReplaceTask(DSPTask *task, DSPTask *old, DSPPatchPoint point);

/* [blocks, inserted] Does the same as DSPRemoveTask. */
DSP_EXPORT DSPError StdSndRemoveTask(DSPTask *task);

/* [blocks] These set and get the gear: the sample rate, and the frame's length in samples. A change
 * sets up every module again. It fails if a module cannot be set up, or if the tasks no longer
 * fit. */
DSP_EXPORT DSPError StdSndSetSampleAndFrameRate(DSPDevice *device, uint32_t rate, uint32_t frame);
DSP_EXPORT DSPError StdSndGetSampleAndFrameRate(DSPDevice *device, uint32_t *rate, uint32_t *frame);

/* [blocks] These set and get how much of the input is copied into the mix, as a factor from 0 (the
 * default) to 1. */
DSP_EXPORT DSPError StdSndSetMonitorGain(DSPDevice *device, double gain);
DSP_EXPORT DSPError StdSndGetMonitorGain(DSPDevice *device, double *gain);

/* [blocks] These set and get the volume, in dB below full: from 0 (the default) to 120. */
DSP_EXPORT DSPError StdSndSetOutputAttenuation(DSPDevice *device, double db);
DSP_EXPORT DSPError StdSndGetOutputAttenuation(DSPDevice *device, double *db);

/* [blocks] These set and get whether the output is muted. Muting does not change the volume. */
DSP_EXPORT DSPError StdSndSetOutputMute(DSPDevice *device, bool mute);
DSP_EXPORT DSPError StdSndGetOutputMute(DSPDevice *device, bool *mute);

DSP_END_DECLS

#endif
