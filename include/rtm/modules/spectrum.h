/* What the `spectrum` module reports, in its section "spectrum". */
#ifndef RTM_MODULES_SPECTRUM_H
#define RTM_MODULES_SPECTRUM_H

#include <rtm/modules/sequence.h>

#include <math.h>
#include <stddef.h>

enum {
    kdspSpectrumFloorDB = -200
};

/* What DSPGetSectionData maps. It is followed by `bins` floats for each channel in turn: the peak
 * amplitude of a sine at each frequency, from 0 Hz to half the rate. */
typedef struct DSPSpectrumShared {
    DSPSequence sequence;
    uint64_t position; /* samples from the start of the task to the end of the window */
    double bin_hz;     /* from one bin to the next */
    uint32_t channels;
    uint32_t bins; /* half the module's `size`, and one more */
} DSPSpectrumShared;

/* [never blocks] Copies the newest spectrum: its description to `about`, and its levels to `db`,
 * channel after channel, where a full-scale sine reads 0. False if `capacity` floats are too few,
 * if there is no spectrum yet, or if the module was writing: then ignore both copies. */
static inline bool DSPSpectrumRead(const DSPSpectrumShared *shared, DSPSpectrumShared *about,
                                   float *db, size_t capacity)
{
    const float *amplitudes = (const float *)(shared + 1);
    uint64_t began = DSPSequenceBeginRead(&shared->sequence);
    *about = *shared;
    size_t count = (size_t)about->channels * about->bins;
    if (count > capacity)
        return false;
    for (size_t i = 0; i < count; i++)
        db[i] = amplitudes[i];
    if (!DSPSequenceEndRead(&shared->sequence, began))
        return false;
    for (size_t i = 0; i < count; i++)
        db[i] = fmaxf(20 * log10f(db[i]), (float)kdspSpectrumFloorDB);
    return true;
}

#endif
