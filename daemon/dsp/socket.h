/* Commands to one DSP, and their answers. */
#pragma once

#include "state.h"

typedef struct Piece {
    const void *data;
    size_t bytes;
} Piece;

/* `pieces` ends with one that has no data. They wait for dsp_flush. */
void dsp_send(Dsp *dsp, SentCommand command, const Piece *pieces, int file);
void dsp_send_slot(Dsp *dsp, CommandKind kind, uint32_t slot);
void dsp_flush(Dsp *dsp);

/* Takes in the answers that have arrived. */
void dsp_receive(Dsp *dsp);

/* Kills it; recovery follows when it has exited. `why` is static text, such as "it did not return".
 */
void dsp_reset(Dsp *dsp, const char *why);
