#include "json_read.h"

#include "query.h"

#include <ctype.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum {
    MOST_KEYS = 8192, /* in one object; it bounds the search for a repeated one */
};

static size_t string_length(const char *text)
{
    size_t length = 1;
    while (text[length] && text[length] != '"')
        length += text[length] == '\\' && text[length + 1] ? 2 : 1;
    return length + (text[length] == '"');
}

/* 0 if none starts here. One that never ends is left for the parser to stop at. */
static size_t comment_length(const char *text)
{
    if (text[0] == '/' && text[1] == '/')
        return strcspn(text, "\n");
    if (text[0] != '/' || text[1] != '*')
        return 0;
    for (const char *at = text + 2; *at; at++)
        if (at[0] == '*' && at[1] == '/')
            return (size_t)(at + 2 - text);
    return 0;
}

/* Blanks comments and trailing commas, so that all else keeps its place. */
static void extras_blank(char *text)
{
    char *last = NULL; /* the last token */
    bool after_value = false;
    for (size_t length = 0; *text; text += length) {
        length = comment_length(text);
        memset(text, ' ', length);
        if (*text == '/')
            return;
        length = *text == '"' ? string_length(text) : 1;
        if (isspace((unsigned char)*text))
            continue;
        if (after_value && *last == ',' && (*text == ']' || *text == '}'))
            *last = ' ';
        after_value = last && !strchr("[{,:", *last);
        last = text;
    }
}

/* cJSON stops on the character that is wrong, or just after it. */
static const char *slip_describe(const char *text, const char *stop)
{
    static const char *const slips[][2] = {
        {"'", "a single quote; use double quotes"},
        {"\u201C", "a curly quote; use straight double quotes"},
        {"\u00A0", "a no-break space; use a plain space"},
        {"\u2212", "a typographic minus; use \"-\""},
        {"#", "a comment starts with //, not with #"},
        {"/*", "a comment that never ends"},
        {"NaN", "a number must be finite"},
        {"Inf", "a number must be finite"},
        {"-Inf", "a number must be finite"},
        {"```", "a Markdown fence; delete that line"},
        {"+", "in JSON a positive number has no sign"},
    };
    const char *before = stop > text ? stop - 1 : stop;
    if (before > text && before[-1] == ',' && isdigit((unsigned char)*before))
        return "a decimal comma; write 1.5 for 1,5";
    for (const char *at = before; at <= stop; at++)
        for (size_t i = 0; i < sizeof slips / sizeof *slips; i++)
            if (strncmp(at, slips[i][0], strlen(slips[i][0])) == 0)
                return slips[i][1];
    if (!text[strspn(text, " \t\n")])
        return "the file is empty";
    if (!stop[strspn(stop, " \t\n")])
        return "the JSON ends too soon";
    return "this is not valid JSON; check the quotes, commas and brackets";
}

static void syntax_refuse(const char *text, const char *stop, const char *path, Refusal *refusal)
{
    size_t line = 1;
    size_t column = 1;
    for (const char *at = text; at < stop; at++) {
        line += *at == '\n';
        column = *at == '\n' ? 1 : column + ((*at & 0xC0) != 0x80);
    }
    if (path)
        refusal_write(refusal, "%s:%zu:%zu: %s", path, line, column, slip_describe(text, stop));
    else
        refusal_write(refusal, "at character %zu: %s", column, slip_describe(text, stop));
}

static bool child_locate(Refusal *refusal, const cJSON *child, size_t index)
{
    char digits[24];
    snprintf(digits, sizeof digits, "%zu", index);
    return refusal_locate_part(refusal, child->string ? child->string : digits);
}

/* What cJSON lets through. */
static bool tree_check(const cJSON *value, Refusal *refusal)
{
    if (cJSON_IsNumber(value) && !isfinite(value->valuedouble))
        return refuse(refusal, "the number is too large");
    if (cJSON_IsObject(value) && cJSON_GetArraySize(value) > MOST_KEYS)
        return refuse(refusal, "an object may have at most %d keys", MOST_KEYS);
    size_t index = 0;
    for (const cJSON *child = value->child; child; child = child->next, index++) {
        if (child->string && member(value, child->string) != child)
            return refuse(refusal, "the key \"%.200s\" is repeated", child->string);
        if (!tree_check(child, refusal))
            return child_locate(refusal, child, index);
    }
    return true;
}

cJSON *json_read(const char *text, const char *path, Refusal *refusal)
{
    char *plain = string_new("%s", text);
    const char *stop = plain;
    extras_blank(plain);
    cJSON *value = cJSON_ParseWithOpts(plain, &stop, true);
    if (!value)
        syntax_refuse(text, text + strnlen(text, (size_t)(stop - plain)), path, refusal);
    free(plain);
    if (!value || tree_check(value, refusal))
        return value;
    if (path)
        refusal_locate(refusal, path);
    cJSON_Delete(value);
    return NULL;
}
