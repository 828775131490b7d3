/* Candidates for a shell's completion, one on each line. What cannot be found is not an error. */
#ifndef RTM_CLI_OFFER_H
#define RTM_CLI_OFFER_H

#include "base/command.h"

/* A word that could forge a line or steer the terminal is left out. */
void offer_word(const char *text);

void offer_modules(const Arguments *arguments);
void offer_tasks(const Arguments *arguments);

/* The "name" or the "task" of each preset of one task, or with NULL of all. */
void offer_presets(const char *task, const char *key);

/* Each ID.PARAM of a running task, followed by "=" if it is to be set. */
void offer_parameters(const Arguments *arguments, const char *task, bool to_set);

/* The ends of a running task, and the id of each of its modules. */
void offer_wires(const Arguments *arguments, const char *task);

#endif
