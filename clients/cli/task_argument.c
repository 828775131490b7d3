#include "task_argument.h"

Status task_argument_read(const char *path, DSPTaskFile **file)
{
    return report_call(DSPReadTaskFile(path, file));
}
