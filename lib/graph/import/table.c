#include "table.h"

#include "band.h"

#include <ctype.h>
#include <math.h>
#include <string.h>

typedef struct Cell {
    char text[64];
    bool is_cut;
} Cell;

/* Takes a cell without its quotes and spaces. `*line` is NULL after the last. */
static Cell cell_take(const char **line, char separator)
{
    Cell cell = {0};
    size_t length = 0;
    bool quoted = false;
    const char *at = *line + strspn(*line, " ");
    for (; *at && (quoted || *at != separator); at++) {
        if (*at == '"')
            quoted = !quoted;
        else if (length + 1 < sizeof cell.text)
            cell.text[length++] = *at;
        else
            cell.is_cut |= *at != ' ';
    }
    while (length > 0 && strchr(SPACES, cell.text[length - 1]))
        cell.text[--length] = '\0';
    *line = *at ? at + 1 : NULL;
    return cell;
}

/* Only the letters of a heading count. */
static Column column_named(Cell heading)
{
    static const char *const spellings[COLUMN_KINDS] = {
        [COLUMN_UNUSED] = " number no filter band control targettms comment notes ",
        [COLUMN_ENABLED] = " enabled state on onoff ",
        [COLUMN_TYPE] = " type filtertype ",
        [COLUMN_FREQ] = " frequency frequencyhz freq freqhz fc fchz ",
        [COLUMN_GAIN] = " gain gaindb ",
        [COLUMN_Q] = " q ",
        [COLUMN_OCTAVES] = " bwoct bandwidthoct ",
        [COLUMN_BANDWIDTH] = " bandwidthhz ",
    };
    char word[sizeof heading.text + 2] = " ";
    size_t length = 1;
    for (const char *at = heading.text; *at; at++)
        if (isalpha((unsigned char)*at))
            word[length++] = *at;
    word[length] = ' ';
    for (Column column = COLUMN_UNUSED; column < COLUMN_KINDS; column++)
        if (strcasestr(spellings[column], word))
            return column;
    return COLUMN_UNKNOWN;
}

static bool header_split(Table *table, const char *line)
{
    size_t counts[COLUMN_KINDS] = {0};
    while (line && table->width < TABLE_MAX_COLUMNS) {
        Cell heading = cell_take(&line, table->separator);
        if (table->separator == ' ' && *heading.text == '(') /* the unit of the one before */
            continue;
        Column column = column_named(heading);
        table->columns[table->width++] =
            column > COLUMN_UNUSED && counts[column]++ ? COLUMN_UNKNOWN : column;
    }
    return counts[COLUMN_TYPE] && counts[COLUMN_FREQ];
}

bool table_read_header(Table *table, const char *line)
{
    if (!strcasestr(line, "type"))
        return false;
    for (const char *separator = ",;\t| "; *separator; separator++) {
        Table tried = {.separator = *separator};
        if (header_split(&tried, line)) {
            *table = tried;
            return true;
        }
    }
    return false;
}

bool table_is_row(const Table *table, const char *line)
{
    if (table->width == 0)
        return false;
    bool numbered = isdigit((unsigned char)line[strspn(line, SPACES "\"")]);
    cell_take(&line, table->separator);
    return numbered || (line && !cursor_is_done((Cursor){line}));
}

/* `cells` gets the last cell of each kind of column that is not empty. */
static bool row_split(const Table *table, const Reading *reading, const char *line, Cell *cells)
{
    for (size_t i = 0; line; i++) {
        Cell cell = cell_take(&line, table->separator);
        if (!*cell.text)
            continue;
        if (i >= table->width)
            return reading_fail(reading,
                                "this row has more cells than the header; if they are decimals, "
                                "write them with a point");
        if (cell.is_cut && table->columns[i] > COLUMN_UNUSED)
            return reading_fail(reading, "cell %zu is too long; check its quotes", i + 1);
        cells[table->columns[i]] = cell;
    }
    return true;
}

static bool cell_is_among(const Cell *cell, const char *const *words)
{
    while (*words && strcasecmp(cell->text, *words) != 0)
        words++;
    return *words;
}

/* An empty cell leaves `number` as it is. */
static bool cell_number(const Reading *reading, const Cell *cell, const char *name,
                        const char *unit, Number *number)
{
    Cursor cursor = {cell->text};
    if (!*cell->text)
        return true;
    if (!reading_number(reading, &cursor, name, number))
        return false;
    if (unit)
        cursor_take(&cursor, unit);
    return !*cursor.at ||
           reading_fail(reading, "%s is \"%s\", which is not a number", name, cell->text);
}

static bool row_values(const Reading *reading, const Cell *cells, Filter *filter)
{
    Number db = {.value = NAN};
    Number q = db;
    Number octaves = db;
    Number hz = db;
    if (!cell_number(reading, &cells[COLUMN_FREQ], "the frequency", "Hz", &filter->freq) ||
        !cell_number(reading, &cells[COLUMN_GAIN], "the gain", "dB", &db) ||
        !cell_number(reading, &cells[COLUMN_Q], "Q", NULL, &q) ||
        !cell_number(reading, &cells[COLUMN_OCTAVES], "the bandwidth", NULL, &octaves) ||
        !cell_number(reading, &cells[COLUMN_BANDWIDTH], "the bandwidth", "Hz", &hz))
        return false;
    filter->db = db.value;
    filter->q = q.value;
    filter->octaves = octaves.value;
    if (isnan(filter->q) && isnan(filter->octaves) && !isnan(hz.value))
        return reading_fail(reading, "the row has a bandwidth in Hz and no Q; add the Q, which is "
                                     "the frequency over that bandwidth");
    return true;
}

/* A shelf's slope can follow its type, as in "LS 6dB". */
static bool row_type(const Reading *reading, const Cell *cell, Filter *filter)
{
    Cursor cursor = {cell->text};
    if (!*cell->text)
        return reading_fail(reading, "the row has no type of filter; check its separators");
    *filter = filter_of_type(cursor_word(&cursor));
    filter_take_slope(filter, &cursor);
    if (*cursor.at)
        return reading_expected(reading, cursor, "the type of filter alone");
    return band_check_type(reading, filter->type);
}

bool table_read_row(const Table *table, const Reading *reading, const char *line)
{
    static const char *const on[] = {"", "True", "ON", "Yes", "1", NULL};
    static const char *const off[] = {"False", "OFF", "No", "0", NULL};
    Cell cells[COLUMN_KINDS] = {0};
    if (!row_split(table, reading, line, cells))
        return false;
    const Cell *enabled = &cells[COLUMN_ENABLED];
    if (cell_is_among(enabled, off) || strcasecmp(cells[COLUMN_TYPE].text, "None") == 0)
        return true;
    if (!cell_is_among(enabled, on))
        return reading_expected(reading, (Cursor){enabled->text}, "True or False");

    Filter filter = {0};
    if (!row_type(reading, &cells[COLUMN_TYPE], &filter) || !row_values(reading, cells, &filter))
        return false;
    if (*cells[COLUMN_UNKNOWN].text)
        reading_warn(reading, "\"%s\" is ignored, because its column is not known",
                     cells[COLUMN_UNKNOWN].text);
    return band_add(reading, filter);
}
