/* The option --dsp, which keeps a task on one DSP. */
#ifndef RTM_CLI_PIN_H
#define RTM_CLI_PIN_H

#include "command.h"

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

#endif
