/* What a command is, and how its arguments reach it. */
#pragma once

#include "common/terminal/report.h"

enum {
    MAX_OPTIONS = 10,
};

typedef struct Option {
    const char *name;  /* with its dashes */
    const char *value; /* what help calls its value; NULL if it takes none */
    const char *summary;
} Option;

typedef struct Given {
    size_t option; /* its index among the command's */
    const char *value;
} Given;

typedef struct Arguments {
    const char *socket;
    const char *const *operands;      /* NULL past the last, as far as the command's `most` */
    const char *options[MAX_OPTIONS]; /* indexed as the command's; the last given, or NULL */
    const Given *given;               /* every option in order, ending with a NULL value */
} Arguments;

typedef struct Command {
    const char *name;
    const char *operands; /* for help */
    size_t least, most;   /* operands; SIZE_MAX for any number */
    const char *summary;
    const char *details; /* may be NULL */
    Option options[MAX_OPTIONS];
    const char *const *choices; /* for its ACTION, GEAR or POINT, ending with NULL */
    Status (*run)(const Arguments *arguments);
} Command;

/* In the order that help lists them. Each is defined in commands/. */
#define COMMANDS(X) \
    X(render)       \
    X(play)         \
    X(record)       \
    X(install)      \
    X(remove)       \
    X(start)        \
    X(stop)         \
    X(set)          \
    X(get)          \
    X(preset)       \
    X(status)       \
    X(top)          \
    X(watch)        \
    X(studio)       \
    X(probe)        \
    X(check)        \
    X(plot)         \
    X(import)       \
    X(modules)      \
    X(devices)      \
    X(volume)       \
    X(gear)

#define COMMAND_DECLARE(NAME) extern const Command NAME##_command;
COMMANDS(COMMAND_DECLARE)

/* The same, ending with NULL. */
extern const Command *const commands[];
