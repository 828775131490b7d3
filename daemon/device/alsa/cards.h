/* The sound cards that this machine has, found without opening any for sound. */
#pragma once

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

/* The name that stands for a card's number, such as "PCH". It is empty if there is no such card. */
void cards_name(int card, char *name, size_t size);

/* "alsa:hdmi:CARD,N" for an HDMI output, and else "alsa:hw:CARD,DEVICE". True for the first. */
bool cards_name_port(int card, int device, bool plays, char *name, size_t size);

/* Those of one direction, on one line. */
void cards_summarise(bool plays, char *text, size_t size);
