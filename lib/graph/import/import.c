/* Telling an export from JSON, and going through its lines and the files that it includes. */
#include "import.h"

#include "commands.h"
#include "table.h"

#include <json/advice.h>
#include <rtm/taskfile.h>

#include <ctype.h>
#include <locale.h>

/* All but the depth count the export together with what it includes. */
enum {
    MAX_DEPTH = 16,
    MAX_FILES = 256,
    MAX_LINES = 65536,
};

/* ---- What kind of line this is ---- */

/* Equalizer APO passes over whatever it does not know, so exports carry free text, and a command
 * with a slip in it has to be told from that. */
typedef enum StatementKind {
    STATEMENT_NOTHING,  /* a blank line, a comment, or a known heading */
    STATEMENT_TEXT,     /* harmless above the first command */
    STATEMENT_DOUBTFUL, /* text that may be meant as a command */
    STATEMENT_MISTAKE,  /* surely meant as `command` */
    STATEMENT_COMMAND,
} StatementKind;

typedef struct Command {
    const char *name;
    CommandReader *read; /* NULL if it cannot be imported */
} Command;

typedef struct Statement {
    StatementKind kind;
    const Command *command;
    Cursor rest; /* after a command's colon */
} Statement;

static CommandReader include_read;

static const Command commands[] = {
    {"Filter", filter_read},
    {"Preamp", preamp_read},
    {"Channel", channel_read},
    {"GraphicEQ", curve_read},
    {"Include", include_read},
    {"Delay", delay_read},
    {"Convolution", convolution_read},
    {"Device", device_read},
    {"Stage", stage_read},
    {"Copy", NULL},
    {"If", NULL},
    {"ElseIf", NULL},
    {"Else", NULL},
    {"EndIf", NULL},
    {"Eval", NULL},
    {"VSTPlugin", NULL},
    {"LoudnessCorrection", NULL},
    {0},
};

static const Command *const filter_command = &commands[0];

static bool is_heading(Cursor cursor)
{
    static const char *const headings[] = {
        "Filter Settings file",
        "Room EQ V",
        "Compound_filters",
        "Notes:",
        "Note:",
        "Dated:",
        "Date:",
        "Title:",
        "Name:",
        "Equaliser:",
        "Equalizer:",
    };
    for (size_t i = 0; i < sizeof headings / sizeof *headings; i++)
        if (cursor_take(&cursor, headings[i]))
            return true;
    return false;
}

static const Command *command_take(Cursor *cursor)
{
    for (const Command *command = commands; command->name; command++)
        if (cursor_take(cursor, command->name))
            return command;
    return NULL;
}

/* Any label may stand between "Filter" and its colon, but so may the words of a note. */
static bool label_take(Cursor *cursor)
{
    const char *colon = strchr(cursor->at, ':');
    if (!colon)
        return false;
    Cursor state = {colon + 1};
    if (cursor->at + strspn(cursor->at, SPACES DIGITS) != colon && !cursor_take(&state, "ON") &&
        !cursor_take(&state, "OFF"))
        return false;
    cursor->at = colon + 1;
    return true;
}

/* What stands before the colon, without a number at its end; "" if that is no short phrase. */
static Word key_of(const char *line)
{
    Word key = {""};
    size_t length = strcspn(line, ":");
    if (!line[length] || length >= sizeof key.text)
        return key;
    while (length > 0 && strchr(SPACES DIGITS, line[length - 1]))
        length--;
    memcpy(key.text, line, length);
    return key;
}

static const Command *command_guess(Word key)
{
    /* Shorter words are near to too much. */
    if (strlen(key.text) < 4)
        return NULL;
    Nearest nearest = nearest_begin(key.text);
    for (const Command *command = commands; command->name; command++)
        nearest_offer(&nearest, command->name);
    return nearest.name ? command_take(&(Cursor){nearest.name}) : NULL;
}

static bool has_number_after(const char *line, const char *word)
{
    Number number;
    const char *found = strcasestr(line, word);
    return found && cursor_number(&(Cursor){found + strlen(word)}, &number);
}

/* "Gain: 3" has, and "Sep 22 17:56" has not. */
static bool has_form_of_command(const char *line)
{
    const char *at = line;
    while (isalpha((unsigned char)*at))
        at++;
    return at > line && at[strspn(at, SPACES)] == ':';
}

/* `first` is the command whose name the line starts with, or NULL. */
static Statement stray_judge(const char *line, const Command *first)
{
    const Command *meant = command_guess(key_of(line));
    bool has_freq = has_number_after(line, "Fc");
    if (!meant && has_freq && (has_number_after(line, "Gain") || strcasestr(line, " ON ")))
        meant = filter_command;
    /* A measurement may well be called "Channel 1", but not "Preamp -6". */
    if (!meant && first && (first->read == preamp_read || first->read == curve_read) &&
        has_number_after(line, first->name))
        meant = first;
    if (meant)
        return (Statement){.kind = STATEMENT_MISTAKE, .command = meant};
    bool doubtful = first || has_freq || has_form_of_command(line) || strcasestr(line, "Preamp") ||
                    strcasestr(line, "GraphicEQ:");
    return (Statement){.kind = doubtful ? STATEMENT_DOUBTFUL : STATEMENT_TEXT};
}

