/* Columns that line up on stdout. Cells are escaped as text_print does. */
#ifndef RTM_CLI_TABLE_H
#define RTM_CLI_TABLE_H

#include <cJSON.h>

enum {
    TABLE_MAX_COLUMNS = 12,
};

/* Starts as {.columns = N}. */
typedef struct Table {
    size_t columns;
    size_t count;
    char **cells;
} Table;

/* Appends a cell; a row ends when it is full. */
__attribute__((format(printf, 2, 3))) void table_add(Table *table, const char *format, ...);

/* Starts a table whose first row is `titles`, which end with NULL. */
Table table_with_titles(const char *const *titles);
#define TABLE(...) table_with_titles((const char *const[]){__VA_ARGS__, NULL})

/* Prints it, and frees its cells. */
void table_finish(Table *table, int indent);

/* For a cell. */
typedef struct Phrase {
    char text[512];
} Phrase;

/* An array of strings as one, or "-" if it is empty. */
Phrase phrase_join(const cJSON *object, const char *key, const char *separator);

#endif
