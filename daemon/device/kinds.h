/* The kinds of sound device. To add one, fill in a DeviceKind (see toolkit/device.h) in a folder of
 * its own, as file/input.c does, and name it here. The rest of rtmd sees only sound.h. */
#pragma once

#include "toolkit/device.h"

extern const DeviceKind null_kind, file_input_kind, file_output_kind, alsa_kind;

/* In the order of opening, so that a file's refusal leaves a sound card undisturbed. */
#define DEVICE_KINDS &null_kind, &file_input_kind, &file_output_kind, &alsa_kind
#define DEVICE_FORMS "alsa:PCM, file:PATH or null"
