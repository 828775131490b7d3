/* A page's probes, and the binary messages that carry their sound. */
#pragma once

#include "bounds.h"
#include "page.h"

typedef struct Probe {
    uint32_t number; /* 0 if the place is free */
    DSPFIFO *fifo;
    size_t frame_bytes;
} Probe;

typedef struct Probes {
    Probe all[MOST_PROBES];
    uint32_t last_number;
} Probes;

/* Taps `wire`, and gives the call its result. */
bool probes_open(Probes *probes, DSPTask *task, const char *wire, Call *call);

/* One that has ended already is no error, as the page may not have heard yet. */
void probes_close(Probes *probes, double number);

bool probes_are_open(const Probes *probes);

/* Sends the frames that have come, and ends the probes whose tasks have gone. */
void probes_pump(Probes *probes, Page *page);

/* Closes them all, and tells the page. */
void probes_end(Probes *probes, Page *page);
