/* The sound cards that this machine has, found without opening any for sound. */
#ifndef RTM_DAEMON_CARDS_H
#define RTM_DAEMON_CARDS_H

#include <stdbool.h>
#include <stddef.h>

/* One direction of one device of a card. */
typedef struct CardPort {
    char device[64]; /* as --output and --input take it, by a name that outlasts a replug */
    char description[128];
    bool plays;
    bool busy;
    int holder_pid; /* 0 if nobody has it open, or the kernel does not say who */
    char holder[32];
} CardPort;

void cards_each(void (*visit)(const CardPort *port, void *context), void *context);

/* Those of one direction, on one line. */
void cards_summarise(bool plays, char *text, size_t size);

#endif
