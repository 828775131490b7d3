/* Telling an export from JSON, and going through its lines and the files that it includes. */
#include "import.h"

#include "print.h"
#include "statement.h"
#include "table.h"

#include <rtm/taskfile.h>

#include <locale.h>
#include <stdlib.h>
#include <string.h>

/* All but the depth count the export together with what it includes. */
enum {
    MAX_DEPTH = 16,
    MAX_FILES = 256,
    MAX_LINES = 65536,
};

/* ---- Lines ---- */

typedef struct Progress {
    Table table;
    bool has_title, has_begun;
} Progress;

static DSPError command_read(Reading *reading, Statement statement)
{
    if (statement.command->read)
        return statement.command->read(reading, statement.rest);
    return reading_fail(reading,
                        "%s cannot be imported; to go on without it, remove the line or put # "
                        "before it",
                        statement.command->name);
}

static DSPError stray_read(const Reading *reading, Statement statement, Progress *progress)
{
    const char *line = reading->lines.plain + strspn(reading->lines.plain, SPACES);
    if (statement.kind == STATEMENT_MISTAKE)
        return reading_fail(reading,
                            "\"%.40s\" is not a command; did you mean \"%s:\"? Put # before a note",
                            line, statement.command->name);
    if (statement.kind == STATEMENT_DOUBTFUL || progress->has_begun)
        reading_warn(reading, "\"%.40s\" is not a command, and is ignored; put # before a note",
                     line);
    progress->has_title = true;
    return kdspNoError;
}

static DSPError line_read(Reading *reading, Progress *progress)
{
    const char *line = reading->lines.plain;
    Statement statement = statement_of(line);
    if (statement.kind == STATEMENT_COMMAND) {
        progress->has_begun = true;
        return command_read(reading, statement);
    }
    if (statement.kind == STATEMENT_NOTHING)
        return kdspNoError;
    if (table_read_header(&progress->table, line)) {
        progress->has_begun = true;
        return kdspNoError;
    }
    if (statement.kind != STATEMENT_MISTAKE && table_is_row(&progress->table, line))
        return table_read_row(&progress->table, reading, line);
    return stray_read(reading, statement, progress);
}

static DSPError text_read(Reading *reading, const char *text)
{
    Progress progress = {0};
    DSPError error = lines_open(&reading->lines, text) ? kdspNoError : kdspNotEnoughMemory;
    while (!error && lines_next(&reading->lines)) {
        reading->line++;
        error = ++reading->import->lines > MAX_LINES
                    ? reading_fail(reading, "an export may have %d lines at most", MAX_LINES)
                    : line_read(reading, &progress);
    }
    lines_close(&reading->lines);
    if (!error && reading->outer && progress.has_title && !progress.has_begun)
        return reading_fail(reading->outer, "%s is not an EQ export: it has no command",
                            reading->name);
    return error;
}

/* ---- Include ---- */

static DSPError nesting_check(const Reading *reading, const char *path, const Included *included)
{
    size_t depth = 0;
    for (const Reading *open = reading; open->outer; open = open->outer, depth++)
        if (strcmp(open->identity, included->identity) == 0)
            return reading_fail(reading, "%s includes itself by way of this line; remove the loop",
                                path);
    if (depth == MAX_DEPTH)
        return reading_fail(reading, "Include may be nested %d deep at most", MAX_DEPTH);
    if (++reading->import->files > MAX_FILES)
        return reading_fail(reading, "an export may include %d files at most", MAX_FILES);
    reading->import->bytes += included->bytes;
    if (reading->import->bytes > kdspMaxTaskFileSize)
        return reading_fail(reading, "with %s, the export is larger than it may be, %d MiB", path,
                            kdspMaxTaskFileSize >> 20);
    return kdspNoError;
}

/* It starts with the channels of the file that includes it, and does not change them. */
static DSPError included_read(const Reading *outer, const char *path, const Included *included)
{
    Source source = {.problem = outer->import->source->problem};
    char *folder = strndup(path, (size_t)(strrchr(path, '/') - path));
    Reading reading = {.import = outer->import,
                       .outer = outer,
                       .name = path,
                       .folder = folder,
                       .identity = included->identity,
                       .channels = outer->channels};
    DSPError error = folder ? source_decode(&source, path, included->data, included->bytes)
                            : kdspNotEnoughMemory;
    if (!error)
        error = text_read(&reading, source.text);
    source_free(&source);
    free(folder);
    return error;
}

