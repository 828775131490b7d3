#include "report.h"

#include "progress.h"
#include "text.h"

#include <stdarg.h>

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

Status status_of_error(DSPError error)
{
    switch (error) {
    case kdspNoError:
        return STATUS_DONE;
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
