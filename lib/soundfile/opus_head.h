/* Opus with channels that have no positions. libsndfile writes that only for more than 8 channels,
 * and takes fewer for surround sound, whose LFE the encoder low-passes. So it is given silent
 * channels as well, and the header then leaves their streams unused, as RFC 7845 allows. */
#ifndef RTM_SOUNDFILE_OPUS_HEAD_H
#define RTM_SOUNDFILE_OPUS_HEAD_H

#include <stddef.h>

enum {
    OPUS_NUMBERED_CHANNELS = 9,
    /* The first page: its own header, OpusHead, and a stream for each channel. */
    OPUS_NUMBERED_PAGE_BYTES = 28 + 21 + OPUS_NUMBERED_CHANNELS,
};

/* Keeps the first channels only. Gives the new size of the page. */
size_t opus_head_narrow(unsigned char page[OPUS_NUMBERED_PAGE_BYTES], size_t channels);

#endif
