/* Sound from a pipe, where no decoder can seek. A plain WAV is read as it comes, and anything else
 * is first copied to a temporary file. */
#ifndef RTM_SOUNDFILE_WAV_STREAM_H
#define RTM_SOUNDFILE_WAV_STREAM_H

#include "decoder.h"

typedef struct WavStream {
    int spool;        /* the temporary file, to be closed by the caller, or -1 */
    Decoder *decoder; /* of the samples that are still in the pipe, or NULL if all was copied */
} WavStream;

/* Gives 0 or an errno value. */
int wav_stream_begin(int pipe, WavStream *stream);

#endif
