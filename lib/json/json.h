/* JSON that programs write and read, as cJSON's trees. These calls stand in for cJSON's own where
 * those are lax, lose digits or follow the locale. parser.h reads JSON as people write it. */
#pragma once

#include <wire/protocol.h>

#include <cJSON.h>
#include <limits.h>
#include <math.h>

/* ---- Parsing ---- */

typedef struct JsonFault {
    size_t offset;
    const char *detail; /* "" or a colon and more, to end a message with; NULL if memory ran out */
} JsonFault;

/* NULL unless all `bytes` before the terminator are one value in UTF-8. */
cJSON *json_parse_checked(const char *text, size_t bytes, JsonFault *fault);

/* For text that rtm printed. NULL unless it is one whole value. */
cJSON *json_parse(const char *text);

/* The first byte of `text` that is not valid UTF-8, or NULL. */
const char *json_find_bad_utf8(const char *text);

/* Replaces each such byte with a question mark. NULL is allowed. Returns `text`. */
char *json_mend_utf8(char *text);

/* ---- Printing. Each text is for free(), and is NULL if `value` is or if memory ran out. ---- */

/* On one line, with no line's end. A number that is not finite is null. */
char *json_print(const cJSON *value);
char *json_print_and_delete(cJSON *value);

/* One value a line, each with its line's end, and with one `indent` for each level. */
char *json_print_page(const cJSON *value, const char *indent);

/* Writes 15 digits at most, or more if it takes them to read back `number`. Needs the C locale. */
void json_spell_number(double number, char text[32]);

/* ---- Members. One that is missing, or of another type, reads as NULL, 0 or `otherwise`. ---- */

static inline cJSON *json_get(const cJSON *object, const char *key)
{
    return cJSON_GetObjectItemCaseSensitive(object, key);
}

static inline const char *json_text(const cJSON *object, const char *key)
{
    return cJSON_GetStringValue(json_get(object, key));
}

/* The same, with "" in place of NULL. */
static inline const char *json_string(const cJSON *object, const char *key)
{
    const char *text = json_text(object, key);
    return text ? text : "";
}

static inline bool json_is(const cJSON *object, const char *key, const char *text)
{
    return strcmp(json_string(object, key), text) == 0;
}

/* Text that does not fit is cut between two characters. */
static inline void json_copy_text(const cJSON *object, const char *key, char *text, size_t size)
{
    snprintf(text, size, "%s", json_string(object, key));
    const char *broken = json_find_bad_utf8(text);
    if (broken)
        text[broken - text] = '\0';
}

/* Its index among `names`, which end with NULL. */
static inline unsigned json_choice(const cJSON *object, const char *key, const char *const *names,
                                   unsigned otherwise)
{
    int index = protocol_lookup(names, json_text(object, key));
    return index < 0 ? otherwise : (unsigned)index;
}

static inline bool json_true(const cJSON *object, const char *key)
{
    return cJSON_IsTrue(json_get(object, key));
}

static inline bool json_boolean(const cJSON *object, const char *key, bool otherwise)
{
    const cJSON *item = json_get(object, key);
    return cJSON_IsBool(item) ? cJSON_IsTrue(item) : otherwise;
}

static inline double json_number(const cJSON *object, const char *key, double otherwise)
{
    const cJSON *item = json_get(object, key);
    return cJSON_IsNumber(item) ? item->valuedouble : otherwise;
}

/* 0 unless it fits. */
static inline int json_int(const cJSON *object, const char *key)
{
    double value = json_number(object, key, 0);
    return value >= INT_MIN && value <= INT_MAX ? (int)value : 0;
}

/* 0 unless it is from 0 to 2^53. */
static inline uint64_t json_count(const cJSON *object, const char *key)
{
    double value = json_number(object, key, 0);
    return value >= 0 && value <= 0x1p53 ? (uint64_t)value : 0;
}

static inline uint32_t json_u32(const cJSON *object, const char *key)
{
    return (uint32_t)json_count(object, key);
}

static inline size_t json_size(const cJSON *object, const char *key)
{
    return (size_t)json_count(object, key);
}

/* The rate that a module's values give its FIFO, or else its own. */
double json_fifo_rate(const cJSON *description, const cJSON *values, double own);
