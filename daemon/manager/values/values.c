#include "values.h"

#include "manager/model/model.h"

#include <rtm/module.h>
#include <wire/protocol.h>

#include <stdarg.h>

/* Where a value lies, for the error that it may cause. */
typedef struct Site {
    Problem *problem;
    char path[256];
} Site;

static Site site_below(const Site *site, const char *name)
{
    Site below = {.problem = site->problem};
    snprintf(below.path, sizeof below.path, "%.127s%s%.127s", site->path, *site->path ? "." : "",
             name);
    return below;
}

static Site site_of_item(const Site *site, size_t index)
{
    char digits[24];
    snprintf(digits, sizeof digits, "%zu", index);
    return site_below(site, digits);
}

/* Describes the problem, and returns NULL. */
__attribute__((format(printf, 2, 3))) static cJSON *site_refuse(const Site *site,
                                                                const char *format, ...)
{
    char cause[640];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(cause, sizeof cause, format, arguments);
    va_end(arguments);
    problem_set(site->problem, kdspBadParameter, "%s", cause);
    problem_in_parameter(site->problem, site->path);
    return NULL;
}

/* `array` holds the names that would do, as strings or as objects that have a name. */
static cJSON *site_refuse_name(const Site *site, const char *what, const cJSON *array)
{
    char names[400] = "";
    size_t used = 0;
    for (const cJSON *item = array ? array->child : NULL; item && used < sizeof names;
         item = item->next) {
        const char *name = cJSON_IsString(item) ? item->valuestring : json_text(item, "name");
        used += (size_t)snprintf(names + used, sizeof names - used, "%s%s", used ? ", " : "", name);
    }
    return used ? site_refuse(site, "%s; use one of: %s", what, names)
                : site_refuse(site, "%s; there are none", what);
}

/* ---- Reading a descriptor ---- */

static DSPParameterType parameter_type(const cJSON *parameter)
{
    return (DSPParameterType)protocol_lookup(parameter_type_names, json_text(parameter, "type"));
}

static const cJSON *parameter_find(const Site *site, const cJSON *parameters, const char *name)
{
    const cJSON *parameter = parameters_lookup(parameters, name);
    return parameter ? parameter : site_refuse_name(site, "no such parameter", parameters);
}

/* -1 if `value` is none of its choices. */
static int parameter_find_choice(const cJSON *parameter, const cJSON *value)
{
    int index = 0;
    const cJSON *choice = NULL;
    cJSON_ArrayForEach (choice, json_get(parameter, "choices")) {
        if (cJSON_IsString(value) && cJSON_Compare(choice, value, true))
            return index;
        index++;
    }
    return -1;
}

static cJSON *parameter_default(const cJSON *parameter)
{
    DSPParameterType type = parameter_type(parameter);
    if (type == kdspTextParameter || type == kdspFileParameter)
        return cJSON_CreateString("");
    if (type == kdspNumbersParameter || type == kdspListParameter)
        return cJSON_CreateArray();
    return cJSON_Duplicate(json_get(parameter, "default"), false);
}

static cJSON *parameter_refuse_length(const Site *site, const cJSON *parameter)
{
    return site_refuse(site, "the limit is %zu items", json_size(parameter, "max_items"));
}

cJSON *parameters_defaults(const cJSON *parameters)
{
    cJSON *values = cJSON_CreateObject();
    const cJSON *parameter = NULL;
    cJSON_ArrayForEach (parameter, parameters) {
        cJSON *value = parameter_default(parameter);
        if (!cJSON_AddItemToObject(values, json_text(parameter, "name"), value)) {
            cJSON_Delete(value);
            cJSON_Delete(values);
            return NULL;
        }
    }
    return values;
}

/* ---- Accepting what a user gave ---- */

/* Each returns a complete copy, or NULL with the problem described. */
static cJSON *accept_value(const Site *site, const cJSON *parameter, const cJSON *value);

static cJSON *accept_number(const Site *site, const cJSON *parameter, const cJSON *value)
{
    if (!cJSON_IsNumber(value) || !isfinite(value->valuedouble))
        return site_refuse(site, "it must be a finite number");
    double number = value->valuedouble;
    double least = json_number(parameter, "min", 0);
    double most = json_number(parameter, "max", 0);
    const char *unit = json_text(parameter, "unit");
    if (number < least || number > most)
        return site_refuse(site, "%.10g is out of range; use %.10g to %.10g%s%s", number, least,
                           most, unit ? " " : "", unit ? unit : "");
    if (parameter_type(parameter) == kdspIntegerParameter &&
        (number != floor(number) || fabs(number) > INT32_MAX))
        return site_refuse(site, "%.10g must be a whole number", number);
    return or_no_memory(cJSON_CreateNumber(number), site->problem);
}

static cJSON *accept_boolean(const Site *site, const cJSON *value)
{
    double number = cJSON_IsNumber(value) ? value->valuedouble : -1;
    if (!cJSON_IsBool(value) && number != 0 && number != 1)
        return site_refuse(site, "it must be true or false");
    return or_no_memory(cJSON_CreateBool(cJSON_IsTrue(value) || number == 1), site->problem);
}

