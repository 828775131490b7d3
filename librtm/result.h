/* Members of rtmd's results and messages, as the public structs hold them. What is missing or
 * unknown reads as zero. */
#ifndef RTM_LIBRTM_RESULT_H
#define RTM_LIBRTM_RESULT_H

#include <json/json.h>
#include <wire/protocol.h>

#include <limits.h>

static inline uint32_t result_u32(const cJSON *object, const char *key)
{
    return (uint32_t)json_count(object, key);
}

static inline size_t result_size(const cJSON *object, const char *key)
{
    return (size_t)json_count(object, key);
}

static inline int result_int(const cJSON *object, const char *key)
{
    double value = json_number(object, key, 0);
    return value >= INT_MIN && value <= INT_MAX ? (int)value : 0;
}

static inline unsigned result_enum(const cJSON *object, const char *key, const char *const *names)
{
    int index = protocol_lookup(names, json_text(object, key));
    return index < 0 ? 0 : (unsigned)index;
}

/* Zero would say that the task has not been stopped. */
static inline DSPStopReason result_stop_reason(const cJSON *object)
{
    const char *name = json_text(object, "reason");
    int index = name ? protocol_lookup(stop_reason_names, name) : kdspNotStopped;
    return index < 0 ? kdspStopUnknown : (DSPStopReason)index;
}

static inline bool result_is(const cJSON *object, const char *key, const char *text)
{
    const char *value = json_text(object, key);
    return value && strcmp(value, text) == 0;
}

/* Text that does not fit is cut between two characters. */
static inline void result_copy(const cJSON *object, const char *key, char *text, size_t size)
{
    const char *value = json_text(object, key);
    snprintf(text, size, "%s", value ? value : "");
    const char *broken = json_find_bad_utf8(text);
    if (broken)
        text[broken - text] = '\0';
}

#endif
