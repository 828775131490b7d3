/* A TASK argument, which is a task file or an equaliser's export, and the options that go with it.
 */
#pragma once

#include "command.h"

/* Prints the file's warnings. */
Status task_argument_read(const char *path, DSPTaskFile **file);

/* The same, and describes it. `info` comes with the command's defaults, and keeps them if `path` is
 * NULL, as it is without the option --task. */
Status task_argument_describe(const char *path, DSPTaskFile **file, DSPTaskFileInfo *info);

/* Refuses the file of --task, unless what was built of it has an output. */
Status task_option_require_output(const DSPBuildResult *built);

/* ---- The option --dsp, which keeps the task on one DSP ---- */

#define PIN_OPTION                                                          \
    {                                                                       \
        "--dsp", "N", "Keep it on this DSP; by default the first with room" \
    }

typedef struct Pin {
    bool given;
    uint32_t dsp;
} Pin;

/* Reads the option's value, which may be NULL, for that task. */
Status pin_read(Pin *pin, const char *text, const DSPTaskFileInfo *task);

/* As session_open, to the pin's DSP. */
Status pin_sign_in(const Pin *pin, const Arguments *arguments, DSPDevice **device);
