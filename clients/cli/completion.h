/* What the shells in packaging/completions/ offer, taken from the commands' own tables. */
#ifndef RTM_CLI_COMPLETION_H
#define RTM_CLI_COMPLETION_H

/* `words` follow `rtm --complete` and end with NULL. They are those of the line, unquoted, and the
 * last is the one being typed. Prints "files", or "words" and then one candidate on each line, for
 * the shell to match and quote. */
void completion_print(char *const *words);

#endif
