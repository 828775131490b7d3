#include "completion.h"

#include "base/listing.h"
#include "base/session.h"
#include "common/terminal/text.h"
#include "common/tuning/preset_store.h"
#include "common/tuning/tuner.h"
#include "invocation.h"

#include <signal/layout.h>

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

/* ---- Candidates, one on each line. What cannot be found is not an error. ---- */

/* A word that could forge a line or steer the terminal is left out. */
static void offer_word(const char *text)
{
    for (const char *at = text; *at;)
        if (!text_take(&at).is_safe)
            return;
    if (*text)
        puts(text);
}

static void offer_members(const cJSON *list, const char *key)
{
    const cJSON *item = NULL;
    cJSON_ArrayForEach (item, list)
        if (!json_true(item, "standard"))
            offer_word(json_string(item, key));
}

/* The names of the modules, or else of the tasks. */
static void offer_names(const Arguments *arguments, bool of_modules)
{
    DSPDevice *device = NULL;
    cJSON *answer = NULL;
    if (!(of_modules ? session_open_any : session_open)(arguments, &device))
        query_call(device, of_modules ? "modules.list" : "status", NULL, &answer);
    offer_members(json_get(answer, of_modules ? "modules" : "tasks"), "name");
    cJSON_Delete(answer);
    session_close(device);
}

/* The "name" or the "task" of each preset of one task, or with NULL of all. */
static void offer_presets(const char *task, const char *key)
{
    Problem problem;
    cJSON *list = preset_store_list(task, &problem);
    offer_members(list, key);
    cJSON_Delete(list);
}

static void offer_path(const char *path, const cJSON *value)
{
    (void)value;
    offer_word(path);
}

static void offer_assignment(const char *path, const cJSON *value)
{
    char *word = string_new("%s=", path);
    offer_path(word, value);
    free(word);
}

/* A running task's values by id, or NULL. */
static cJSON *values_read(const Arguments *arguments, const char *task)
{
    DSPDevice *device = NULL;
    Tuner tuner = {0};
    Problem problem;
    cJSON *values = NULL;
    if (task && !session_open(arguments, &device) && tuner_open(&tuner, device, task, &problem))
        values = tuner_read(&tuner, NULL, &problem);
    tuner_close(&tuner);
    session_close(device);
    return values;
}

/* Each ID.PARAM of a running task, followed by "=" if it is to be set. */
static void offer_parameters(const Arguments *arguments, const char *task, bool to_set)
{
    cJSON *values = values_read(arguments, task);
    if (values)
        listing_walk("", values, to_set ? offer_assignment : offer_path);
    cJSON_Delete(values);
}

/* The ends of a running task, and the id of each of its modules. */
static void offer_wires(const Arguments *arguments, const char *task)
{
    cJSON *values = values_read(arguments, task);
    const cJSON *module = NULL;
    offer_word("in");
    offer_word("out");
    cJSON_ArrayForEach (module, values)
        offer_word(module->string);
    cJSON_Delete(values);
}

/* ---- Reading the line ---- */

/* What the words before the last have said. */
typedef struct Line {
    const Command *command;
    Arguments arguments; /* only its socket */
    size_t operand_count;
    const char *task;
    const Option *waiting; /* for its value */
    bool options_ended;
} Line;

/* What help calls an operand or a value, such as TASK. */
typedef struct Placeholder {
    char text[64];
} Placeholder;

/* The brackets of "[A | B [C]]" go, and "X..." stands for all the rest. */
static Placeholder operand_next(const Line *line)
{
    Placeholder next = {""};
    const char *at = line->command->operands;
    for (size_t i = 0; i <= line->operand_count && !strstr(next.text, "..."); i++) {
        at += strspn(at, " []");
        size_t length = strcspn(at, " []");
        while (!strncmp(at + length, " | ", 3))
            length += 3 + strcspn(at + length + 3, " []");
        snprintf(next.text, sizeof next.text, "%.*s", (int)length, at);
        at += length;
    }
    return next;
}

static void value_take(Line *line, const char *value)
{
    if (line->waiting == &socket_option)
        line->arguments.socket = value;
    line->waiting = NULL;
}

static void word_take(Line *line, const char *word)
{
    const char *equals = strchr(word, '=');
    if (line->waiting) {
        value_take(line, word);
    } else if (!line->options_ended && word_is_option(word)) {
        const Option *option = option_find(line->command, word);
        line->waiting = option && option->value ? option : NULL;
        line->options_ended = strcmp(word, "--") == 0;
        if (equals)
            value_take(line, equals + 1);
    } else if (!line->command) {
        line->command = command_find(word);
    } else {
        if (strcmp(operand_next(line).text, "NAME") == 0)
            line->task = word;
        line->operand_count++;
    }
}

/* ---- Offering ---- */

static void names_offer(const Line *line)
{
    offer_names(&line->arguments, line->command == &modules_command);
    if (line->command == &preset_command)
        offer_presets(NULL, "task");
}

static void alternatives_offer(const char *text)
{
    for (; *text; text++)
        putchar(*text == '|' ? '\n' : *text);
    putchar('\n');
}

static void layouts_offer(void)
{
    for (Layout layout = layout_usual(1); layout_mask(&layout);
         layout = layout_usual(layout.channels + 1))
        offer_word(layout_print(&layout).text);
    offer_word("none");
}

static void words_offer(const Line *line, const char *kind)
{
    if (strcmp(kind, "NAME") == 0)
        names_offer(line);
    else if (strcmp(kind, "PRESET") == 0)
        offer_presets(line->task, "name");
    else if (!strncmp(kind, "ID.PARAM", strlen("ID.PARAM")))
        offer_parameters(&line->arguments, line->task, strchr(kind, '='));
    else if (strcmp(kind, "WIRE...") == 0)
        offer_wires(&line->arguments, line->task);
    else if (strcmp(kind, "LAYOUT") == 0)
        layouts_offer();
    else if (strstr(kind, "ACTION") || strstr(kind, "GEAR") || strstr(kind, "POINT"))
        for (const char *const *choice = line->command->choices; choice && *choice; choice++)
            offer_word(*choice);
    else if (strchr(kind, '|'))
        alternatives_offer(kind);
}

static void options_offer(const Command *command)
{
    for (size_t i = 0; command && i < MAX_OPTIONS && command->options[i].name; i++)
        offer_word(command->options[i].name);
    alternatives_offer("--socket|--help|--version");
}

static void kind_offer(const Line *line, const char *kind)
{
    static const char *const files[] = {"TASK", "FILE", "FILE.svg", "PATH", "IN", "OUT", NULL};
    puts(protocol_lookup(files, kind) < 0 ? "words" : "files");
    if (line->command)
        words_offer(line, kind);
}

void completion_print(char *const *words)
{
    Line line = {0};
    for (; words[0] && words[1]; words++)
        word_take(&line, *words);
    if (line.waiting) {
        kind_offer(&line, line.waiting->value);
    } else if (!line.options_ended && *words && **words == '-') {
        puts("words");
        options_offer(line.command);
    } else if (line.command) {
        kind_offer(&line, operand_next(&line).text);
    } else {
        puts("words");
        for (const Command *const *command = commands; *command; command++)
            offer_word((*command)->name);
    }
}
