/* Standard sound: the five tasks that carry the device's input and output in two ITBs, and the
 * patch points between them. */
#ifndef RTM_SOUND_H
#define RTM_SOUND_H

#include <rtm/device.h>

DSP_BEGIN_DECLS

/* In the order that they run. */
#define DSP_PATCH_POINTS(X)                                                  \
    X(kdspInputPoint, 1, "input")             /* listens to the raw input */ \
    X(kdspPreprocessPoint, 2, "preprocess")   /* replaces the input */       \
    X(kdspRecordPoint, 3, "record")           /* listens to the input */     \
    X(kdspPlayPoint, 4, "play")               /* sums into the mix */        \
    X(kdspPostprocessPoint, 5, "postprocess") /* replaces the mix */         \
    X(kdspOutputPoint, 6, "output")           /* listens to the mix, before the volume */

typedef enum DSPPatchPoint DSP_OPEN_ENUM {
    kdspNoPoint,
    DSP_PATCH_POINTS(DSP_ENUMERATOR)
} DSPPatchPoint;

/* [any thread] The static name in the list above; "none" for kdspNoPoint; else "unknown". */
DSP_EXPORT const char *DSPPatchPointName(DSPPatchPoint point);

/* [blocks] The two ITBs: float32, a frame long, with the device's channels. Either may be NULL. */
DSP_EXPORT DSPError StdSndGetStreamSections(DSPDevice *device, DSPSection **input,
                                            DSPSection **output);

/* [blocks, not inserted] DSPInsertTask, after the other tasks at that point. Wherever a task is
 * inserted, it may write the two ITBs only as the point that it lies in allows. */
DSP_EXPORT DSPError StdSndInsertTask(DSPTask *task, DSPPatchPoint point);

/* [blocks, not inserted] Inserts and starts `task`, and cross-fades to it from `old`, which is then
 * disposed of: its handle is no longer valid. At the same point it takes the old one's place, and
 * it is detached and kept if that was. If the two do not fit side by side, or are at different
 * points, the sound fades out and in again. If `task` is refused, or faults before the fade is
 * over, the old one plays on; in the second case `task` is disposed of, and
 * kdspReplacementFailedMessage says why. */
DSP_EXPORT DSPError StdSndReplaceTask(DSPTask *task, DSPTask *old, DSPPatchPoint point);

/* [blocks, inserted] */
DSP_EXPORT DSPError StdSndRemoveTask(DSPTask *task);

/* [blocks] Changes gear, and sets up every module again at its new scale. If one cannot be, or the
 * tasks no longer fit, nothing changes. `frame` is in samples. */
DSP_EXPORT DSPError StdSndSetSampleAndFrameRate(DSPDevice *device, uint32_t rate, uint32_t frame);
DSP_EXPORT DSPError StdSndGetSampleAndFrameRate(DSPDevice *device, uint32_t *rate, uint32_t *frame);

/* [blocks] How much of the input the mix starts from, as a factor from 0 (the default) to 1. */
DSP_EXPORT DSPError StdSndSetMonitorGain(DSPDevice *device, double gain);
DSP_EXPORT DSPError StdSndGetMonitorGain(DSPDevice *device, double *gain);

/* [blocks] The volume, in dB below full: from 0 (the default) to 120. */
DSP_EXPORT DSPError StdSndSetOutputAttenuation(DSPDevice *device, double db);
DSP_EXPORT DSPError StdSndGetOutputAttenuation(DSPDevice *device, double *db);

/* [blocks] Silences the output, and keeps the volume. */
DSP_EXPORT DSPError StdSndSetOutputMute(DSPDevice *device, bool mute);
DSP_EXPORT DSPError StdSndGetOutputMute(DSPDevice *device, bool *mute);

DSP_END_DECLS

#endif
