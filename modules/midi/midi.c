#include <rtm/module.h>

#include "parser.h"

enum {
    IN,
    EVENTS,
    STATE
};

enum {
    WORD = 4
};

/* MIDI comes when it likes, so asking for more than is there would report a false underrun. */
static size_t read_waiting(DSPFrame *frame, uint8_t bytes[kdspMIDIMaxEvents])
{
    size_t waiting = (FIFOGetCount(frame, IN) + WORD - 1) / WORD * WORD;
    return FIFORead(frame, IN, bytes, waiting < kdspMIDIMaxEvents ? waiting : kdspMIDIMaxEvents);
}

static void run(DSPFrame *frame)
{
    Parser *parser = GetSectionAddress(frame, STATE);
    DSPMIDIEvents *events = GetSectionAddress(frame, EVENTS);
    if (frame->restart)
        *parser = (Parser){0};

    uint8_t bytes[kdspMIDIMaxEvents];
    size_t count = read_waiting(frame, bytes);
    *events = (DSPMIDIEvents){0};
    for (size_t i = 0; i < count; i++) {
        DSPMIDIEvent event;
        if (parser_take(parser, bytes[i], &event))
            events->items[events->count++] = event;
    }
}

static const DSPSectionDescriptor sections[] = {
    /* Its length is what a timeshare task waits for, and one word may hold a whole message. */
    [IN] = {.name = "in", .kind = kdspInputFIFOSection, .type = kdspBytes, .length = WORD},
    [EVENTS] = {.name = "events",
                .kind = kdspOutputSection,
                .type = kdspBytes,
                .length = sizeof(DSPMIDIEvents),
                .flags = kdspSave | kdspStatic | kdspBankB},
    [STATE] = DSP_STATE("state", Parser),
    DSP_END,
};

DSP_MODULE(.name = "midi", .summary = "Parses MIDI bytes from a FIFO into events",
           .details = "In each frame it reads up to 256 bytes, as they come from a MIDI cable, and "
                      "puts the messages that they complete in its events section. It follows "
                      "running status, turns a note-on with no velocity into a note-off, and drops "
                      "system exclusive messages and stray data. A FIFO moves words of four bytes, "
                      "so pad each write with the byte 0xFD: see <rtm/modules/midi.h>.",
           .max_channels = 1, .sections = sections, .frame_ns = 5000, .run = run);
