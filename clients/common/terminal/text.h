/* Printing text that came from a user, a file or another client, so that it cannot steer the
 * terminal or forge a line. Nothing here depends on the locale. */
#pragma once

#include <stdbool.h>
#include <stdint.h>
#include <stdio.h>

enum {
    TEXT_ESCAPE_SIZE = sizeof "\\UNNNNNNNN",
};

typedef struct TextCharacter {
    uint32_t code;
    bool is_safe;
    char escape[TEXT_ESCAPE_SIZE]; /* what stands for it where it cannot be shown */
} TextCharacter;

/* Moves `text` past its first character, for those who print by other means. */
TextCharacter text_take(const char **text);

/* Control characters, changes of direction and bytes that are not UTF-8 become \xNN or \uNNNN. */
void text_print(FILE *stream, const char *text);

/* The same as a paragraph, in lines of up to 80 characters. */
void text_print_wrapped(FILE *stream, const char *text);

/* How many columns text_print fills. */
size_t text_width(const char *text);

/* Prints one line of JSON on stdout, with those characters as JSON's own escapes. */
void text_print_json(const char *json);
