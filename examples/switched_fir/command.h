/* What the console mails to the filter, and what the filter answers once it has obeyed. */
#ifndef SWITCHED_FIR_COMMAND_H
#define SWITCHED_FIR_COMMAND_H

#include <stdint.h>

typedef enum Command {
    COMMAND_FLAT,
    COMMAND_LOW,
    COMMAND_HIGH,
    COMMAND_MUTE,
    COMMAND_UNMUTE,
    COMMAND_COUNT,
} Command;

typedef struct Receipt {
    uint64_t frame; /* the first that it holds for */
} Receipt;

#endif
