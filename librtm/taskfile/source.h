/* A file's text: the one place that knows about encodings, lines and columns. */
#ifndef RTM_TASKFILE_SOURCE_H
#define RTM_TASKFILE_SOURCE_H

#include <rtm/error.h>

/* Where a stretch of generated text came from. */
typedef struct Origin {
    size_t offset; /* at which it starts */
    char *place;   /* FILE or FILE:LINE */
} Origin;

typedef struct Source {
    char *name;      /* for errors */
    char *text;      /* with no byte-order mark and no NUL but the last */
    Origin *origins; /* in order, if the text was generated */
    size_t origin_count;
} Source;

typedef struct SourcePlace {
    size_t line, column; /* from 1; columns count characters */
} SourcePlace;

/* Turns UTF-16 into UTF-8, and keeps other text as it is. The source must be freed even after a
 * failure. */
DSPError source_decode(Source *source, const char *name, const void *data, size_t bytes);
void source_free(Source *source);

DSPError source_check_utf8(const Source *source);

/* False if memory ran out. */
bool source_add_origin(Source *source, size_t offset, const char *place);

SourcePlace source_place(const Source *source, size_t offset);

/* Sets the last error to "NAME:LINE:COLUMN: PATH: CAUSE", and returns `code`. `path` may be "".
 * In generated text, it is "ORIGIN: CAUSE". */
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
