/* What kind of line this is. Equalizer APO passes over whatever it does not know, so exports carry
 * free text, and a command with a slip in it has to be told from that. */
#ifndef RTM_GRAPH_IMPORT_STATEMENT_H
#define RTM_GRAPH_IMPORT_STATEMENT_H

#include "commands.h"

typedef enum StatementKind {
    STATEMENT_NOTHING,  /* a blank line, a comment, or a known heading */
    STATEMENT_TEXT,     /* harmless above the first command */
    STATEMENT_DOUBTFUL, /* text that may be meant as a command */
    STATEMENT_MISTAKE,  /* surely meant as `command` */
    STATEMENT_COMMAND,
} StatementKind;

typedef struct Command {
    const char *name;
    CommandReader *read; /* NULL if it cannot be imported */
} Command;

typedef struct Statement {
    StatementKind kind;
    const Command *command;
    Cursor rest; /* after a command's colon */
} Statement;

Statement statement_of(const char *line);

#endif
