#include "values.h"

#include "parameter.h"

static bool encode_number(Bytes *cells, double number)
{
    return bytes_append(cells, &number, sizeof number);
}

static bool encode_text(Bytes *cells, const char *text)
{
    static const char padding[sizeof(double)];
    size_t length = strlen(text);
    return encode_number(cells, (double)length) && bytes_append(cells, text, length) &&
           bytes_append(cells, padding, sizeof padding - length % sizeof padding);
}

static bool encode_value(const cJSON *value, const cJSON *parameter, Bytes *cells)
{
    if (parameter_type(parameter) == kdspChoiceParameter)
        return encode_number(cells, parameter_find_choice(parameter, value));
    if (cJSON_IsString(value))
        return encode_text(cells, value->valuestring);
    if (!cJSON_IsArray(value))
        return encode_number(cells, cJSON_IsBool(value) ? cJSON_IsTrue(value) : value->valuedouble);

    bool encoded = encode_number(cells, cJSON_GetArraySize(value));
    for (const cJSON *item = value->child; encoded && item; item = item->next)
        encoded = cJSON_IsNumber(item) ? encode_number(cells, item->valuedouble)
                                       : values_encode(item, json_get(parameter, "fields"), cells);
    return encoded;
}

bool values_encode(const cJSON *values, const cJSON *parameters, Bytes *cells)
{
    const cJSON *value = values->child;
    const cJSON *parameter = NULL;
    cJSON_ArrayForEach (parameter, parameters) {
        if (!encode_value(value, parameter, cells))
            return false;
        value = value->next;
    }
    return true;
}
