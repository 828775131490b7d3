/* The whole screen: where each pane goes, and what the keys do to it. */
#ifndef RTM_CLI_TOP_VIEW_H
#define RTM_CLI_TOP_VIEW_H

#include "feed.h"

/* Starts zeroed. */
typedef struct View {
    int scrolled;    /* lines */
    int rows, lines; /* of the part that scrolls, when it was last drawn */
    bool hides_modules;
} View;

/* Draws on ncurses' copy of the screen, and leaves it to be refreshed. */
void view_draw(View *view, const Scene *scene);

/* `key` is from getch. */
void view_press(View *view, int key);

#endif
