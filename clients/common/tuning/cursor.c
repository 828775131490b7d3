#include "cursor.h"

#include "common/query.h"
#include "common/text_file.h"
#include "quantity.h"

#include <errno.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

Cursor cursor_of_module(const cJSON *description)
{
    return (Cursor){.kind = CURSOR_RECORD, .fields = json_get(description, "parameters")};
}

static Cursor cursor_of_parameter(const cJSON *parameter)
{
    static const struct {
        const char *type;
        CursorKind kind;
    } kinds[] = {{"boolean", CURSOR_BOOLEAN}, {"choice", CURSOR_CHOICE}, {"text", CURSOR_TEXT},
                 {"file", CURSOR_FILE},       {"numbers", CURSOR_LIST},  {"list", CURSOR_LIST}};
    Cursor cursor = {CURSOR_NUMBER, parameter, json_get(parameter, "fields")};
    for (size_t i = 0; i < sizeof kinds / sizeof *kinds; i++)
        if (json_is(parameter, "type", kinds[i].type))
            cursor.kind = kinds[i].kind;
    return cursor;
}

bool cursor_enter(Cursor *cursor, const char *name, Problem *problem)
{
    if (cursor->kind == CURSOR_LIST) {
        cursor->kind = cursor->fields ? CURSOR_RECORD : CURSOR_NUMBER;
        return (*name && !name[strspn(name, "0123456789")]) ||
               refuse(problem, "%s is a list, so the number of an item comes next, from 0",
                      json_string(cursor->parameter, "name"));
    }
    if (cursor->kind != CURSOR_RECORD)
        return refuse(problem, "%s has no parts", json_string(cursor->parameter, "name"));
    const cJSON *field = NULL;
    cJSON_ArrayForEach (field, cursor->fields) {
        if (json_is(field, "name", name)) {
            *cursor = cursor_of_parameter(field);
            return true;
        }
    }
    return refuse_name(problem, "parameter", name, cursor->fields);
}

/* ---- Single values ---- */

static cJSON *number_read(Cursor cursor, const char *word, Problem *problem)
{
    double number = 0;
    if (!quantity_read(word, json_string(cursor.parameter, "unit"), &number, problem))
        return NULL;
    return memory_require(cJSON_CreateNumber(number));
}

static cJSON *boolean_read(const char *word, Problem *problem)
{
    static const char *const words[] = {"off", "on", "false", "true", "no", "yes", "0", "1"};
    for (size_t i = 0; i < sizeof words / sizeof *words; i++)
        if (strcasecmp(word, words[i]) == 0)
            return memory_require(cJSON_CreateBool(i % 2 == 1));
    refuse(problem, "\"%.100s\" is neither on nor off", word);
    return NULL;
}

static cJSON *choice_read(Cursor cursor, const char *word, Problem *problem)
{
    const cJSON *choices = json_get(cursor.parameter, "choices");
    const cJSON *choice = NULL;
    cJSON_ArrayForEach (choice, choices) {
        if (strcmp(choice->valuestring, word) == 0)
            return memory_require(cJSON_CreateString(word));
    }
    refuse_name(problem, "choice", word, choices);
    return NULL;
}

static cJSON *text_read(const char *word, Problem *problem)
{
    if (text_is_utf8(word))
        return memory_require(cJSON_CreateString(word));
    refuse(problem, "\"%.500s\" is not valid UTF-8", word);
    return NULL;
}

/* rtmd does not know our current folder. */
static cJSON *file_read(const char *word, const char *origin, Problem *problem)
{
    cJSON *value = NULL;
    char *path = text_file_resolve(origin, word);
    char *folder = *path == '/' ? NULL : getcwd(NULL, 0);
    if (*path == '/' || folder) {
        char *whole = string_new("%s%s%s", folder ? folder : "", folder ? "/" : "", path);
        value = text_read(whole, problem);
        free(whole);
    } else {
        refuse(problem, "cannot find the current folder: %s", strerror(errno));
    }
    free(folder);
    free(path);
    return value;
}

static cJSON *single_read(Cursor cursor, const char *word, const char *origin, Problem *problem)
{
    switch (cursor.kind) {
    case CURSOR_NUMBER:
        return number_read(cursor, word, problem);
    case CURSOR_BOOLEAN:
        return boolean_read(word, problem);
    case CURSOR_CHOICE:
        return choice_read(cursor, word, problem);
    default:
        return cursor.kind == CURSOR_FILE && *word ? file_read(word, origin, problem)
                                                   : text_read(word, problem);
    }
}

/* ---- Lists and records ---- */

static bool cursor_has_parts(Cursor cursor)
{
    return cursor.kind == CURSOR_LIST || cursor.kind == CURSOR_RECORD;
}

static cJSON *shape_refuse(Cursor cursor, Problem *problem)
{
    if (cursor.kind == CURSOR_LIST)
        refuse(problem, "it must be a list in JSON, as in %s",
               cursor.fields ? "[{...}, {...}]" : "[1, 0.5]");
    else
        refuse(problem, "it must be an object in JSON, as in {\"%s\": ...}",
               json_string(cJSON_GetArrayItem(cursor.fields, 0), "name"));
    return NULL;
}

static cJSON *parts_read(Cursor cursor, const cJSON *given, const char *origin, Problem *problem)
{
    if (cursor.kind == CURSOR_LIST ? !cJSON_IsArray(given) : !cJSON_IsObject(given))
        return shape_refuse(cursor, problem);
    cJSON *whole = memory_require(cJSON_Duplicate(given, false));
    size_t index = 0;
    for (const cJSON *child = given->child; child; child = child->next) {
        char digits[24];
        snprintf(digits, sizeof digits, "%zu", index++);
        const char *name = child->string ? child->string : digits;
        Cursor inner = cursor;
        cJSON *part = cursor_enter(&inner, name, problem)
                          ? cursor_read_json(inner, child, origin, problem)
                          : NULL;
        if (!part) {
            refusal_locate_part(problem, name);
            cJSON_Delete(whole);
            return NULL;
        }
        if (child->string)
            cJSON_AddItemToObject(whole, name, part);
        else
            cJSON_AddItemToArray(whole, part);
    }
    return whole;
}

cJSON *cursor_read_json(Cursor cursor, const cJSON *given, const char *origin, Problem *problem)
{
    if (cursor_has_parts(cursor))
        return parts_read(cursor, given, origin, problem);
    if (cJSON_IsString(given))
        return single_read(cursor, given->valuestring, origin, problem);
    return memory_require(cJSON_Duplicate(given, true));
}

cJSON *cursor_read_word(Cursor cursor, const char *word, const char *origin, Problem *problem)
{
    if (!cursor_has_parts(cursor) && *word != '"')
        return single_read(cursor, word, origin, problem);
    if (!*word || !strchr("\"[{", *word))
        return shape_refuse(cursor, problem);
    cJSON *given = text_parse_json(word, NULL, problem);
    cJSON *value = given ? cursor_read_json(cursor, given, origin, problem) : NULL;
    cJSON_Delete(given);
    return value;
}
