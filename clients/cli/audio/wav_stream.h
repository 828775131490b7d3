/* WAV through a pipe, where libsndfile cannot seek: it will not write one there, believes a false
 * length, and misreads several other formats. */
#ifndef RTM_CLI_WAV_STREAM_H
#define RTM_CLI_WAV_STREAM_H

#include "container.h"

enum {
    WAV_HEADER_SIZE = 44,
};

/* The header for samples that follow it raw and little-endian. */
void wav_stream_make_header(const SF_INFO *info, uint64_t length,
                            unsigned char header[WAV_HEADER_SIZE]);

typedef struct WavStream {
    int spool;       /* a temporary file, to be closed by the caller, or -1 */
    SF_INFO raw;     /* the samples that are still in the pipe; if `format` is 0, there are none */
    uint64_t length; /* of those, or LENGTH_UNKNOWN */
} WavStream;

/* Takes the header of a plain WAV from the pipe, and leaves its samples to be read raw. Anything
 * else is copied whole to the spool. Gives 0 or an errno value. */
int wav_stream_begin(int pipe, WavStream *stream);

/* For reading the samples of a file without its header. `format` is 0 if they are coded. */
SF_INFO wav_raw_info(const SF_INFO *info, bool is_big_endian);

#endif
