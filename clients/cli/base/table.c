#include "table.h"

#include "common/terminal/text.h"

#include <stdlib.h>
#include <string.h>

enum {
    GAP = 2,
};

void table_take(Table *table, char *cell)
{
    table->cells = memory_require(reallocarray(table->cells, table->count + 1, sizeof cell));
    table->cells[table->count++] = cell;
}

Table table_with_titles(const char *const *titles)
{
    Table table = {0};
    for (; *titles; titles++)
        table_add(&table, "%s", *titles);
    table.columns = table.count;
    return table;
}

/* Space is put off until there is text after it, so that no line ends in any. */
static void row_print(char *const *cells, size_t columns, const size_t *widths, int indent)
{
    size_t space = (size_t)indent;
    for (size_t i = 0; i < columns; i++) {
        if (*cells[i]) {
            printf("%*s", (int)space, "");
            text_print(stdout, cells[i]);
            space = 0;
        }
        space += widths[i] - text_width(cells[i]) + GAP;
    }
    putchar('\n');
}

void table_finish(Table *table, int indent)
{
    size_t widths[TABLE_MAX_COLUMNS] = {0};
    for (size_t i = 0; i < table->count; i++) {
        size_t width = text_width(table->cells[i]);
        if (width > widths[i % table->columns])
            widths[i % table->columns] = width;
    }
    for (size_t i = 0; i + table->columns <= table->count; i += table->columns)
        row_print(table->cells + i, table->columns, widths, indent);
    for (size_t i = 0; i < table->count; i++)
        free(table->cells[i]);
    free(table->cells);
    *table = (Table){0};
}

Phrase phrase_join(const cJSON *object, const char *key, const char *separator)
{
    Phrase phrase = {"-"};
    size_t length = 0;
    const cJSON *item = NULL;
    cJSON_ArrayForEach (item, json_get(object, key)) {
        snprintf(phrase.text + length, sizeof phrase.text - length, "%s%s", length ? separator : "",
                 cJSON_IsString(item) ? item->valuestring : "");
        length = strlen(phrase.text);
    }
    return phrase;
}
