/* What the G.722 encoder and decoder share. A byte codes two samples, and a FIFO moves four bytes
 * at a time, so both work in words of eight samples and carry the rest to the next frame. */
#pragma once

#include "common/sections.h"
#include "span.h"

enum {
    G722_RATE = 16000,
    G722_BIT_RATE = 64000,
    G722_LATENCY = 11, /* of the filter that splits the bands, and of the one that joins them */
    WORD_BYTES = 4,
    WORD_SAMPLES = 8,
    CHUNK_WORDS = 32,
};

static inline size_t words_to_cover(size_t samples)
{
    return (samples + WORD_SAMPLES - 1) / WORD_SAMPLES;
}

/* [service] Checks the rate, sizes the FIFO section, and makes an instance of `bytes`. */
static inline bool g722_set_up(DSPSetup *setup, unsigned fifo_section, size_t bytes)
{
    if (fabs(setup->rate - G722_RATE) > 0.5)
        return DSPRefuse(setup, NULL,
                         "G.722 is at 16000 Hz, not %g: load the module at that rate, and join it "
                         "to the rest with resample",
                         setup->rate);
    setup->sections[fifo_section].length = (uint32_t)(WORD_BYTES * words_to_cover(setup->scale));
    setup->instance = DSPAllocate(setup, bytes);
    return setup->instance != NULL;
}
