#include "tap_list.h"

#include "ascii.h"
#include "response.h"

#include <locale.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/param.h>

#define DATA_MARK "* Data start"
#define DIGITS "0123456789"
#define SPACES " \""
#define SEPARATORS ",;"

enum {
    MAX_CULPRIT = 24,
    MAX_TABLE_COLUMNS = 4,
    MIN_RATE = 100,
    MAX_RATE = 10000000,
};

typedef enum Field {
    FIELD_NONE,
    FIELD_UNUSED,
    FIELD_LENGTH,
    FIELD_INTERVAL,
    FIELD_RATE,
} Field;

typedef struct Parser {
    TapList list;
    locale_t locale;
    size_t capacity;
    double max_seconds;
    size_t line;
    const char *data_mark; /* all that comes before it is header; may be NULL */
    size_t title_line;
    size_t length_line;
    double declared_length;
    size_t rows, first_row_line, first_row_width;
    bool first_row_continues;
} Parser;

__attribute__((format(printf, 3, 4))) static bool fail(Parser *parser, size_t line,
                                                       const char *format, ...)
{
    char *error = parser->list.error;
    size_t used = (size_t)snprintf(error, sizeof parser->list.error, "line %zu: ", line);
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(error + used, sizeof parser->list.error - used, format, arguments);
    va_end(arguments);
    return false;
}

/* ---- The numbers on one line, with commas, semicolons or spaces between them ---- */

typedef struct TapRow {
    const char *next;
    const char *word_end; /* of the text up to which commas are known not to be decimal */
    bool separated;       /* a comma or a semicolon followed the last number */
} TapRow;

static TapRow row_start(const char *line)
{
    return (TapRow){.next = line + strspn(line, SPACES), .word_end = line};
}

/* Quotes `length` characters from where the row has got to. */
static bool fail_in_row(Parser *parser, const TapRow *row, size_t length, const char *problem)
{
    return fail(parser, parser->line, "\"%.*s\" %s", (int)MIN(length, MAX_CULPRIT), row->next,
                problem);
}

static bool is_digit(char c)
{
    return c >= '0' && c <= '9';
}

/* Whether a comma that stands between digits looks like those in 0,5 or 1,05. */
static bool starts_fraction(const char *word, const char *comma)
{
    bool after_zero = comma[-1] == '0' && (comma - 1 == word || !is_digit(comma[-2]));
    bool long_fraction = is_digit(comma[2]);
    return (after_zero && (comma[1] > '1' || long_fraction)) || (comma[1] == '0' && long_fraction);
}

/* A word has no spaces. One like 0,5 or 0,5,0,25 can be read in two ways, and 1,2,1 only in one. */
static bool may_have_decimal_comma(const char *word, size_t length)
{
    if (memchr(word, '.', length))
        return false;
    size_t commas = 0;
    size_t between_digits = 0;
    for (size_t i = 1; i + 1 < length; i++) {
        if (word[i] != ',')
            continue;
        commas++;
        if (!is_digit(word[i - 1]) || !is_digit(word[i + 1]))
            continue;
        between_digits++;
        if (starts_fraction(word, word + i))
            return true;
    }
    return commas == 1 && between_digits == 1;
}

static bool check_word(Parser *parser, TapRow *row)
{
    if (row->next < row->word_end)
        return true;
    size_t length = strcspn(row->next, SPACES ";");
    row->word_end = row->next + length;
    if (may_have_decimal_comma(row->next, length))
        return fail_in_row(
            parser, row, length,
            "may have a decimal comma; write decimals with a point, or put a space after "
            "a comma that separates taps");
    return true;
}

static void skip_separator(TapRow *row)
{
    row->next += strspn(row->next, SPACES);
    row->separated = *row->next == ',' || *row->next == ';';
    row->next += row->separated;
    row->next += strspn(row->next, SPACES);
}

/* Spreadsheets pad their rows with empty cells. */
static bool row_has_more(const TapRow *row)
{
    return row->next[strspn(row->next, SPACES SEPARATORS)];
}

