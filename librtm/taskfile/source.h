/* A file's text: the one place that knows about encodings, lines and columns. */
#ifndef RTM_TASKFILE_SOURCE_H
#define RTM_TASKFILE_SOURCE_H

#include <rtm/error.h>

typedef struct Source {
    char *name; /* for errors */
    char *text; /* valid UTF-8, with no byte-order mark and no NUL but the last */
} Source;

typedef struct SourcePlace {
    size_t line, column; /* from 1; columns count characters */
} SourcePlace;

/* Takes UTF-8 or UTF-16. The source must be freed even after a failure. */
DSPError source_decode(Source *source, const char *name, const void *data, size_t bytes);
void source_free(Source *source);

SourcePlace source_place(const Source *source, size_t offset);

/* Sets the last error to "NAME:LINE:COLUMN: PATH: CAUSE", and returns `code`. `path` may be "". */
DSPError source_fail(const Source *source, DSPError code, size_t offset, const char *path,
                     const char *cause);

/* Writes one character as UTF-8, and returns its length, which is at most 4. */
size_t utf8_encode(uint32_t code, char *text);

static inline bool utf16_is_high(uint32_t unit)
{
    return unit >= 0xD800 && unit < 0xDC00;
}

static inline bool utf16_is_low(uint32_t unit)
{
    return unit >= 0xDC00 && unit < 0xE000;
}

static inline uint32_t utf16_join(uint32_t high, uint32_t low)
{
    return 0x10000 + ((high - 0xD800) << 10) + (low - 0xDC00);
}

#endif
