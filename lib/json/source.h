/* A file's text: the one place that knows about encodings, lines and columns. */
#pragma once

#include <wire/problem.h>

/* Where a stretch of generated text came from. */
typedef struct Origin {
    size_t offset; /* at which it starts */
    char *place;   /* FILE or FILE:LINE */
} Origin;

typedef struct Source {
    Problem *problem; /* gets each error */
    char *name;       /* for errors; NULL for text that is not a file's */
    char *text;       /* with no byte-order mark and no NUL but the last */
    Origin *origins;  /* in order, if the text was generated */
    size_t origin_count;
    bool is_copy; /* errors keep their place as data alone, for whoever has the original to word */
} Source;

typedef struct SourcePlace {
    size_t line, column; /* from 1; columns count characters */
} SourcePlace;

/* Turns UTF-16 into UTF-8, and keeps other text as it is. The source must have its `problem`, and
 * must be freed even after a failure. */
DSPError source_decode(Source *source, const char *name, const void *data, size_t bytes);
void source_free(Source *source);

DSPError source_check_utf8(const Source *source);

/* False if memory ran out. */
bool source_add_origin(Source *source, size_t offset, const char *place);

SourcePlace source_place(const Source *source, size_t offset);

/* Describes the error as "NAME:LINE:COLUMN: PATH: CAUSE", and returns `code`. `path` may be "".
 * In generated text, it is "ORIGIN: CAUSE". */
DSPError source_fail(const Source *source, DSPError code, size_t offset, const char *path,
                     const char *cause);

/* Puts that place before a problem which is described already, and returns its code. */
DSPError source_locate(const Source *source, Problem *problem, size_t offset, const char *path);

static inline DSPError source_fail_for_memory(const Source *source)
{
    problem_no_memory(source->problem);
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
