/* Builds a task that carries sound between FIFOs and ITBs, one step after another. stream.h has the
 * usual order of the steps.
 *
 * After an error the later steps do nothing, so a caller checks only the last, and DSPGetLastError
 * still tells of the first. */
#pragma once

#include <rtm/rtm.h>
#include <signal/layout.h>
#include <signal/sample_format.h>

/* The module that stands between a FIFO and the rest of its task. */
typedef enum AdapterKind {
    ADAPTER_RATE,   /* converts only the rate, if that differs, and adds no delay */
    ADAPTER_DRIFT,  /* converts even between equal rates, so that DSPResampleDrift can steer it */
    ADAPTER_FORMAT, /* converts the sample format and the rate */
} AdapterKind;

/* What a FIFO holds. */
typedef struct FifoFormat {
    uint32_t rate;
    AdapterKind adapter;
    SampleFormat samples; /* only for ADAPTER_FORMAT; the others have the host's floats */
} FifoFormat;

typedef struct Adapter {
    DSPModule *module;
    DSPSection *section; /* that the FIFO is for */
    Layout layout;       /* of the FIFO */
    size_t sample_bytes;
    uint32_t grain; /* the fewest samples of each channel that make whole words, which DSPs move */
} Adapter;

typedef struct StreamBuilder {
    DSPError error;
    DSPDeviceInfo device;
    DSPTask *task;
    DSPSection *input_itb, *output_itb;
    Layout mix;

    /* Both may be changed before the first step. */
    uint32_t rate;         /* the device's; another is of use only where nothing is paced */
    const char *id_prefix; /* "rtm" gives ids such as "rtm-mixer-2"; with NULL, rtmd chooses them */

    /* The signal at the end of the steps so far. */
    DSPSection *end;
    Layout layout;
    unsigned modules;
} StreamBuilder;

/* Makes a call of librtm as one more step. */
#define STREAM_BUILDER_STEP(BUILDER, CALL) \
    ((BUILDER)->error = (BUILDER)->error ? (BUILDER)->error : (CALL))

/* The layout of the device's input, or of its mix. */
Layout stream_device_layout(const DSPDeviceInfo *device, bool of_input);

/* Makes an empty task. */
StreamBuilder stream_builder_new(DSPDevice *device, const char *name);

/* ---- Where the sound comes from ---- */

Adapter stream_builder_from_fifo(StreamBuilder *builder, FifoFormat format, const Layout *layout);
void stream_builder_from_itb(StreamBuilder *builder, DSPSection *itb);

/* ---- What is done to it ---- */

void stream_builder_fold(StreamBuilder *builder, const Layout *layout);

/* Mono goes to every channel. Others keep their numbers, and the rest are silent. */
void stream_builder_widen(StreamBuilder *builder, uint32_t channels);

/* Drops all but that many of the first channels. */
void stream_builder_keep_channels(StreamBuilder *builder, uint32_t channels);

/* Adds the first channels of another signal, without lining the two up. */
void stream_builder_add_signal(StreamBuilder *builder, DSPSection *signal);

/* Appends the file's modules, whose sound is on its way to `target`. A file that only listens
 * leaves the signal as it was, and its result has no output. */
DSPBuildResult stream_builder_add_file(StreamBuilder *builder, const DSPTaskFile *file,
                                       const Layout *target);

/* ---- Where it goes ---- */

void stream_builder_into_mix(StreamBuilder *builder);
Adapter stream_builder_into_fifo(StreamBuilder *builder, FifoFormat format);

/* ---- Finishing ---- */

/* Gives the adapter its FIFO, for `length` samples of each channel, rounded down to whole grains.
 * The FIFO is NULL after an error. */
DSPFIFO *stream_builder_add_fifo(StreamBuilder *builder, const Adapter *adapter, size_t length);

/* Lets the task go to the first DSP with room, and be split as DSPPlacement says. */
void stream_builder_let_spread(StreamBuilder *builder, uint32_t split);

/* The task is still inactive. Gives the first error of all the steps. */
DSPError stream_builder_insert(StreamBuilder *builder, DSPPatchPoint point);
