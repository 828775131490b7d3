/* The byte stream of MIDI 1.0. The parser touches nothing but its arguments, and any bytes are
 * safe.
 */
#pragma once

#include <rtm/modules/midi.h>

#include <stdbool.h>

/* All zeros is the start of a stream. */
typedef struct Parser {
    DSPMIDIEvent message; /* so far; with no status, data bytes are dropped */
    uint8_t count;        /* of its data bytes */
} Parser;

/* Takes one byte. If that completes a message, fills in `event` and returns true. */
bool parser_take(Parser *parser, uint8_t byte, DSPMIDIEvent *event);
