#include "parser.h"

enum {
    FIRST_STATUS = 0x80,
    TIME_CODE = 0xF1,
    SONG_POSITION = 0xF2,
    SONG_SELECT = 0xF3,
    TUNE_REQUEST = 0xF6,
    FIRST_REAL_TIME = 0xF8,
    UNDEFINED_REAL_TIME = 0xF9,
    PLAIN_VELOCITY = 64,
};

/* System exclusive counts as having none, so that its data is dropped like any stray byte. */
static unsigned data_length(uint8_t status)
{
    switch (status < kdspMIDISystem ? status & 0xF0 : status) {
    case kdspMIDINoteOff:
    case kdspMIDINoteOn:
    case kdspMIDIKeyPressure:
    case kdspMIDIControl:
    case kdspMIDIPitchBend:
    case SONG_POSITION:
        return 2;
    case kdspMIDIProgram:
    case kdspMIDIChannelPressure:
    case TIME_CODE:
    case SONG_SELECT:
        return 1;
    default:
        return 0;
    }
}

/* A real-time byte may come in the middle of another message, which then carries on. */
static bool take_real_time(Parser *parser, uint8_t byte, DSPMIDIEvent *event)
{
    if (byte == kdspMIDIReset)
        *parser = (Parser){0};
    *event = (DSPMIDIEvent){.status = byte};
    return byte != kdspMIDIPadding && byte != UNDEFINED_REAL_TIME;
}

static bool take_status(Parser *parser, uint8_t byte, DSPMIDIEvent *event)
{
    *event = (DSPMIDIEvent){.status = byte};
    *parser = (Parser){.message = *event};
    return byte == TUNE_REQUEST;
}

static bool take_data(Parser *parser, uint8_t byte, DSPMIDIEvent *event)
{
    uint8_t status = parser->message.status;
    if (data_length(status) == 0)
        return false;
    parser->message.data[parser->count++] = byte;
    if (parser->count < data_length(status))
        return false;

    *event = parser->message;
    if ((status & 0xF0) == kdspMIDINoteOn && byte == 0) {
        event->status = kdspMIDINoteOff | (status & 0x0F);
        event->data[1] = PLAIN_VELOCITY;
    }
    /* Running status: a channel's status holds for the data that follows. */
    *parser = (Parser){.message.status = status < kdspMIDISystem ? status : 0};
    return true;
}

bool parser_take(Parser *parser, uint8_t byte, DSPMIDIEvent *event)
{
    if (byte >= FIRST_REAL_TIME)
        return take_real_time(parser, byte, event);
    if (byte >= FIRST_STATUS)
        return take_status(parser, byte, event);
    return take_data(parser, byte, event);
}
