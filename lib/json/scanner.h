/* The words of JSON: space and comments, strings and numbers. */
#ifndef RTM_JSON_SCANNER_H
#define RTM_JSON_SCANNER_H

#include "node.h"

#include <locale.h>

typedef struct Scanner {
    const Source *source;
    const char *at;
    locale_t plain;       /* the C locale, for numbers */
    const char *document; /* what the whole should be, in words */
} Scanner;

static inline size_t scanner_offset(const Scanner *scanner)
{
    return (size_t)(scanner->at - scanner->source->text);
}

static inline const char *scanner_name_end(const Scanner *scanner)
{
    return scanner->source->name ? "the end of the file" : "the end of the text";
}

/* Passes over space and comments. It stops at a comment that never ends. */
void scanner_skip_space(Scanner *scanner);

/* Passes over space, and then over `word` if that comes next. */
bool scanner_take(Scanner *scanner, const char *word);

/* In these, `within` is the value whose path an error gives. */

/* The scanner is at the opening quote. `text` is from cJSON_malloc, and is set even on failure. */
DSPError scanner_read_string(Scanner *scanner, const cJSON *within, char **text);
DSPError scanner_read_number(Scanner *scanner, const cJSON *within, double *number);

/* Each fails at the scanner's place. The second says what is there instead, and the likely slip. */
DSPError scanner_fail(const Scanner *scanner, const cJSON *within, const char *cause);
DSPError scanner_fail_expecting(const Scanner *scanner, const cJSON *within, const char *expected);

#endif
