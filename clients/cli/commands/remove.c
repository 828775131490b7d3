#include "base/session.h"

static Status remove_run(const Arguments *arguments)
{
    return session_call_task(arguments, DSPDisposeTask);
}

const Command remove_command = {
    .name = "remove",
    .operands = "NAME",
    .least = 1,
    .most = 1,
    .summary = "Remove an installed task",
    .run = remove_run,
};
