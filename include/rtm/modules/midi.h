/* The bytes that the `midi` module reads, and the events that it makes of them for `synth` or for a
 * module of your own. */
#ifndef RTM_MODULES_MIDI_H
#define RTM_MODULES_MIDI_H

#include <stddef.h>
#include <stdint.h>

enum {
    kdspMIDIMaxEvents = 256, /* the most events in a frame, and the most bytes that `midi` reads */
    /* A real-time byte that MIDI leaves undefined. It may stand anywhere, even inside a message. */
    kdspMIDIPadding = 0xFD,
};

/* In a status below kdspMIDISystem, the low four bits are the channel, from 0 to 15. */
typedef enum DSPMIDIStatus {
    kdspMIDINoteOff = 0x80,
    kdspMIDINoteOn = 0x90,
    kdspMIDIKeyPressure = 0xA0,
    kdspMIDIControl = 0xB0,
    kdspMIDIProgram = 0xC0,
    kdspMIDIChannelPressure = 0xD0,
    kdspMIDIPitchBend = 0xE0,
    kdspMIDISystem = 0xF0,
    kdspMIDIReset = 0xFF,
} DSPMIDIStatus;

/* One whole MIDI message. Unused data bytes are 0. A note-on never has a velocity of 0. */
typedef struct DSPMIDIEvent {
    uint8_t status;
    uint8_t data[2];
    uint8_t reserved;
} DSPMIDIEvent;

/* An `events` section is one channel of kdspBytes. It holds one frame's messages, oldest first. */
typedef struct DSPMIDIEvents {
    uint32_t count;
    DSPMIDIEvent items[kdspMIDIMaxEvents];
} DSPMIDIEvents;

/* Pads `count` bytes to whole words, and returns the new count. `bytes` must have room for three
 * more. The DSP reads only whole words from a FIFO, so without padding the last bytes of a write
 * would wait for the next write. */
static inline size_t DSPMIDIPad(uint8_t *bytes, size_t count)
{
    while (count % 4 != 0)
        bytes[count++] = kdspMIDIPadding;
    return count;
}

#endif
