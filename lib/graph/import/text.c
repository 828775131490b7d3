#include "text.h"

#include <json/utf8.h>

#include <ctype.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

/* ---- Lines ---- */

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

/* ---- Words and numbers ---- */

enum {
    LONGEST_NUMBER = 400,
};

static void spaces_skip(Cursor *cursor)
{
    cursor->at += strspn(cursor->at, SPACES);
}

bool cursor_take(Cursor *cursor, const char *word)
{
    spaces_skip(cursor);
    size_t length = strlen(word);
    if (strncasecmp(cursor->at, word, length) != 0 ||
        (isalpha((unsigned char)word[length - 1]) && isalpha((unsigned char)cursor->at[length])))
        return false;
    cursor->at += length;
    return true;
}

static const char *sign_skip(const char *text)
{
    return text + (*text == '-' || *text == '+');
}

/* A comma belongs to a number only between digits. */
static const char *mantissa_skip(const char *text)
{
    const char *at = text + strspn(text, DIGITS ".");
    while (at > text && *at == ',' && isdigit((unsigned char)at[1]))
        at += 1 + strspn(at + 1, DIGITS ".");
    return at;
}

static const char *exponent_skip(const char *text)
{
    if (*text != 'e' && *text != 'E')
        return text;
    const char *digits = sign_skip(text + 1);
    return isdigit((unsigned char)*digits) ? digits + strspn(digits, DIGITS) : text;
}

/* In 1,276.5 and 1.276,5 the first mark can only stand between thousands. */
static void marks_simplify(char *text)
{
    char *mark = strpbrk(text, ".,");
    if (mark && strspn(mark + 1, DIGITS) == 3 && mark[4] == (*mark == '.' ? ',' : '.'))
        memmove(mark, mark + 1, strlen(mark));
    mark = strchr(text, ',');
    if (mark)
        *mark = '.';
}

static bool has_three_decimals(const char *text)
{
    size_t whole = strspn(text, DIGITS);
    return whole > 0 && strlen(text) == whole + 4 && strspn(text + whole + 1, DIGITS) == 3 &&
           strchr(".,", text[whole]);
}

bool cursor_number(Cursor *cursor, Number *number)
{
    spaces_skip(cursor);
    const char *end = exponent_skip(mantissa_skip(sign_skip(cursor->at)));
    if (end == cursor->at || end - cursor->at > LONGEST_NUMBER)
        return false;
    char text[LONGEST_NUMBER + 1];
    snprintf(text, sizeof text, "%.*s", (int)(end - cursor->at), cursor->at);
    bool may_be_thousands = has_three_decimals(sign_skip(text));
    marks_simplify(text);

    char *rest = NULL;
    double value = strtod(text, &rest);
    if (*rest || !isfinite(value))
        return false;
    *number = (Number){value + 0.0, may_be_thousands}; /* the sum has no negative zero */
    cursor->at = end;
    return true;
}

Word cursor_word(Cursor *cursor)
{
    spaces_skip(cursor);
    size_t length = *cursor->at ? 1 + strcspn(cursor->at + 1, SPACES ",;") : 0;
    Word word = {""};
    memcpy(word.text, cursor->at, length < sizeof word.text ? length : sizeof word.text - 1);
    cursor->at += length;
    return word;
}

bool cursor_is_done(Cursor cursor)
{
    const char *rest = cursor.at + strspn(cursor.at, SPACES ",;\"");
    return !*rest || *rest == '#' || strncmp(rest, "//", 2) == 0;
}
