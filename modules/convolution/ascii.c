#include "ascii.h"

#include <stdlib.h>

enum {
    END_OF_FILE = 0x1a,
    NO_BREAK_SPACE = 0xa0,
    MINUS_SIGN = 0x2212,
    BYTE_ORDER_MARK = 0xfeff,
};

typedef struct Decoder {
    const unsigned char *next, *end;
    bool wide, big_endian;
} Decoder;

bool ascii_is_utf16_mark(const unsigned char bytes[2])
{
    return (bytes[0] == 0xff && bytes[1] == 0xfe) || (bytes[0] == 0xfe && bytes[1] == 0xff);
}

static Decoder decoder_for(const unsigned char *bytes, size_t size)
{
    Decoder decoder = {.next = bytes, .end = bytes + size};
    if (size >= 2) {
        decoder.wide = ascii_is_utf16_mark(bytes) || !bytes[0] || !bytes[1];
        decoder.big_endian = bytes[0] == 0xfe || !bytes[0];
    }
    return decoder;
}

/* Half a character is not text. */
static unsigned next_wide(Decoder *decoder)
{
    unsigned first = *decoder->next++;
    if (decoder->next == decoder->end)
        return 0;
    unsigned second = *decoder->next++;
    return decoder->big_endian ? first << 8 | second : second << 8 | first;
}

/* A byte that starts no sequence of two or three stands for itself. */
static unsigned next_narrow(Decoder *decoder)
{
    unsigned first = *decoder->next++;
    if (first < 0xc2 || first > 0xef)
        return first;
    ptrdiff_t more = first < 0xe0 ? 1 : 2;
    unsigned code = first & 0x1f;
    for (ptrdiff_t i = 0; i < more; i++) {
        if (i == decoder->end - decoder->next || (decoder->next[i] & 0xc0) != 0x80)
            return first;
        code = code << 6 | (decoder->next[i] & 0x3f);
    }
    decoder->next += more;
    return code < 0x80 ? first : code;
}

static char simplify(unsigned code)
{
    if (code >= ' ' && code < 0x7f)
        return (char)code;
    switch (code) {
    case '\r':
    case '\n':
        return '\n';
    case '\t':
    case '\f':
    case END_OF_FILE:
    case NO_BREAK_SPACE:
        return ' ';
    case MINUS_SIGN:
        return '-';
    default:
        return code < ' ' ? ASCII_BINARY : '?';
    }
}

char *ascii_decode(const void *bytes, size_t size)
{
    char *text = calloc(size + 1, 1);
    if (!text)
        return NULL;
    Decoder decoder = decoder_for(bytes, size);
    unsigned previous = 0;
    for (char *out = text; decoder.next < decoder.end;) {
        unsigned code = decoder.wide ? next_wide(&decoder) : next_narrow(&decoder);
        if (code != BYTE_ORDER_MARK && !(code == '\n' && previous == '\r'))
            *out++ = simplify(code);
        previous = code;
    }
    return text;
}
