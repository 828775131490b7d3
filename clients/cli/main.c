#include "base/table.h"
#include "completion.h"
#include "invocation.h"

#include <file/temporary_file.h>

#include <errno.h>
#include <signal.h>
#include <stdio.h>
#include <string.h>

/* ---- --help, made from the table of commands ---- */

static void overview_print(void)
{
    puts("Usage: rtm COMMAND [ARGUMENTS]\n\nRuns audio tasks on rtm's DSP coprocessor.\n");
    Table table = {.columns = 2};
    for (const Command *const *command = commands; *command; command++) {
        table_add(&table, "%s %s", (*command)->name, (*command)->operands);
        table_add(&table, "%s", (*command)->summary);
    }
    table_finish(&table, 2);
    puts("\nOptions for every command:\n"
         "  --socket PATH  rtmd's socket; by default $RTM_SOCKET, your own or the system's\n"
         "  --help         Describe the command\n"
         "  --version      Print the version\n"
         "\nExit status: 0 done, 1 failed, 2 bad usage or input, 3 not enough GPB or memory.");
}

static void options_print(const Option *options)
{
    Table table = {.columns = 2};
    for (size_t i = 0; i < MAX_OPTIONS && options[i].name; i++) {
        table_add(&table, "%s %s", options[i].name, options[i].value ? options[i].value : "");
        table_add(&table, "%s", options[i].summary);
    }
    if (table.count)
        putchar('\n');
    table_finish(&table, 2);
}

static void help_print(const Command *command)
{
    printf("Usage: rtm %s%s%s%s\n\n%s.\n", command->name, *command->operands ? " " : "",
           command->operands, command->options[0].name ? " [OPTIONS]" : "", command->summary);
    if (command->details)
        printf("\n%s\n", command->details);
    options_print(command->options);
}

/* ---- Running ---- */

#define COMMAND_ADDRESS(NAME) &NAME##_command,
const Command *const commands[] = {COMMANDS(COMMAND_ADDRESS) NULL};

static Status invocation_run(const Invocation *invocation)
{
    if (invocation->version)
        puts("rtm " RTM_VERSION);
    else if (!invocation->command)
        overview_print();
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
