/* A node's task on the DSP.
 *
 *     the sink:    FIFO -> resample -> the mix
 *     the source:  the input -> resample_to -> FIFO */
#ifndef RTM_PIPEWIRE_TASK_H
#define RTM_PIPEWIRE_TASK_H

#include <rtm/rtm.h>

typedef struct TaskShape {
    const char *name;
    bool records;
    uint32_t rate;   /* the graph's */
    size_t capacity; /* of the FIFO, in samples of each channel */
} TaskShape;

typedef struct Task {
    DSPTask *task;
    DSPModule *resampler;
    DSPFIFO *fifo;  /* of float32, with the device's channels */
    double frame;   /* the DSP's, in seconds */
    double latency; /* the resampler's, in seconds */
} Task;

/* The task is inserted, and inactive. Close it even after an error. */
DSPError task_open(Task *task, DSPDevice *device, const TaskShape *shape);
void task_close(Task *task);

#endif