static Statement statement_of(const char *line)
{
    line += strspn(line, SPACES "\"");
    Cursor cursor = {line};
    if (cursor_is_done(cursor) || is_heading(cursor))
        return (Statement){.kind = STATEMENT_NOTHING};
    const Command *command = command_take(&cursor);
    if (command && (command == filter_command ? label_take(&cursor) : cursor_take(&cursor, ":")))
        return (Statement){STATEMENT_COMMAND, command, cursor};
    return stray_judge(line, command);
}

/* ---- Lines ---- */

typedef struct Progress {
    Table table;
    bool has_title, has_begun;
} Progress;

static bool command_read(Reading *reading, Statement statement)
{
    if (statement.command->read)
        return statement.command->read(reading, statement.rest);
    return reading_fail(reading,
                        "%s cannot be imported; to go on without it, remove the line or put # "
                        "before it",
                        statement.command->name);
}

static bool stray_read(const Reading *reading, Statement statement, Progress *progress)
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
    return true;
}

static bool line_read(Reading *reading, Progress *progress)
{
    const char *line = reading->lines.plain;
    Statement statement = statement_of(line);
    if (statement.kind == STATEMENT_COMMAND) {
        progress->has_begun = true;
        return command_read(reading, statement);
    }
    if (statement.kind == STATEMENT_NOTHING)
        return true;
    if (table_read_header(&progress->table, line)) {
        progress->has_begun = true;
        return true;
    }
    if (statement.kind != STATEMENT_MISTAKE && table_is_row(&progress->table, line))
        return table_read_row(&progress->table, reading, line);
    return stray_read(reading, statement, progress);
}

static bool text_read(Reading *reading, const char *text)
{
    Progress progress = {0};
    bool valid = lines_open(&reading->lines, text) || problem_no_memory(reading->import->problem);
    while (valid && lines_next(&reading->lines)) {
        reading->line++;
        valid = ++reading->import->lines > MAX_LINES
                    ? reading_fail(reading, "an export may have %d lines at most", MAX_LINES)
                    : line_read(reading, &progress);
    }
    lines_close(&reading->lines);
    if (valid && reading->outer && progress.has_title && !progress.has_begun)
        return reading_fail(reading->outer, "%s is not an EQ export: it has no command",
                            reading->name);
    return valid;
}

/* ---- Include ---- */

static bool nesting_check(const Reading *reading, const char *path, const Included *included)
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
    return true;
}

/* It starts with the channels of the file that includes it, and does not change them. */
static bool included_read(const Reading *outer, const char *path, const Included *included)
{
    Source source = {.problem = outer->import->problem};
    char *folder = strndup(path, (size_t)(strrchr(path, '/') - path));
    Reading reading = {.import = outer->import,
                       .outer = outer,
                       .name = path,
                       .folder = folder,
                       .identity = included->identity,
                       .channels = outer->channels};
    bool valid = (folder || problem_no_memory(source.problem)) &&
                 !source_decode(&source, path, included->data, included->bytes) &&
                 text_read(&reading, source.text);
    source_free(&source);
    free(folder);
    return valid;
}

static bool include_read(Reading *reading, Cursor cursor)
{
    (void)cursor;
    char *path = NULL;
    if (!reading_path(reading, &path))
        return false;
    Included included = {0};
    size_t room = kdspMaxTaskFileSize - reading->import->bytes;
    const char *problem = reading->import->load(path, room + 1, &included);
    bool valid = problem ? reading_fail(reading, "cannot include %s: %s", path, problem)
                         : nesting_check(reading, path, &included) &&
                               included_read(reading, path, &included);
    free(included.identity);
    free(included.data);
    free(path);
    return valid;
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
        return source_fail_for_memory(source);
    if (*is_export || !*start || strchr("[/", *start) || strchr(start, '{'))
        return kdspNoError;
    return source_fail(source, kdspBadTaskFile, (size_t)(start - source->text), "",
                       "this is neither a task file, which starts with \"{\", nor an EQ export, "
                       "which has Filter, Preamp or GraphicEQ lines or a table of filters");
}

static bool export_translate(Source *source, const char *folder, IncludeLoader *load,
                             char **warnings)
{
    size_t length = 0;
    Problem *problem = source->problem;
    Import import = {problem, .load = load, .warnings = open_memstream(warnings, &length)};
    if (!import.warnings)
        return problem_no_memory(problem);
    import.plan.steps = malloc((PLAN_MAX_BANDS + PLAN_MAX_MODULES) * sizeof(Step));
    import.bytes = strnlen(source->text, kdspMaxTaskFileSize);
    Reading reading = {&import, .name = source->name, .folder = folder, .channels = ALL_CHANNELS};
    bool valid = import.plan.steps ? text_read(&reading, source->text) : problem_no_memory(problem);
    if (valid && import.plan.count == 0 && import.plan.preamp_db == 0)
        reading_warn(&reading, "the file ends with no filter on, so the sound is left unchanged");
    bool lost = valid && !plan_print(&import.plan, source);
    plan_free(&import.plan);
    lost |= ferror(import.warnings) != 0;
    lost |= fclose(import.warnings) != 0;
    return valid && (!lost || problem_no_memory(problem));
}

DSPError import_translate(Source *source, const char *folder, IncludeLoader *load, char **warnings)
{
    locale_t plain = newlocale(LC_ALL_MASK, "C", (locale_t)0);
    if (!plain)
        return source_fail_for_memory(source);
    locale_t before = uselocale(plain);
    bool is_export = false;
    DSPError error = source_recognise(source, &is_export);
    if (is_export && !export_translate(source, folder, load, warnings))
        error = (DSPError)source->problem->code;
    uselocale(before);
    freelocale(plain);
    return error;
}
