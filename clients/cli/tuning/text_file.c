#include "text_file.h"

#include <errno.h>
#include <iconv.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#define BYTE_ORDER_MARK "\xEF\xBB\xBF"

/* These files start with an ASCII character, so UTF-16 shows even without its mark. */
static const char *encoding_of(const char *data, size_t bytes)
{
    if (bytes >= 2 && (!data[0] || memcmp(data, "\xFE\xFF", 2) == 0))
        return "UTF-16BE";
    if (bytes >= 2 && (!data[1] || memcmp(data, "\xFF\xFE", 2) == 0))
        return "UTF-16LE";
    return "UTF-8";
}

/* Converts as much as is valid, and says whether that is all of it, with no NUL. */
static bool text_convert(const char *encoding, const char *data, size_t bytes, char **text)
{
    size_t room = 2 * bytes;
    char *in = (char *)data;
    char *out = *text = memory_require(calloc(room + 1, 1));
    iconv_t converter = iconv_open("UTF-8", encoding);
    if ((intptr_t)converter == -1)
        return false;
    iconv(converter, &in, &bytes, &out, &room);
    iconv_close(converter);
    return bytes == 0 && *text + strlen(*text) == out;
}

bool text_is_utf8(const char *text)
{
    char *copy = NULL;
    bool valid = text_convert("UTF-8", text, strlen(text), &copy);
    free(copy);
    return valid;
}

/* Drops the mark and the carriage returns, and gives the number of the last line. */
static size_t lines_tidy(char *text)
{
    size_t mark = strlen(BYTE_ORDER_MARK);
    size_t line = 1;
    for (const char *from = text + (strncmp(text, BYTE_ORDER_MARK, mark) ? 0 : mark); *from;
         from++) {
        if (from[0] == '\r' && from[1] == '\n')
            continue;
        *text = (char)(*from == '\r' ? '\n' : *from);
        line += *text++ == '\n';
    }
    *text = '\0';
    return line;
}

static char *text_decode(const char *path, const char *data, size_t bytes, Refusal *refusal)
{
    char *text = NULL;
    bool whole = text_convert(encoding_of(data, bytes), data, bytes, &text);
    size_t line = lines_tidy(text);
    if (whole)
        return text;
    refusal_write(refusal, "%s:%zu: this is not text in UTF-8 or UTF-16; save the file as UTF-8",
                  path, line);
    free(text);
    return NULL;
}

char *text_file_read(const char *path, Refusal *refusal)
{
    char *text = NULL;
    /* Pages that are not read into cost nothing. */
    char *data = memory_require(malloc(TEXT_FILE_MOST_BYTES + 1));
    FILE *stream = fopen(path, "rbe");
    size_t bytes = stream ? fread(data, 1, TEXT_FILE_MOST_BYTES + 1, stream) : 0;
    if (!stream || ferror(stream))
        refusal_write(refusal, "%s: cannot read it: %s", path, strerror(errno));
    else if (bytes > TEXT_FILE_MOST_BYTES)
        refusal_write(refusal, "%s: it is larger than the limit, %d MiB", path,
                      TEXT_FILE_MOST_BYTES >> 20);
    else
        text = text_decode(path, data, bytes, refusal);
    if (stream)
        fclose(stream);
    free(data);
    return text;
}

char *text_file_resolve(const char *origin, const char *name)
{
    const char *home = getenv("HOME");
    const char *slash = *name == '/' ? NULL : strrchr(origin, '/');
    /* A shell leaves the tilde of ID.PARAM=~/NAME alone. */
    if (home && strncmp(name, "~/", 2) == 0)
        return string_new("%s%s", home, name + 1);
    return string_new("%.*s%s", slash ? (int)(slash + 1 - origin) : 0, origin, name);
}
