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
    uint32_t split; /* as in DSPPlacement, for a task that is not pinned */
} Pin;

/* Reads the option's value, for a task that is made of `file`. Either may be NULL. */
Status pin_read(Pin *pin, const char *text, const DSPTaskFile *file);

/* As session_open, to the pin's DSP. */
Status pin_sign_in(const Pin *pin, const Arguments *arguments, DSPDevice **device);

#endif
