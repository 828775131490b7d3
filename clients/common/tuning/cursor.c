#include "cursor.h"

#include "common/json_read.h"
#include "common/query.h"
#include "common/spelling.h"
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
        if (strcmp(json_string(parameter, "type"), kinds[i].type) == 0)
            cursor.kind = kinds[i].kind;
    return cursor;
}

bool cursor_enter(Cursor *cursor, const char *name, Refusal *refusal)
{
    if (cursor->kind == CURSOR_LIST) {
        cursor->kind = cursor->fields ? CURSOR_RECORD : CURSOR_NUMBER;
        return (*name && !name[strspn(name, "0123456789")]) ||
               refuse(refusal, "%s is a list, so the number of an item comes next, from 0",
                      json_string(cursor->parameter, "name"));
    }
    if (cursor->kind != CURSOR_RECORD)
        return refuse(refusal, "%s has no parts", json_string(cursor->parameter, "name"));
    const cJSON *field = NULL;
    cJSON_ArrayForEach (field, cursor->fields) {
        if (strcmp(json_string(field, "name"), name) == 0) {
            *cursor = cursor_of_parameter(field);
            return true;
        }
    }
    return spelling_refuse(refusal, "parameter", name, cursor->fields);
}

/* ---- Single values ---- */

static cJSON *number_read(Cursor cursor, const char *word, Refusal *refusal)
{
    double number = 0;
    if (!quantity_read(word, json_string(cursor.parameter, "unit"), &number, refusal))
        return NULL;
    return memory_require(cJSON_CreateNumber(number));
}

static cJSON *boolean_read(const char *word, Refusal *refusal)
{
    static const char *const words[] = {"off", "on", "false", "true", "no", "yes", "0", "1"};
    for (size_t i = 0; i < sizeof words / sizeof *words; i++)
        if (strcasecmp(word, words[i]) == 0)
            return memory_require(cJSON_CreateBool(i % 2 == 1));
    refusal_write(refusal, "\"%.100s\" is neither on nor off", word);
    return NULL;
}

static cJSON *choice_read(Cursor cursor, const char *word, Refusal *refusal)
{
    const cJSON *choices = json_get(cursor.parameter, "choices");
    const cJSON *choice = NULL;
    cJSON_ArrayForEach (choice, choices) {
        if (strcmp(choice->valuestring, word) == 0)
            return memory_require(cJSON_CreateString(word));
    }
    spelling_refuse(refusal, "choice", word, choices);
    return NULL;
}

static cJSON *text_read(const char *word, Refusal *refusal)
{
    if (text_is_utf8(word))
        return memory_require(cJSON_CreateString(word));
    refusal_write(refusal, "\"%.500s\" is not valid UTF-8", word);
    return NULL;
}

/* rtmd does not know our current folder. */
static cJSON *file_read(const char *word, const char *origin, Refusal *refusal)
{
    cJSON *value = NULL;
    char *path = text_file_resolve(origin, word);
    char *folder = *path == '/' ? NULL : getcwd(NULL, 0);
    if (*path == '/' || folder) {
        char *whole = string_new("%s%s%s", folder ? folder : "", folder ? "/" : "", path);
        value = text_read(whole, refusal);
        free(whole);
    } else {
        refusal_write(refusal, "cannot find the current folder: %s", strerror(errno));
    }
    free(folder);
    free(path);
    return value;
}

static cJSON *single_read(Cursor cursor, const char *word, const char *origin, Refusal *refusal)
{
    switch (cursor.kind) {
    case CURSOR_NUMBER:
        return number_read(cursor, word, refusal);
    case CURSOR_BOOLEAN:
        return boolean_read(word, refusal);
    case CURSOR_CHOICE:
        return choice_read(cursor, word, refusal);
    default:
        return cursor.kind == CURSOR_FILE && *word ? file_read(word, origin, refusal)
                                                   : text_read(word, refusal);
    }
}

/* ---- Lists and records ---- */

static bool cursor_has_parts(Cursor cursor)
{
    return cursor.kind == CURSOR_LIST || cursor.kind == CURSOR_RECORD;
}

static cJSON *shape_refuse(Cursor cursor, Refusal *refusal)
{
    if (cursor.kind == CURSOR_LIST)
        refusal_write(refusal, "it must be a list in JSON, as in %s",
                      cursor.fields ? "[{...}, {...}]" : "[1, 0.5]");
    else
        refusal_write(refusal, "it must be an object in JSON, as in {\"%s\": ...}",
                      json_string(cJSON_GetArrayItem(cursor.fields, 0), "name"));
    return NULL;
}

static cJSON *parts_read(Cursor cursor, const cJSON *given, const char *origin, Refusal *refusal)
{
    if (cursor.kind == CURSOR_LIST ? !cJSON_IsArray(given) : !cJSON_IsObject(given))
        return shape_refuse(cursor, refusal);
    cJSON *whole = memory_require(cJSON_Duplicate(given, false));
    size_t index = 0;
    for (const cJSON *child = given->child; child; child = child->next) {
        char digits[24];
        snprintf(digits, sizeof digits, "%zu", index++);
        const char *name = child->string ? child->string : digits;
        Cursor inner = cursor;
        cJSON *part = cursor_enter(&inner, name, refusal)
                          ? cursor_read_json(inner, child, origin, refusal)
                          : NULL;
        if (!part) {
            refusal_locate_part(refusal, name);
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

cJSON *cursor_read_json(Cursor cursor, const cJSON *given, const char *origin, Refusal *refusal)
{
    if (cursor_has_parts(cursor))
        return parts_read(cursor, given, origin, refusal);
    if (cJSON_IsString(given))
        return single_read(cursor, given->valuestring, origin, refusal);
    return memory_require(cJSON_Duplicate(given, true));
}

cJSON *cursor_read_word(Cursor cursor, const char *word, const char *origin, Refusal *refusal)
{
    if (!cursor_has_parts(cursor) && *word != '"')
        return single_read(cursor, word, origin, refusal);
    if (!*word || !strchr("\"[{", *word))
        return shape_refuse(cursor, refusal);
    cJSON *given = json_read(word, NULL, refusal);
    cJSON *value = given ? cursor_read_json(cursor, given, origin, refusal) : NULL;
    cJSON_Delete(given);
    return value;
}
