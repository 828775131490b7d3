#include "report.h"

#include "text.h"

#include <wire/futex.h>

#include <stdarg.h>
#include <unistd.h>

/* ---- Progress ---- */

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

/* ---- Errors and warnings ---- */

void report_line(const char *lead, const char *format, ...)
{
    char line[8192];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(line, sizeof line, format, arguments);
    va_end(arguments);
    progress_erase();
    fprintf(stderr, "rtm: %s", lead);
    text_print(stderr, line);
    fputc('\n', stderr);
}

static Status status_of_error(DSPError error)
{
    switch (error) {
    case kdspBadArgument:
    case kdspNotFound:
    case kdspNameInUse:
    case kdspModuleNotFound:
    case kdspBadModule:
    case kdspBadParameter:
    case kdspNoScalingVector:
    case kdspSectionsDoNotMatch:
    case kdspBadConnection:
    case kdspBadTaskFile:
        return STATUS_BAD_INPUT;
    case kdspNotEnoughGPB:
    case kdspNotEnoughMemory:
        return STATUS_REFUSED;
    default:
        return STATUS_FAILED;
    }
}

Status report_call(DSPError error)
{
    return error ? report_error(status_of_error(error), "%s", DSPGetLastError()) : STATUS_DONE;
}

Status report_problem(const Problem *problem)
{
    return report_error(status_of_error((DSPError)problem->code), "%s", problem->text);
}

Status report_unless(bool succeeded, const Problem *problem)
{
    return succeeded ? STATUS_DONE : report_problem(problem);
}
