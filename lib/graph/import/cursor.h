/* The words and numbers of one line. Each call skips the spaces that come first, and one that
 * returns false takes nothing else. They need the C locale. */
#ifndef RTM_GRAPH_IMPORT_CURSOR_H
#define RTM_GRAPH_IMPORT_CURSOR_H

#include <stdbool.h>

#define SPACES " \t"
#define DIGITS "0123456789"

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

#endif