static bool row_next(Parser *parser, TapRow *row, double *number)
{
    if (strspn(row->next, SPACES SEPARATORS) > 0)
        return fail_in_row(parser, row, strlen(row->next), "has no number before its separator");
    if (!check_word(parser, row))
        return false;

    size_t length = strcspn(row->next, SPACES SEPARATORS);
    char *end = NULL;
    if (strspn(row->next, DIGITS "+-.eE") == length)
        *number = strtod_l(row->next, &end, parser->locale);
    if (end != row->next + length)
        return fail_in_row(parser, row, length, "is not a number");
    row->next = end;
    skip_separator(row);
    return true;
}

/* ---- Lines ---- */

static bool starts_with(const char *text, const char *start, locale_t locale)
{
    return strncasecmp_l(text, start, strlen(start), locale) == 0;
}

/* A # may also be part of a value that went wrong: #DIV/0! from a spreadsheet, or 1.#INF. */
static bool starts_comment(const char *line, const char *mark)
{
    static const char *const errors[] = {"#N/A", "#DIV/0", "#VALUE!", "#REF!", "#NUM!", "#NAME?"};
    if (*mark != '#')
        return mark[0] == '/' && mark[1] == '/';
    for (size_t i = 0; i < sizeof errors / sizeof *errors; i++)
        if (strncmp(mark, errors[i], strlen(errors[i])) == 0)
            return false;
    return mark == line || mark[-1] != '.';
}

/* Ends the line where its comment starts, and returns the words of the comment. */
static const char *cut_comment(char *line)
{
    char *mark = line + strspn(line, SPACES);
    if (*mark != '*' && *mark != '%')
        while (*mark && !starts_comment(line, mark))
            mark++;
    const char *words = mark + strspn(mark, "*%#/ ");
    *mark = '\0';
    return words;
}

/* A header's lines read like "131072 // Response length". */
static Field field_named(const char *comment, locale_t locale)
{
    static const struct {
        const char *name;
        Field field;
    } fields[] = {
        {"Peak value before", FIELD_UNUSED}, {"Peak index", FIELD_UNUSED},
        {"Start time", FIELD_UNUSED},        {"Data offset", FIELD_UNUSED},
        {"Response length", FIELD_LENGTH},   {"Sample interval", FIELD_INTERVAL},
        {"Sample rate", FIELD_RATE},
    };
    for (size_t i = 0; *comment && i < sizeof fields / sizeof *fields; i++)
        if (starts_with(comment, fields[i].name, locale))
            return fields[i].field;
    return FIELD_NONE;
}

static bool read_field(Parser *parser, const char *line, Field field)
{
    if (parser->rows)
        return fail(parser, parser->line, "a header comes after taps; give one response a file");
    if (field == FIELD_UNUSED)
        return true;
    TapRow row = row_start(line);
    double value = 0;
    if (!row_next(parser, &row, &value))
        return false;
    if (*row.next)
        return fail(parser, parser->line, "this line of the header has more than one number");
    if (field == FIELD_LENGTH) {
        parser->declared_length = value;
        parser->length_line = parser->line;
        return true;
    }
    parser->list.rate = field == FIELD_INTERVAL && value > 0 ? 1 / value : value;
    if (parser->list.rate < MIN_RATE || parser->list.rate > MAX_RATE)
        return fail(parser, parser->line, "the sample interval or rate is out of range");
    return true;
}

static bool is_letter(char c)
{
    return (c >= 'a' && c <= 'z') || (c >= 'A' && c <= 'Z') || c == '?';
}

/* It starts with a word, or with a number and a word, as "512 taps" does. */
static bool is_title(const char *line, locale_t locale)
{
    const char *word = line + strspn(line, SPACES);
    size_t number = strspn(word, "0123456789.");
    if (word[number] == ' ')
        word += number + strspn(word + number, " ");
    bool is_value = starts_with(word, "nan", locale) ||
                    (starts_with(word, "inf", locale) && !starts_with(word, "info", locale));
    return is_letter(word[0]) && !strchr("0123456789.,", word[1] ? word[1] : ' ') && !is_value &&
           !strpbrk(word, "[{");
}

