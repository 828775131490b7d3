#include "base/session.h"

static Status start_run(const Arguments *arguments)
{
    return session_call_task(arguments, DSPSetTaskActive);
}

const Command start_command = {
    .name = "start",
    .operands = "NAME",
    .least = 1,
    .most = 1,
    .summary = "Start a task that is inactive",
    .run = start_run,
};
