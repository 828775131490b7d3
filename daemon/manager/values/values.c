#include "values.h"

#include "parameter.h"

/* What a path has led to: a member of a record, or an item of an array. */
typedef struct Spot {
    Site site;
    const cJSON *parameter;
    cJSON *parent;
    cJSON *value; /* NULL just past the end of an array */
    bool fixed;
} Spot;

static bool enter_record(Spot *spot, const cJSON *parameters, const char *name)
{
    spot->parameter = parameter_find(&spot->site, parameters, name);
    spot->parent = spot->value;
    spot->value = json_get(spot->parent, name);
    spot->fixed |= json_true(spot->parameter, "fixed");
    return spot->parameter;
}

static bool enter_array(Spot *spot, const char *digits)
{
    size_t count = (size_t)cJSON_GetArraySize(spot->value);
    size_t index = strtoul(digits, NULL, 10);
    if (!*digits || digits[strspn(digits, "0123456789")] || index > count)
        return site_refuse(&spot->site, "no such item; there are %zu, counted from 0", count);
    spot->parent = spot->value;
    spot->value = cJSON_GetArrayItem(spot->parent, (int)index);
    return true;
}

static bool enter(Spot *spot, const cJSON *parameters, const char *name)
{
    spot->site = site_below(&spot->site, name);
    if (cJSON_IsArray(spot->value))
        return enter_array(spot, name);
    if (!cJSON_IsObject(spot->value))
        return site_refuse(&spot->site, "there is nothing at that path");
    return enter_record(spot, spot->parent ? json_get(spot->parameter, "fields") : parameters,
                        name);
}

static bool follow(Spot *spot, const cJSON *parameters, const char *path)
{
    for (;; path++) {
        char name[kdspNameSize + 1];
        size_t length = strcspn(path, ".");
        snprintf(name, sizeof name, "%.*s", (int)(length < sizeof name ? length : sizeof name),
                 path);
        if (!enter(spot, parameters, name))
            return false;
        path += length;
        if (!*path)
            return true;
    }
}

bool values_set(cJSON *values, const cJSON *parameters, const char *path, const cJSON *value,
                bool loading, Problem *problem)
{
    Spot spot = {.site.problem = problem, .value = values};
    if (!follow(&spot, parameters, path))
        return false;
    if (spot.fixed && !loading)
        return cJSON_Compare(spot.value, value, true) ||
               site_refuse(&spot.site, "it can be given only when the module is loaded");
    if (cJSON_IsObject(spot.parent))
        return accept_into(&spot.site, spot.parent, json_text(spot.parameter, "name"),
                           accept_value(&spot.site, spot.parameter, value));
    if (!spot.value &&
        (size_t)cJSON_GetArraySize(spot.parent) >= json_count(spot.parameter, "max_items"))
        return parameter_refuse_length(&spot.site, spot.parameter);
    cJSON *item = accept_item(&spot.site, spot.parameter, value);
    if (!item)
        return false;
    return spot.value ? cJSON_ReplaceItemViaPointer(spot.parent, spot.value, item)
                      : cJSON_AddItemToArray(spot.parent, item);
}

const cJSON *values_get(const cJSON *values, const cJSON *parameters, const char *path,
                        Problem *problem)
{
    Spot spot = {.site.problem = problem, .value = (cJSON *)values};
    if (!follow(&spot, parameters, path))
        return NULL;
    return spot.value ? spot.value : site_refuse(&spot.site, "no such item");
}
/* ---- As the DSP reads them ---- */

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
