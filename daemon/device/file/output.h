/* The `file:` output: every frame in order, as float32 WAV. In real time a thread of its own does
 * the writing. After a failure it drops what it is given, and no file appears. */
#ifndef RTM_DAEMON_FILE_OUTPUT_H
#define RTM_DAEMON_FILE_OUTPUT_H

#include "device/toolkit/device.h"

typedef struct FileOutput FileOutput;

/* `failure` outlives it. */
FileOutput *file_output_open(const char *path, const SoundConfig *config, Failure *failure,
                             Problem *problem);

/* [clock] `length` counts samples of one channel. */
void file_output_write(FileOutput *output, const float *samples, size_t length);

/* One of these ends it; each allows NULL. An output that was never written replaces no file, so
 * that an rtmd that fails to start does no harm. */
bool file_output_close(FileOutput *output, Problem *problem);
void file_output_discard(FileOutput *output);

#endif
