/* The files of the state folder: read whole, written whole, and never lost. */
#pragma once

#include <wire/problem.h>

/* The text, to be freed with free(). NULL, with `problem` untouched, if there is no such file. */
char *state_file_read(const char *path, size_t most_bytes, size_t *bytes, Problem *problem);

/* Makes its folder if need be. Any thread. */
bool state_file_write(const char *path, const char *text, Problem *problem);

/* Says why the file cannot be used, and with what `outcome`. A damaged one (kdspBadArgument) is
 * renamed. Any other is left as it is, and `path` is emptied, so that nothing replaces it. */
void state_file_give_up(char *path, const Problem *problem, const char *outcome);
