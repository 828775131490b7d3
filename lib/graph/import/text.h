/* An export's text: its lines, and the words and numbers of one line. */
#pragma once

#include <stdbool.h>

#define SPACES " \t"
#define DIGITS "0123456789"

typedef struct Lines {
    const char *next;
    char *written; /* the present line in UTF-8, for file names */
    char *plain;   /* the same with ASCII's spaces and minus, and nothing between thousands */
} Lines;

/* A byte of `text` that is not UTF-8 is taken as Latin-1. False if memory ran out; the lines must
 * be closed even then. */
bool lines_open(Lines *lines, const char *text);
void lines_close(Lines *lines);

/* False after the last. A line ends with LF, CR or both. */
bool lines_next(Lines *lines);

/* Each call on it skips the spaces that come first, and one that returns false takes nothing else.
 * They need the C locale. */
typedef struct Cursor {
    const char *at;
} Cursor;

typedef struct Word {
    char text[40]; /* the rest of a longer one is cut off */
} Word;

typedef struct Number {
    double value;
    bool may_be_thousands; /* it is written like 8.000 or 8,000 */
} Number;

/* Takes this word or sign, in either case, unless it is only the start of a longer word. */
bool cursor_take(Cursor *cursor, const char *word);

/* The decimal mark is a point or a comma. */
bool cursor_number(Cursor *cursor, Number *number);

/* Takes all up to a space or a separator, but one character at least. */
Word cursor_word(Cursor *cursor);

/* Whether all that is left is a comment, or the empty cells with which a spreadsheet pads a row. */
bool cursor_is_done(Cursor cursor);
