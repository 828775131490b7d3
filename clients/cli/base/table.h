/* Columns that line up on stdout. Cells are escaped as text_print does. */
#pragma once

#include "common/allocation.h"

#include <json/json.h>

enum {
    TABLE_MAX_COLUMNS = 12,
};

/* Starts as {.columns = N}. */
typedef struct Table {
    size_t columns;
    size_t count;
    char **cells;
} Table;

/* Appends a cell, and takes it over; a row ends when it is full. The second is as printf. */
void table_take(Table *table, char *cell);
#define table_add(TABLE, ...) table_take(TABLE, string_new(__VA_ARGS__))

/* A whole row of a table of two columns: its title, and then as printf. */
#define table_add_row(TABLE, TITLE, ...) \
    (table_add(TABLE, "%s", TITLE), table_add(TABLE, __VA_ARGS__))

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
