#include "statement.h"

#include <json/advice.h>

#include <ctype.h>

enum {
    SHORTEST_GUESSED = 4, /* shorter words are near to too much */
};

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
    if (strlen(key.text) < SHORTEST_GUESSED)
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

Statement statement_of(const char *line)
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
