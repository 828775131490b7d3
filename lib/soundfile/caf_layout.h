/* Core Audio's channel layout, which is the `chan` chunk of CAF and the `CHAN` chunk of AIFF. */
#pragma once

#include "file_layout.h"

enum {
    CAF_LAYOUT_MOST_BYTES = 12 + 20 * kdspMaxChannels
};

/* `range` is the whole file. */
FileLayout caf_layout_read(const FileRange *range, uint32_t channels);

/* The chunk's contents for a layout in WAV's order. Gives their size. */
size_t caf_layout_make(unsigned char chunk[CAF_LAYOUT_MOST_BYTES], const Layout *layout);
