/* The recent past of an input, in a ring for each channel. Positions count samples from the last
 * restart, and all before it reads as silence, so a restart has nothing to clear. */
#pragma once

#include <rtm/module.h>

typedef struct History {
    float *rings;
    size_t size;        /* of each ring */
    int64_t start, end; /* the positions that the newest frame lies between */
} History;

/* [service] Makes room for a frame, and for `reach` samples before it. */
bool history_set_up(History *history, DSPSetup *setup, size_t reach);

/* [run] Takes in this frame of the section. */
void history_record(History *history, const DSPFrame *frame, unsigned section);

/* [run] */
void history_read(const History *history, size_t channel, int64_t position, float *out,
                  size_t length);