DSPError include_read(Reading *reading, Cursor cursor)
{
    (void)cursor;
    char *path = NULL;
    DSPError error = reading_path(reading, &path);
    if (error)
        return error;
    Included included = {0};
    size_t room = kdspMaxTaskFileSize - reading->import->bytes;
    const char *problem = reading->import->load(path, room + 1, &included);
    error = problem ? reading_fail(reading, "cannot include %s: %s", path, problem)
                    : nesting_check(reading, path, &included);
    if (!error)
        error = included_read(reading, path, &included);
    free(included.identity);
    free(included.data);
    free(path);
    return error;
}

/* ---- The whole ---- */

/* Past any spaces and JSON comments. */
static const char *text_start(const char *text)
{
    for (;;) {
        text += strspn(text, SPACES "\r\n");
        const char *end = text[0] == '/' && text[1] == '*' ? strstr(text + 2, "*/") : NULL;
        if (end)
            text = end + 2;
        else if (strncmp(text, "//", 2) == 0)
            text += strcspn(text, "\r\n");
        else
            return text;
    }
}

/* A task file that lacks its first brace has lines like `"channels": 2`, which are no commands. */
static bool line_shows_export(const char *line)
{
    StatementKind kind = statement_of(line).kind;
    return kind == STATEMENT_COMMAND || (kind == STATEMENT_MISTAKE && !strchr(line, '"')) ||
           (kind != STATEMENT_NOTHING && table_read_header(&(Table){0}, line));
}

static DSPError source_recognise(const Source *source, bool *is_export)
{
    const char *start = text_start(source->text);
    if (*start == '{')
        return kdspNoError;
    Lines lines;
    bool opened = lines_open(&lines, start);
    for (size_t i = 0; opened && !*is_export && i < MAX_LINES && lines_next(&lines); i++)
        *is_export = line_shows_export(lines.plain);
    lines_close(&lines);
    if (!opened)
        return kdspNotEnoughMemory;
    if (*is_export || !*start || strchr("[/", *start) || strchr(start, '{'))
        return kdspNoError;
    return source_fail(source, kdspBadTaskFile, (size_t)(start - source->text), "",
                       "this is neither a task file, which starts with \"{\", nor an EQ export, "
                       "which has Filter, Preamp or GraphicEQ lines or a table of filters");
}

static DSPError export_translate(Source *source, const char *folder, IncludeLoader *load,
                                 char **warnings)
{
    size_t length = 0;
    Import import = {.source = source, .load = load, .warnings = open_memstream(warnings, &length)};
    if (!import.warnings)
        return kdspNotEnoughMemory;
    import.bytes = strnlen(source->text, kdspMaxTaskFileSize);
    Reading reading = {
        .import = &import, .name = source->name, .folder = folder, .channels = ALL_CHANNELS};
    DSPError error = text_read(&reading, source->text);
    if (!error && import.plan.count == 0 && import.plan.preamp_db == 0)
        reading_warn(&reading, "the file ends with no filter on, so the sound is left unchanged");
    if (!error)
        error = plan_print(&import.plan, source);
    plan_free(&import.plan);
    bool lost = ferror(import.warnings);
    lost |= fclose(import.warnings) != 0;
    return lost && !error ? kdspNotEnoughMemory : error;
}

DSPError import_translate(Source *source, const char *folder, IncludeLoader *load, char **warnings)
{
    locale_t plain = newlocale(LC_ALL_MASK, "C", (locale_t)0);
    if (!plain)
        return kdspNotEnoughMemory;
    locale_t before = uselocale(plain);
    bool is_export = false;
    DSPError error = source_recognise(source, &is_export);
    if (is_export)
        error = export_translate(source, folder, load, warnings);
    uselocale(before);
    freelocale(plain);
    return error;
}
