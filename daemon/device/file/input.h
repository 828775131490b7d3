/* The `file:` input: a WAV file, then silence. In real time a thread of its own reads ahead. */
#ifndef RTM_DAEMON_FILE_INPUT_H
#define RTM_DAEMON_FILE_INPUT_H

#include "device/toolkit/device.h"

typedef struct FileInput FileInput;

/* `path` and `failure` outlive it. */
FileInput *file_input_open(const char *path, const SoundConfig *config, Failure *failure,
                           Problem *problem);

/* [clock] `length` counts samples of one channel. */
void file_input_read(FileInput *input, float *samples, size_t length);

/* Whether the file suits this rate and these channels. */
bool file_input_check(const FileInput *input, const SoundConfig *config, Problem *problem);

/* By the file's mask, or the usual one if it has none. */
Layout file_input_layout(const FileInput *input);

/* NULL is allowed. */
void file_input_close(FileInput *input);

#endif
