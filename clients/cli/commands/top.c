#include "top/top.h"

static Status top_run(const Arguments *arguments)
{
#ifdef HAVE_NCURSES
    return top_show(arguments);
#else
    (void)arguments;
    return report_error(STATUS_FAILED,
                        "this rtm was built without top; install ncursesw (libncurses-dev on "
                        "Debian) and build with -Dtop=enabled, or use `rtm status`");
#endif
}

const Command top_command = {
    .name = "top",
    .operands = "",
    .summary = "Show each DSP's time, the tasks and the levels, live",
    .details = "Press q to quit, m to hide or show the modules, and the arrow keys to scroll. It "
               "uses no colour if $NO_COLOR is set.",
    .run = top_run,
};
