/* Responses in any format that libsndfile reads. */
#ifndef CONVOLUTION_SOUND_FILE_H
#define CONVOLUTION_SOUND_FILE_H

#include "response.h"

typedef enum SoundFileResult {
    SOUND_FILE_READ,
    SOUND_FILE_REFUSED,
    SOUND_FILE_UNKNOWN, /* it is in no such format, and nothing has been refused */
} SoundFileResult;

/* Gives the response at the file's own rate. The caller frees the taps, whatever the result. */
SoundFileResult sound_file_read(DSPSetup *setup, int file, ResponseLimit limit, Response *response);

#endif
