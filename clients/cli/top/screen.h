/* The terminal, through ncurses: taking it, giving it back, and what it can show. */
#pragma once

#include "common/terminal/report.h"

#include <curses.h>

/* Nothing is told by a style alone, since there may be no colour. */
typedef enum Style {
    STYLE_PLAIN,
    STYLE_STRONG,
    STYLE_FAINT,
    STYLE_HEADING,
    STYLE_ACCENT,
    STYLE_GOOD,
    STYLE_WARNING,
    STYLE_BAD,
    STYLE_TIMESHARE,
    STYLE_COUNT,
} Style;

typedef struct Symbols {
    const char *used, *reserved, *timeshare, *free, *limit; /* a frame's bar */
    const char *filled, *reached, *held;                    /* a gauge */
    const char *rule, *branch, *last_branch, *trunk;
    const char *ellipsis, *microseconds, *arrows;
} Symbols;

extern Symbols symbols; /* that the locale has, once the screen is open */

/* Fails unless stdin and stdout are a terminal that can move its cursor. */
Status screen_open(void);
void screen_close(void);

bool screen_is_utf8(void);
void screen_use(Style style);
