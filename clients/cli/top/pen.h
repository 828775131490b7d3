/* Writing lines into some rows of the screen. Text is UTF-8 from anyone: it is escaped as
 * text_print does, and so is whatever the locale cannot show. What is too long ends in an ellipsis.
 */
#pragma once

#include "screen.h"

#define PEN_FORMAT(AT) __attribute__((format(printf, AT, (AT) + 1)))

/* A pen with no rows only counts its lines. */
typedef struct Pen {
    int top, rows;
    int skipped; /* lines that are scrolled out above */
    int lines;   /* begun so far */
    int column;
} Pen;

/* Begins the next line, and says whether it is in sight. Writing on one that is not does no harm.
 */
bool pen_line(Pen *pen);

/* The columns that are left of the line. */
int pen_room(const Pen *pen);

PEN_FORMAT(3) void pen_print(Pen *pen, Style style, const char *format, ...);

/* Each fills `width` columns, of which the last is a gap. With a width of 0 they do nothing. */
PEN_FORMAT(4) void pen_left(Pen *pen, Style style, int width, const char *format, ...);
PEN_FORMAT(4) void pen_right(Pen *pen, Style style, int width, const char *format, ...);

void pen_repeat(Pen *pen, Style style, const char *symbol, int count);

/* A title, and a rule that carries on to `width` columns. */
PEN_FORMAT(3) void pen_rule(Pen *pen, int width, const char *format, ...);

/* Goes on in further lines, from the same column, for as long as the text does. */
void pen_wrap(Pen *pen, Style style, const char *text);

/* The columns that a text takes. */
int pen_measure(const char *text);
