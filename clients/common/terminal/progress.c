#include "progress.h"

#include <wire/futex.h>

#include <stdbool.h>
#include <stdio.h>
#include <unistd.h>

/* There is one stderr, so there is one line. */
static bool visible;
static double last_drawn;

/* Also the wait before it is first drawn, so that a short job shows nothing. */
static const double redraw_seconds = 0.2;

static void duration_print(double seconds)
{
    long whole = (long)seconds;
    fprintf(stderr, "%ld:%02ld", whole / 60, whole % 60);
}

void progress_show(double done, double total)
{
    double now = (double)monotonic_now() / NS_PER_SECOND;
    if (last_drawn == 0)
        last_drawn = now;
    if (now - last_drawn < redraw_seconds || !isatty(STDERR_FILENO))
        return;
    last_drawn = now;
    visible = true;
    fputs("\r\033[K", stderr);
    duration_print(done);
    if (total >= done && total > 0) {
        fputs(" of ", stderr);
        duration_print(total);
        fprintf(stderr, " (%.0f%%)", 100 * done / total);
    }
    fflush(stderr);
}

void progress_erase(void)
{
    if (visible) {
        fputs("\r\033[K", stderr);
        fflush(stderr);
    }
    visible = false;
}
