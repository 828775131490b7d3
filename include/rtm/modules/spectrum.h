/* What the `spectrum` module reports, in its section "spectrum". */
#ifndef RTM_MODULES_SPECTRUM_H
#define RTM_MODULES_SPECTRUM_H

#include <rtm/modules/sequence.h>

#include <math.h>
#include <stddef.h>

enum {
    kdspSpectrumFloorDB = -200
};

/* The start of the section, as DSPGetSectionData maps it. After it come `bins` floats for each
 * channel in turn. Each is the peak amplitude of a sine at one frequency, from 0 Hz to half the
 * rate. */
typedef struct DSPSpectrumShared {
    DSPSequence sequence;
    uint64_t position; /* samples from the start of the task to the end of the window */
    double bin_hz;     /* the frequency step from one bin to the next */
    uint32_t channels;
    uint32_t bins; /* half the module's `size`, plus one */
} DSPSpectrumShared;

/* [never blocks] Copies the newest spectrum. `about` gets its description, and `db` gets its
 * levels, one channel after another. A full-scale sine reads 0 dB. Returns false if `capacity`
 * floats are too few, if there is no spectrum yet, or if the module was writing. In that case,
 * ignore both copies. */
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
