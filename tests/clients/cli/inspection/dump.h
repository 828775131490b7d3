/* A reader of value change dumps whose signals are real. */
#pragma once

#include "support/clip.h"

enum {
    DUMP_MOST_SIGNALS = 32,
};

typedef struct Dump {
    char scope[256];
    char codes[DUMP_MOST_SIGNALS][8], names[DUMP_MOST_SIGNALS][64];
    Clip clip; /* what the signals hold at each sample's time, up to the file's last time */
} Dump;

/* Fails the test unless every time is that of a sample at `rate`, to the nearest nanosecond. */
Dump dump_read(const char *path, int rate);
