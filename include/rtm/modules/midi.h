/* What goes into the module `midi`, and what comes out of it for `synth` or a module of your own.
 */
#ifndef RTM_MODULES_MIDI_H
#define RTM_MODULES_MIDI_H

#include <stddef.h>
#include <stdint.h>

enum {
    kdspMIDIMaxEvents = 256, /* in a frame; also the most bytes that `midi` reads in one */
    /* A real-time byte that MIDI leaves undefined, so it may stand anywhere, even in a message. */
    kdspMIDIPadding = 0xFD,
};

/* The low four bits of a status below kdspMIDISystem are the channel, from 0 to 15. */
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

/* One whole message. Data that it does not have is 0, and a note-on never has a velocity of 0. */
typedef struct DSPMIDIEvent {
    uint8_t status;
    uint8_t data[2];
    uint8_t reserved;
} DSPMIDIEvent;

/* An `events` section, which is one channel of kdspBytes: a frame's messages, oldest first. */
typedef struct DSPMIDIEvents {
    uint32_t count;
    DSPMIDIEvent items[kdspMIDIMaxEvents];
} DSPMIDIEvents;

/* The DSP takes whole words from a FIFO, so the last bytes of a write would wait for the next.
 * This pads `count` bytes, in a buffer that has room for three more, and returns the new count. */
static inline size_t DSPMIDIPad(uint8_t *bytes, size_t count)
{
    while (count % 4 != 0)
        bytes[count++] = kdspMIDIPadding;
    return count;
}

#endif
