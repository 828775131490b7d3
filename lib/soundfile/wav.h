/* The headers of WAV files, and of RF64 and W64, which are WAV with 64-bit sizes. */
#pragma once

#include "file_layout.h"

enum {
    WAV_TAG_PCM = 1,
    WAV_TAG_FLOAT = 3,
    WAV_TAG_ALAW = 6,
    WAV_TAG_ULAW = 7,
    WAV_MOST_HEADER_BYTES = 128,
};

typedef struct WavFormat {
    unsigned tag; /* of an extensible header, the one in its GUID */
    uint32_t rate, channels;
    unsigned bits;  /* that the header gives to a sample */
    unsigned block; /* bytes in a sample of every channel */
    bool is_extensible;
    uint32_t mask;
    bool is_low_24; /* 24 bits in the low three bytes of four, as `arecord -f S24_LE` writes */
} WavFormat;

typedef enum WavForm {
    WAV_RIFF,
    WAV_ROOMY, /* for writing: RIFF with room for 64-bit sizes, and RF64 if it needs them */
    WAV_RF64,
    WAV_W64,
} WavForm;

typedef struct WavHeader {
    WavForm form;
    bool is_big_endian;
    WavFormat format; /* zeros if the header has none */
    Chunk data;
} WavHeader;

/* False if it is not one of these forms. */
bool wav_read_header(const FileRange *range, WavHeader *header);

FileLayout wav_layout(const WavFormat *format);

/* For channels that are stored in the order of `layout`. Mono and stereo get a plain header. A mask
 * can tell only of WAV's order, so any other order gets a mask with no positions. */
WavFormat wav_format_make(unsigned tag, unsigned bits, uint32_t rate, const Layout *layout);

/* Gives the header's size, which does not depend on `length`, so that it can be written again after
 * the samples. WAV_RIFF leaves open a length that it cannot hold. */
size_t wav_make_header(unsigned char header[WAV_MOST_HEADER_BYTES], WavForm form,
                       const WavFormat *format, uint64_t length);
