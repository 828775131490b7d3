/* A file's text: the one place that knows about encodings, lines and columns. */
#ifndef RTM_JSON_SOURCE_H
#define RTM_JSON_SOURCE_H

#include <rtm/error.h>

/* Where a stretch of generated text came from. */
typedef struct Origin {
    size_t offset; /* at which it starts */
    char *place;   /* FILE or FILE:LINE */
} Origin;

/* Is given the words of an error, which last only for the call. */
typedef void SourceTell(void *listener, const char *error);

typedef struct Source {
    SourceTell *tell;
    void *listener;
    char *name;      /* for errors; NULL for text that is not a file's */
    char *text;      /* with no byte-order mark and no NUL but the last */
    Origin *origins; /* in order, if the text was generated */
    size_t origin_count;
} Source;

typedef struct SourcePlace {
    size_t line, column; /* from 1; columns count characters */
} SourcePlace;

/* Turns UTF-16 into UTF-8, and keeps other text as it is. The source must have its `tell`, and must
 * be freed even after a failure. */
DSPError source_decode(Source *source, const char *name, const void *data, size_t bytes);
void source_free(Source *source);

DSPError source_check_utf8(const Source *source);

/* False if memory ran out. */
bool source_add_origin(Source *source, size_t offset, const char *place);

SourcePlace source_place(const Source *source, size_t offset);

/* Tells "NAME:LINE:COLUMN: PATH: CAUSE", and returns `code`. `path` may be "".
 * In generated text, it is "ORIGIN: CAUSE". */
DSPError source_fail(const Source *source, DSPError code, size_t offset, const char *path,
                     const char *cause);

static inline DSPError source_fail_for_memory(const Source *source)
{
    source->tell(source->listener, "the program is out of memory");
    return kdspNotEnoughMemory;
}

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
