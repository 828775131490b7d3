#include "settings.h"

#include "call.h"
#include "common/tuning/cursor.h"

#include <limits.h>
#include <sys/param.h>

/* ---- Paths ---- */

/* SIZE_MAX if it is no index. */
static size_t index_read(const char *name)
{
    return *name && !name[strspn(name, "0123456789")] ? strtoul(name, NULL, 10) : SIZE_MAX;
}

/* As in rtmd, the item just past the end is appended. */
static bool item_put(cJSON *list, size_t index, const cJSON *value)
{
    size_t count = (size_t)cJSON_GetArraySize(list);
    if (index > count)
        return false;
    cJSON *copy = memory_require(cJSON_Duplicate(value, true));
    return index == count ? cJSON_AddItemToArray(list, copy)
                          : cJSON_ReplaceItemInArray(list, (int)index, copy);
}

static bool member_put(cJSON *record, const char *key, const cJSON *value)
{
    cJSON_DeleteItemFromObjectCaseSensitive(record, key);
    return cJSON_AddItemToObject(record, key, memory_require(cJSON_Duplicate(value, true)));
}

/* Puts a copy of `value` at `path`, which it cuts up. False if there is no such place. */
static bool value_put(cJSON *whole, Cursor cursor, char *path, const cJSON *value)
{
    Problem unheard;
    bool is_list = cursor.kind == CURSOR_LIST;
    const char *name = strsep(&path, ".");
    if (!(is_list ? cJSON_IsArray(whole) : cJSON_IsObject(whole)) ||
        !cursor_enter(&cursor, name, &unheard))
        return false;
    if (!path)
        return is_list ? item_put(whole, index_read(name), value) : member_put(whole, name, value);
    cJSON *part = is_list ? cJSON_GetArrayItem(whole, (int)MIN(index_read(name), INT_MAX))
                          : json_get(whole, name);
    if (!part && cursor.kind == CURSOR_LIST)
        part = cJSON_AddArrayToObject(whole, name);
    return value_put(part, cursor, path, value);
}

/* In the order written, since a later value overrides an earlier one. */
static void paths_fold(cJSON *set, Cursor cursor)
{
    cJSON *first = set->child;
    set->child = NULL;
    for (const cJSON *value = first; value; value = value->next) {
        char *path = string_new("%s", value->string);
        if (!value_put(set, cursor, path, value))
            member_put(set, value->string, value);
        free(path);
    }
    cJSON_Delete(first);
}

/* ---- Values ---- */

static void file_resolve(cJSON *value)
{
    const char *name = cJSON_GetStringValue(value);
    char *folder = name && *name && *name != '/' ? getcwd(NULL, 0) : NULL;
    if (!folder)
        return;
    char *path = string_new("%s/%s", folder, name);
    memory_require(cJSON_SetValuestring(value, path));
    free(path);
    free(folder);
}

static bool value_fits(const cJSON *value, CursorKind kind)
{
    switch (kind) {
    case CURSOR_NUMBER:
        return cJSON_IsNumber(value);
    case CURSOR_BOOLEAN:
        return cJSON_IsBool(value);
    case CURSOR_LIST:
        return cJSON_IsArray(value);
    case CURSOR_RECORD:
        return cJSON_IsObject(value);
    default:
        return cJSON_IsString(value);
    }
}

static bool value_spell_out(cJSON *value, Cursor cursor)
{
    Problem unheard;
    if (cursor.kind == CURSOR_FILE)
        file_resolve(value);
    if (cursor.kind == CURSOR_BOOLEAN && cJSON_IsNumber(value) &&
        (value->valuedouble == 0 || value->valuedouble == 1))
        value->type = value->valuedouble == 1 ? cJSON_True : cJSON_False;
    bool fits = value_fits(value, cursor.kind);
    for (cJSON *child = value->child; fits && child; child = child->next) {
        Cursor inner = cursor;
        fits = cursor_enter(&inner, cursor.kind == CURSOR_LIST ? "0" : child->string, &unheard) &&
               value_spell_out(child, inner);
    }
    return fits;
}

bool settings_spell_out(cJSON *set, const cJSON *description)
{
    paths_fold(set, cursor_of_module(description));
    return value_spell_out(set, cursor_of_module(description));
}