static cJSON *accept_text(const Site *site, const cJSON *parameter, const cJSON *value)
{
    const char *text = cJSON_GetStringValue(value);
    size_t most = json_count(parameter, "max_items");
    if (!text)
        return site_refuse(site, "it must be text, in quotes");
    if (strlen(text) > most)
        return site_refuse(site, "it is %zu bytes long, and the limit is %zu", strlen(text), most);
    if (parameter_type(parameter) == kdspFileParameter && *text && *text != '/')
        return site_refuse(site, "%s must be an absolute path", text);
    return or_no_memory(cJSON_CreateString(text), site->problem);
}

/* Puts what was accepted in the place of a member, and takes it over. False if it is NULL. */
static bool accept_into(const Site *site, cJSON *record, const char *name, cJSON *replacement)
{
    cJSON *old = json_get(record, name);
    if (!replacement)
        return false;
    /* Handing the key over keeps the member's place, and cannot fail. */
    cJSON_free(replacement->string);
    replacement->string = old->string;
    old->string = NULL;
    return cJSON_ReplaceItemViaPointer(record, old, replacement) ||
           problem_no_memory(site->problem);
}

static bool accept_member(const Site *site, const cJSON *fields, const cJSON *given,
                          const cJSON *member, cJSON *record)
{
    Site below = site_below(site, member->string);
    const cJSON *field = parameter_find(&below, fields, member->string);
    if (field && json_get(given, member->string) != member)
        return site_refuse(&below, "it is given twice");
    return field && accept_into(site, record, member->string, accept_value(&below, field, member));
}

static cJSON *accept_record(const Site *site, const cJSON *fields, const cJSON *value)
{
    if (!cJSON_IsObject(value))
        return site_refuse(site, "it must be an object, in braces");
    cJSON *record = or_no_memory(parameters_defaults(fields), site->problem);
    for (const cJSON *member = value->child; record && member; member = member->next) {
        if (!accept_member(site, fields, value, member, record)) {
            cJSON_Delete(record);
            return NULL;
        }
    }
    return record;
}

/* One item of a parameter that is a list. */
static cJSON *accept_item(const Site *site, const cJSON *parameter, const cJSON *value)
{
    if (parameter_type(parameter) == kdspNumbersParameter)
        return accept_number(site, parameter, value);
    return accept_record(site, json_get(parameter, "fields"), value);
}

static cJSON *accept_array(const Site *site, const cJSON *parameter, const cJSON *value)
{
    if (!cJSON_IsArray(value))
        return site_refuse(site, "it must be a list, in square brackets");
    if ((size_t)cJSON_GetArraySize(value) > json_count(parameter, "max_items"))
        return parameter_refuse_length(site, parameter);
    cJSON *array = or_no_memory(cJSON_CreateArray(), site->problem);
    size_t index = 0;
    for (const cJSON *item = value->child; array && item; item = item->next) {
        Site below = site_of_item(site, index++);
        if (!cJSON_AddItemToArray(array, accept_item(&below, parameter, item))) {
            cJSON_Delete(array);
            return NULL;
        }
    }
    return array;
}

static cJSON *accept_value(const Site *site, const cJSON *parameter, const cJSON *value)
{
    switch (parameter_type(parameter)) {
    case kdspNumberParameter:
    case kdspIntegerParameter:
        return accept_number(site, parameter, value);
    case kdspBooleanParameter:
        return accept_boolean(site, value);
    case kdspChoiceParameter:
        if (parameter_find_choice(parameter, value) < 0)
            return site_refuse_name(site, "no such choice", json_get(parameter, "choices"));
        return or_no_memory(cJSON_CreateString(value->valuestring), site->problem);
    case kdspTextParameter:
    case kdspFileParameter:
        return accept_text(site, parameter, value);
    default:
        return accept_array(site, parameter, value);
    }
}

/* ---- Checking the descriptors themselves ---- */

static bool check_descriptor(const cJSON *parameters, const cJSON *parameter, Problem *problem)
{
    const char *name = json_text(parameter, "name");
    if (!name_is_plain(name) ||
        protocol_lookup(parameter_type_names, json_text(parameter, "type")) < 0)
        return problem_set(problem, kdspBadModule, "a parameter has a bad name or type");
    Site root = {.problem = problem};
    Site site = site_below(&root, name);
    if (parameters_lookup(parameters, name) != parameter)
        return problem_set(problem, kdspBadModule, "two parameters are named %s", name);

    const cJSON *choice = NULL;
    cJSON_ArrayForEach (choice, json_get(parameter, "choices"))
        if (!cJSON_IsString(choice))
            return problem_set(problem, kdspBadModule, "parameter %s has a bad choice", name);
    cJSON *initial = parameter_default(parameter);
    cJSON *accepted = accept_value(&site, parameter, initial);
    bool valid = accepted;
    cJSON_Delete(initial);
    cJSON_Delete(accepted);
    if (!valid)
        return problem_set(problem, kdspBadModule, "the default of parameter %s is not in range",
                           name);
    return parameters_check(json_get(parameter, "fields"), problem);
}

bool parameters_check(const cJSON *parameters, Problem *problem)
{
    const cJSON *parameter = NULL;
    cJSON_ArrayForEach (parameter, parameters)
        if (!check_descriptor(parameters, parameter, problem))
            return false;
    return true;
}

/* ---- Paths ---- */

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
        snprintf(name, sizeof name, "%.*s", (int)MIN(length, sizeof name), path);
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
