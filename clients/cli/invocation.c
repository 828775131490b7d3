#include "invocation.h"

#include "common/allocation.h"
#include "common/terminal/value.h"

#include <stdlib.h>
#include <string.h>

const Option socket_option = {.name = "--socket", .value = "PATH"};

static const char **operands;
static Given *given;

bool word_is_option(const char *word)
{
    return word[0] == '-' && word[1] && !strchr("0123456789.", word[1]);
}

static bool word_names(const char *word, const Option *option)
{
    size_t length = strcspn(word, "=");
    return option->name && strlen(option->name) == length && !strncmp(word, option->name, length);
}

const Option *option_find(const Command *command, const char *word)
{
    for (size_t i = 0; command && i < MAX_OPTIONS; i++)
        if (word_names(word, &command->options[i]))
            return &command->options[i];
    return word_names(word, &socket_option) ? &socket_option : NULL;
}

/* Takes --flag, --name=VALUE or --name VALUE, and leaves `words` at the last word that it used. */
static Status value_take(const Option *option, char *const **words, const char **value)
{
    const char *equals = strchr(**words, '=');
    if (!option->value && equals)
        return report_error(STATUS_BAD_INPUT, "%s takes no value", option->name);
    if (!option->value)
        *value = "";
    else
        *value = equals ? equals + 1 : *++*words;
    if (option->value && (!*value || !**value))
        return report_error(STATUS_BAD_INPUT, "%s needs a value: %s %s", option->name, option->name,
                            option->value);
    return STATUS_DONE;
}

/* Whether every value of it counts, since its command reads them from `given`. */
static bool option_adds_up(const Option *option)
{
    return word_names("--set", option) || word_names("--replace", option) ||
           word_names("--changes", option);
}

/* `held` has the option's earlier value, if it was given before. */
static Status value_hold(const Option *option, char *const **words, const char **held)
{
    const char *earlier = *held;
    Status status = value_take(option, words, held);
    if (status || option_adds_up(option))
        return status;
    /* The task that would be left out may be the one that protects the loudspeakers. */
    if (word_names("--task", option) && earlier && strcmp(earlier, *held) != 0)
        return report_error(STATUS_BAD_INPUT,
                            "--task is given twice, as \"%s\" and \"%s\", but only one task can "
                            "run here; put the modules of both in one task file",
                            earlier, *held);
    value_warn_of_repeat(option->name, earlier, *held);
    return STATUS_DONE;
}

static Status option_take(Invocation *invocation, char *const **words)
{
    const Command *command = invocation->command;
    const char *word = **words;
    if (strcmp(word, "--help") == 0 || strcmp(word, "-h") == 0) {
        invocation->help = true;
        return STATUS_DONE;
    }
    if (strcmp(word, "--version") == 0) {
        invocation->version = true;
        return STATUS_DONE;
    }
    const Option *option = option_find(command, word);
    if (!option)
        return report_error(STATUS_BAD_INPUT, "unknown option %s; see `rtm %s%s--help`", word,
                            command ? command->name : "", command ? " " : "");
    if (option == &socket_option)
        return value_hold(option, words, &invocation->arguments.socket);
    size_t index = (size_t)(option - command->options);
    Status status = value_hold(option, words, &invocation->arguments.options[index]);
    given[invocation->given_count++] = (Given){index, invocation->arguments.options[index]};
    return status;
}

const Command *command_find(const char *name)
{
    const Command *const *command = commands;
    while (*command && strcmp((*command)->name, name) != 0)
        command++;
    return *command;
}

static Status command_take(Invocation *invocation, const char *word)
{
    if (strcmp(word, "help") == 0) {
        invocation->help = true;
        return STATUS_DONE;
    }
    invocation->command = command_find(word);
    if (invocation->command)
        return STATUS_DONE;
    return report_error(STATUS_BAD_INPUT, "unknown command \"%s\"; see `rtm --help`", word);
}

static Status operand_take(Invocation *invocation, const char *word)
{
    const Command *command = invocation->command;
    if (invocation->operand_count < command->most) {
        operands[invocation->operand_count++] = word;
        return STATUS_DONE;
    }
    return report_error(STATUS_BAD_INPUT, "\"%s\" is one argument too many; see `rtm %s --help`",
                        word, command->name);
}

static Status invocation_check(const Invocation *invocation)
{
    const Command *command = invocation->command;
    if (invocation->help || invocation->version)
        return STATUS_DONE;
    if (!command)
        return report_error(STATUS_BAD_INPUT, "a command is needed; see `rtm --help`");
    if (invocation->operand_count < command->least)
        return report_error(STATUS_BAD_INPUT, "too few arguments; usage: rtm %s %s", command->name,
                            command->operands);
    return STATUS_DONE;
}

/* A command may look at each operand that it could have had. */
static void invocation_begin(Invocation *invocation, char *const *words)
{
    size_t room = 1;
    while (*words++)
        room++;
    for (const Command *const *command = commands; *command; command++)
        if ((*command)->most != SIZE_MAX && (*command)->most > room)
            room = (*command)->most;
    operands = memory_require(calloc(room, sizeof *operands));
    given = memory_require(calloc(room, sizeof *given));
    *invocation = (Invocation){.arguments = {.operands = operands, .given = given}};
}

Status invocation_read(Invocation *invocation, char *const *words)
{
    bool options_ended = false;
    Status status = STATUS_DONE;
    invocation_begin(invocation, words);
    for (; !status && *words; words++) {
        if (!options_ended && strcmp(*words, "--") == 0)
            options_ended = true;
        else if (!options_ended && word_is_option(*words))
            status = option_take(invocation, &words);
        else if (!invocation->command)
            status = command_take(invocation, *words);
        else
            status = operand_take(invocation, *words);
    }
    return status ? status : invocation_check(invocation);
}
