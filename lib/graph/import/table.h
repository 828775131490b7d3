/* Room EQ Wizard's table of filters: a header row, and then a filter a row. */
#pragma once

#include "reading.h"

enum {
    TABLE_MAX_COLUMNS = 32
};

typedef enum Column {
    COLUMN_UNKNOWN,
    COLUMN_UNUSED,
    COLUMN_ENABLED,
    COLUMN_TYPE,
    COLUMN_FREQ,
    COLUMN_GAIN,
    COLUMN_Q,
    COLUMN_OCTAVES,
    COLUMN_BANDWIDTH,
    COLUMN_KINDS,
} Column;

typedef struct Table {
    char separator; /* a space stands for any number of them */
    size_t width;   /* 0 until a header is found */
    Column columns[TABLE_MAX_COLUMNS];
} Table;

/* Sets `table` if the line is a header. */
bool table_read_header(Table *table, const char *line);

/* Whether the line has several cells, or a number. Others are titles and notes. */
bool table_is_row(const Table *table, const char *line);

bool table_read_row(const Table *table, const Reading *reading, const char *line);
