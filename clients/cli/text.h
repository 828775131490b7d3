/* Printing text that came from a user, a file or another client, so that it cannot steer the
 * terminal or forge a line. Nothing here depends on the locale. */
#ifndef RTM_CLI_TEXT_H
#define RTM_CLI_TEXT_H

#include <stdio.h>

/* Control characters, changes of direction and bytes that are not UTF-8 become \xNN or \uNNNN. */
void text_print(FILE *stream, const char *text);

/* The same as a paragraph, in lines of up to 80 characters. */
void text_print_wrapped(FILE *stream, const char *text);

/* How many characters text_print prints. */
size_t text_width(const char *text);

/* Prints one line of JSON on stdout, with those characters as JSON's own escapes. */
void text_print_json(const char *json);

#endif
