#include "cursor.h"

#include <ctype.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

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
