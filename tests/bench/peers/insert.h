/* What a JACK or PipeWire node does in a frame: one stereo gain, and then its fault. */
#pragma once

#include "node.h"

#include <stddef.h>

extern const char *const insert_inputs[CHANNELS];
extern const char *const insert_outputs[CHANNELS];

/* Takes the arguments NAME [spin|crash|slow], and returns the name. */
const char *insert_configure(int argc, char **argv);

/* A NULL input is silent. A frame counts only if it has the right length and has outputs. */
void insert_process(const float *const in[CHANNELS], float *const out[CHANNELS], size_t length);
