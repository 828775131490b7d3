/* What a sound file says of the positions of its channels, and moving channels between orders. */
#pragma once

#include "file_range.h"

#include <signal/layout.h>

#define FLAC_MASK_TAG "WAVEFORMATEXTENSIBLE_CHANNEL_MASK"

typedef struct FileLayout {
    Layout layout;  /* in the file's own order */
    bool is_stated; /* by the file or its format, and not guessed from the count */
} FileLayout;

FileLayout file_layout_guessed(uint32_t channels);

/* One channel is mono whatever the file calls it: recorders often call it left. */
FileLayout file_layout_stated(const Layout *layout);
FileLayout file_layout_of_mask(uint32_t mask, uint32_t channels);

/* `mask` is the value of FLAC_MASK_TAG, or NULL. */
FileLayout file_layout_of_flac(const char *mask, uint32_t channels);

/* False for mono and stereo, which every reader assumes, and for two channels with no positions. */
bool layout_needs_stating(const Layout *layout);

typedef struct Reorder {
    Layout layout;                 /* afterwards */
    uint8_t from[kdspMaxChannels]; /* the channel that each one was */
    bool moves;
} Reorder;

/* Into WAV's order. Channels with no position, or with one that an earlier channel has, come last
 * and have none. */
Reorder reorder_to_wav(const Layout *layout);

/* On from WAV's order to the order of `layout`, whose positions replace the channels' own. */
Reorder reorder_continue(const Reorder *to_wav, const Layout *layout);

/* `length` counts interleaved samples of each channel. `to` may be `from`. */
void reorder_run(const Reorder *reorder, float *to, const float *from, size_t length);