static bool add_tap(Parser *parser, double tap)
{
    TapList *list = &parser->list;
    if (fabs(tap) > RESPONSE_MAX_TAP)
        return fail(parser, parser->line, "tap %zu is out of range: the largest is %.0f",
                    list->count + 1, RESPONSE_MAX_TAP);
    if ((double)list->count + 0.5 > parser->max_seconds * list->rate) {
        list->too_long = true;
        return fail(parser, parser->line, "the list goes on past the limit of %zu taps",
                    list->count);
    }
    if (list->count == parser->capacity) {
        parser->capacity = 2 * parser->capacity + 256;
        float *taps = realloc(list->taps, parser->capacity * sizeof *taps);
        if (!taps)
            return fail(parser, parser->line, "there is not enough memory for the taps");
        list->taps = taps;
    }
    list->taps[list->count++] = (float)tap;
    return true;
}

/* A table of times and values, or of channels, must not be taken for one long list. */
static bool check_shape(Parser *parser, size_t width, bool continues)
{
    if (parser->rows++ == 0) {
        parser->first_row_line = parser->line;
        parser->first_row_width = width;
        parser->first_row_continues = continues;
        return true;
    }
    size_t first = parser->first_row_width;
    if (first == 1 && width > 1)
        return fail(parser, parser->line, "it has %zu numbers, and line %zu has one", width,
                    parser->first_row_line);
    if (first == 1 || (first > 2 && parser->first_row_continues) || parser->rows > 2)
        return true;
    if (first == 2 || (first <= MAX_TABLE_COLUMNS && width == first))
        return fail(parser, parser->first_row_line,
                    "this looks like a table of %zu columns; give one tap a line, or all on one",
                    first);
    snprintf(parser->list.warning, sizeof parser->list.warning,
             "line %zu: rows of %zu numbers are read as one list, not as columns",
             parser->first_row_line, first);
    return true;
}

static bool read_row(Parser *parser, const char *line)
{
    TapRow row = row_start(line);
    size_t width = 0;
    for (double tap = 0; row_has_more(&row); width++)
        if (!row_next(parser, &row, &tap) || !add_tap(parser, tap))
            return false;
    return check_shape(parser, width, row.separated);
}

static bool read_line(Parser *parser, char *line)
{
    if (strchr(line, ASCII_BINARY))
        return fail(parser, parser->line, "this is neither text nor a known kind of sound file");
    Field field = field_named(cut_comment(line), parser->locale);
    if (!line[strspn(line, SPACES SEPARATORS)])
        return true;
    if (field != FIELD_NONE)
        return read_field(parser, line, field);
    if (parser->data_mark && line < parser->data_mark)
        return true;
    if (parser->rows || !is_title(line, parser->locale))
        return read_row(parser, line);
    if (!parser->title_line) {
        parser->title_line = parser->line;
        snprintf(parser->list.warning, sizeof parser->list.warning,
                 "line %zu: \"%.40s\" is taken for a title", parser->line, line);
    }
    return true;
}

static bool read_lines(Parser *parser, char *text)
{
    if (strstr(text, "// Response length"))
        parser->data_mark = strstr(text, DATA_MARK);
    for (char *line; (line = strsep(&text, "\n"));) {
        parser->line++;
        if (!read_line(parser, line))
            return false;
    }
    size_t count = parser->list.count;
    if (count == 0 && parser->title_line)
        return fail(parser, parser->title_line, "this is not a number, and no taps follow");
    if (count == 0)
        return fail(parser, parser->line, "the file ends with no taps");
    if (parser->length_line && parser->declared_length != (double)count)
        return fail(parser, parser->length_line, "the header promises %.0f taps, and there are %zu",
                    parser->declared_length, count);
    return true;
}

TapList tap_list_parse(const void *bytes, size_t size, double rate, size_t max_taps)
{
    Parser parser = {.list.rate = rate, .max_seconds = (double)max_taps / rate};
    parser.locale = newlocale(LC_ALL_MASK, "C", (locale_t)0);
    char *text = ascii_decode(bytes, size);
    bool read = text && parser.locale ? read_lines(&parser, text)
                                      : fail(&parser, 1, "there is not enough memory to read it");
    if (!read) {
        free(parser.list.taps);
        parser.list.taps = NULL;
        parser.list.count = 0;
    }
    free(text);
    if (parser.locale)
        freelocale(parser.locale);
    return parser.list;
}
