/* JSON as the protocol needs it, where cJSON is too lax or loses digits. */
#ifndef RTM_JSON_JSON_H
#define RTM_JSON_JSON_H

#include "utf8.h"

#include <cJSON.h>

#include <locale.h>
#include <math.h>
#include <stdbool.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

static inline cJSON *json_get(const cJSON *object, const char *key)
{
    return cJSON_GetObjectItemCaseSensitive(object, key);
}

/* NULL unless the member is a string. */
static inline const char *json_text(const cJSON *object, const char *key)
{
    return cJSON_GetStringValue(json_get(object, key));
}

static inline double json_number(const cJSON *object, const char *key, double otherwise)
{
    const cJSON *item = json_get(object, key);
    return cJSON_IsNumber(item) ? item->valuedouble : otherwise;
}

/* 0 unless the member is a number from 0 to 2^53. */
static inline uint64_t json_count(const cJSON *object, const char *key)
{
    double value = json_number(object, key, 0);
    return value >= 0 && value <= 0x1p53 ? (uint64_t)value : 0;
}

static inline bool json_true(const cJSON *object, const char *key)
{
    return cJSON_IsTrue(json_get(object, key));
}

/* The rate that a module's values give its FIFO, or else its own. */
static inline double json_fifo_rate(const cJSON *description, const cJSON *values, double own)
{
    const cJSON *parameter = NULL;
    cJSON_ArrayForEach (parameter, json_get(description, "parameters")) {
        double rate = json_true(parameter, "is_fifo_rate")
                          ? json_number(values, json_text(parameter, "name"), 0)
                          : 0;
        if (rate > 0)
            return rate;
    }
    return own;
}

/* The first byte of `text` that is not valid UTF-8, or NULL. */
static inline const char *json_find_bad_utf8(const char *text)
{
    for (size_t length = 0; *text; text += length) {
        length = utf8_length(text);
        if (length == 0)
            return text;
    }
    return NULL;
}

/* Replaces each such byte with a question mark. NULL is allowed. Returns `text`. */
static inline char *json_mend_utf8(char *text)
{
    for (char *bad = text; bad && (bad = (char *)json_find_bad_utf8(bad));)
        *bad = '?';
    return text;
}

/* Whether some \u escape is 0000 or lacks its four digits. cJSON reads either as the string's end.
 */
static inline bool json_has_bad_escape(const char *text)
{
    for (; (text = strchr(text, '\\')) && text[1]; text += 2)
        if (text[1] == 'u' &&
            (strspn(text + 2, "0123456789abcdefABCDEF") < 4 || strncmp(text + 2, "0000", 4) == 0))
            return true;
    return false;
}

/* NULL unless all `bytes` before the terminator are one value in UTF-8. */
static inline cJSON *json_parse_whole(const char *text, size_t bytes)
{
    bool is_text = strlen(text) == bytes && !json_find_bad_utf8(text) && !json_has_bad_escape(text);
    return is_text ? cJSON_ParseWithOpts(text, NULL, true) : NULL;
}

/* Writes the shortest of 15 or 17 digits that reads back as `value`. Needs the C locale. */
static inline void json_spell_number(double value, char text[32])
{
    snprintf(text, 32, "%.15g", value);
    if (strtod(text, NULL) != value)
        snprintf(text, 32, "%.17g", value);
}

/* Turns the numbers that cJSON might round into raw text. */
static inline bool json_freeze_numbers(cJSON *item)
{
    if (cJSON_IsNumber(item) && isfinite(item->valuedouble) &&
        item->valuedouble != (double)item->valueint) {
        item->valuestring = cJSON_malloc(32);
        if (!item->valuestring)
            return false;
        json_spell_number(item->valuedouble, item->valuestring);
        item->type = cJSON_Raw | (item->type & cJSON_StringIsConst);
    }
    for (cJSON *child = item->child; child; child = child->next)
        if (!json_freeze_numbers(child))
            return false;
    return true;
}

/* Prints `item` on one line, exactly and in any locale, and deletes it. NULL if memory ran out. */
static inline char *json_print_and_delete(cJSON *item)
{
    locale_t plain = newlocale(LC_ALL_MASK, "C", (locale_t)0);
    char *text = NULL;
    if (item && plain) {
        locale_t before = uselocale(plain);
        text = json_freeze_numbers(item) ? cJSON_PrintUnformatted(item) : NULL;
        uselocale(before);
    }
    if (plain)
        freelocale(plain);
    cJSON_Delete(item);
    return text;
}

#endif
