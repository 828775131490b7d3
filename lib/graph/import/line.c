#include "line.h"

#include "cursor.h"

#include <json/utf8.h>

#include <ctype.h>
#include <stdlib.h>
#include <string.h>

typedef struct Lookalike {
    const char *written, *plain;
    bool groups_digits;
} Lookalike;

static const Lookalike lookalikes[] = {
    {"\u00A0", " ", true},  /* no-break space */
    {"\u202F", " ", true},  /* narrow no-break space */
    {"\u2009", " ", true},  /* thin space */
    {"\u2019", "'", true},  /* apostrophe */
    {"'", "'", true},       /* typewriter apostrophe */
    {"\u2212", "-", false}, /* minus sign */
    {"\u2013", "-", false}, /* en dash */
    {"\uFF1A", ":", false}, /* full-width colon */
    {"\u200B", "", false},  /* zero-width space */
    {"\uFEFF", "", false},  /* the byte-order mark of a file that was appended */
    {"\x1A", "", false},    /* DOS's end of file */
};

bool lines_open(Lines *lines, const char *text)
{
    size_t size = 2 * strlen(text) + 1;
    *lines = (Lines){text, malloc(size), malloc(size)};
    return lines->written && lines->plain;
}

void lines_close(Lines *lines)
{
    free(lines->written);
    free(lines->plain);
}

static void line_decode(const char *from, const char *end, char *to)
{
    while (from < end) {
        size_t length = utf8_length(from);
        memcpy(to, from, length);
        to += length ? length : utf8_encode((unsigned char)*from, to);
        from += length ? length : 1;
    }
    *to = '\0';
}

static const Lookalike *lookalike_at(const char *text)
{
    for (size_t i = 0; i < sizeof lookalikes / sizeof *lookalikes; i++) {
        const char *written = lookalikes[i].written;
        if (*text == *written && strncmp(text, written, strlen(written)) == 0)
            return &lookalikes[i];
    }
    return NULL;
}

static void line_simplify(const char *line, char *to)
{
    for (const char *from = line; *from;) {
        const Lookalike *lookalike = lookalike_at(from);
        if (!lookalike) {
            *to++ = *from++;
            continue;
        }
        bool after_digit = from > line && isdigit((unsigned char)from[-1]);
        from += strlen(lookalike->written);
        if (!lookalike->groups_digits || !after_digit || strspn(from, DIGITS) != 3)
            to = stpcpy(to, lookalike->plain);
    }
    *to = '\0';
}

bool lines_next(Lines *lines)
{
    if (!*lines->next)
        return false;
    const char *end = lines->next + strcspn(lines->next, "\r\n");
    line_decode(lines->next, end, lines->written);
    line_simplify(lines->written, lines->plain);
    end += *end == '\r';
    lines->next = end + (*end == '\n');
    return true;
}
