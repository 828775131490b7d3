/* JSON with single quotes, which is easier to read in C. */
#ifndef RTM_TESTS_CLI_GRAPH_QUOTES_H
#define RTM_TESTS_CLI_GRAPH_QUOTES_H

/* Writes `text` to the file, with double quotes for single ones. Gives `name`. */
const char *quotes_write(const char *name, const char *text);

#endif
