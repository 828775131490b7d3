#include "expect.h"

#include "advice.h"

#include <wire/protocol.h>

DSPError expect_keys(const cJSON *value, const char *const *keys)
{
    if (!cJSON_IsObject(value))
        return expect_type(value, cJSON_Object);
    for (const cJSON *member = value->child; member; member = member->next) {
        if (protocol_lookup(keys, member->string) >= 0)
            continue;
        Advice advice = advice_for_name(member->string, keys);
        char cause[sizeof advice + 16];
        snprintf(cause, sizeof cause, "unknown key; %s", advice.text);
        return node_fail_at(member, node_of(member)->key_offset, kdspBadTaskFile, cause);
    }
    return kdspNoError;
}

DSPError expect_choice(const cJSON *value, const char *const *choices, int *index)
{
    if (!cJSON_IsString(value))
        return expect_type(value, cJSON_String);
    int found = protocol_lookup(choices, value->valuestring);
    if (found < 0)
        return node_fail(value, "\"%.64s\" is not known; %s", value->valuestring,
                         advice_for_name(value->valuestring, choices).text);
    *index = found;
    return kdspNoError;
}

DSPError expect_name(const cJSON *value, char name[kdspNameSize])
{
    if (!cJSON_IsString(value))
        return expect_type(value, cJSON_String);
    size_t length = strlen(value->valuestring);
    if (length == 0 || length >= kdspNameSize)
        return node_fail(value, "it must be from 1 to %d bytes long", kdspNameSize - 1);
    for (size_t i = 0; i < length; i++)
        if ((unsigned char)value->valuestring[i] < ' ')
            return node_fail(value, "it may not hold a control character");
    memcpy(name, value->valuestring, length + 1);
    return kdspNoError;
}

DSPError expect_positive(const cJSON *value, double maximum, double *number)
{
    if (!cJSON_IsNumber(value))
        return expect_type(value, cJSON_Number);
    if (value->valuedouble <= 0 || value->valuedouble > maximum)
        return node_fail(value, "it must be above 0, and at most %.0f", maximum);
    *number = value->valuedouble;
    return kdspNoError;
}

DSPError expect_count(const cJSON *value, uint32_t maximum, uint32_t *count)
{
    if (!cJSON_IsNumber(value))
        return expect_type(value, cJSON_Number);
    double number = value->valuedouble;
    if (number < 1 || number > maximum || number != (uint32_t)number)
        return node_fail(value, "it must be a whole number from 1 to %u", maximum);
    *count = (uint32_t)number;
    return kdspNoError;
}
