/* What the shells in packaging/completions/ offer, taken from the commands' own tables. */
#pragma once

/* `words` follow `rtm --complete` and end with NULL. They are those of the line, unquoted, and the
 * last is the one being typed. Prints "files", or "words" and then one candidate on each line, for
 * the shell to match and quote. */
void completion_print(char *const *words);
