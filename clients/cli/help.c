#include "help.h"

#include "base/table.h"

#include <stdio.h>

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

void help_print(const Command *command)
{
    if (!command) {
        overview_print();
        return;
    }
    printf("Usage: rtm %s%s%s%s\n\n%s.\n", command->name, *command->operands ? " " : "",
           command->operands, command->options[0].name ? " [OPTIONS]" : "", command->summary);
    if (command->details)
        printf("\n%s\n", command->details);
    options_print(command->options);
}
