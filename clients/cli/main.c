#include "common/terminal/progress.h"
#include "completion.h"
#include "help.h"
#include "invocation.h"

#include <file/temporary_file.h>

#include <errno.h>
#include <signal.h>
#include <stdio.h>
#include <string.h>

#define COMMAND_ADDRESS(NAME) &NAME##_command,
const Command *const commands[] = {COMMANDS(COMMAND_ADDRESS) NULL};

static Status invocation_run(const Invocation *invocation)
{
    if (invocation->version)
        puts("rtm " RTM_VERSION);
    else if (invocation->help)
        help_print(invocation->command);
    else
        return invocation->command->run(&invocation->arguments);
    return STATUS_DONE;
}

int main(int argc, char **argv)
{
    /* A message is then one write, and does not mix with those of a pipeline's other programs. */
    setvbuf(stderr, NULL, _IOLBF, BUFSIZ);
    /* A limit on file size is then a failed write, like a full disk. */
    signal(SIGXFSZ, SIG_IGN);
    temporary_file_guard_signals();

    if (argc > 1 && strcmp(argv[1], "--complete") == 0) {
        completion_print(argv + 2);
        return STATUS_DONE;
    }

    Invocation invocation;
    Status status = invocation_read(&invocation, argv + (argc > 0));
    if (!status)
        status = invocation_run(&invocation);
    progress_erase();
    if (!status && (fflush(stdout) != 0 || ferror(stdout)))
        status = report_error(STATUS_FAILED, "cannot write to stdout: %s", strerror(errno));
    return (int)status;
}
