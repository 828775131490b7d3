#include "parameter.h"

#include <wire/protocol.h>

DSPParameterType parameter_type(const cJSON *parameter)
{
    return (DSPParameterType)protocol_lookup(parameter_type_names, json_text(parameter, "type"));
}

const cJSON *parameter_find(const Site *site, const cJSON *parameters, const char *name)
{
    const cJSON *parameter = NULL;
    cJSON_ArrayForEach (parameter, parameters) {
        if (strcmp(json_text(parameter, "name"), name) == 0)
            return parameter;
    }
    return site_refuse_name(site, "no such parameter", parameters);
}

int parameter_find_choice(const cJSON *parameter, const cJSON *value)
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

cJSON *parameter_default(const cJSON *parameter)
{
    DSPParameterType type = parameter_type(parameter);
    if (type == kdspTextParameter || type == kdspFileParameter)
        return cJSON_CreateString("");
    if (type == kdspNumbersParameter || type == kdspListParameter)
        return cJSON_CreateArray();
    return cJSON_Duplicate(json_get(parameter, "default"), false);
}

cJSON *parameter_refuse_length(const Site *site, const cJSON *parameter)
{
    return site_refuse(site, "the limit is %zu items", (size_t)json_count(parameter, "max_items"));
}
