#include "tap_row.h"

#include <stdlib.h>
#include <string.h>

#define DIGITS "0123456789"
#define SPACES " \""
#define SEPARATORS ",;"

enum {
    MAX_CULPRIT = 24
};

TapRow tap_row_start(const char *line, locale_t locale)
{
    return (TapRow){.next = line + strspn(line, SPACES), .locale = locale, .word_end = line};
}

static bool is_digit(char c)
{
    return c >= '0' && c <= '9';
}

static bool fail(TapRow *row, size_t length, const char *problem)
{
    row->problem = problem;
    row->culprit_length = length < MAX_CULPRIT ? (int)length : MAX_CULPRIT;
    return false;
}

/* Whether a comma that stands between digits looks like those in 0,5 or 1,05. */
static bool starts_fraction(const char *word, const char *comma)
{
    bool after_zero = comma[-1] == '0' && (comma - 1 == word || !is_digit(comma[-2]));
    bool long_fraction = is_digit(comma[2]);
    return (after_zero && (comma[1] > '1' || long_fraction)) || (comma[1] == '0' && long_fraction);
}

/* A word has no spaces. One like 0,5 or 0,5,0,25 can be read in two ways, and 1,2,1 only in one. */
static bool may_have_decimal_comma(const char *word, size_t length)
{
    if (memchr(word, '.', length))
        return false;
    size_t commas = 0;
    size_t between_digits = 0;
    for (size_t i = 1; i + 1 < length; i++) {
        if (word[i] != ',')
            continue;
        commas++;
        if (!is_digit(word[i - 1]) || !is_digit(word[i + 1]))
            continue;
        between_digits++;
        if (starts_fraction(word, word + i))
            return true;
    }
    return commas == 1 && between_digits == 1;
}

static bool check_word(TapRow *row)
{
    if (row->next < row->word_end)
        return true;
    size_t length = strcspn(row->next, SPACES ";");
    row->word_end = row->next + length;
    if (may_have_decimal_comma(row->next, length))
        return fail(row, length,
                    "may have a decimal comma; write decimals with a point, or put a space after "
                    "a comma that separates taps");
    return true;
}

static void skip_separator(TapRow *row)
{
    row->next += strspn(row->next, SPACES);
    row->separated = *row->next == ',' || *row->next == ';';
    row->next += row->separated;
    row->next += strspn(row->next, SPACES);
}

bool tap_row_next(TapRow *row, double *number)
{
    /* Spreadsheets pad their rows with empty cells. */
    size_t gap = strspn(row->next, SPACES SEPARATORS);
    if (!row->next[gap])
        return false;
    if (gap)
        return fail(row, strlen(row->next), "has no number before its separator");
    if (!check_word(row))
        return false;

    size_t length = strcspn(row->next, SPACES SEPARATORS);
    char *end = NULL;
    if (strspn(row->next, DIGITS "+-.eE") == length)
        *number = strtod_l(row->next, &end, row->locale);
    if (end != row->next + length)
        return fail(row, length, "is not a number");
    row->next = end;
    skip_separator(row);
    return true;
}
