#include "values.h"

#include "accept.h"
#include "manager/model/module_type.h"
#include "parameter.h"

#include <wire/protocol.h>

cJSON *values_new(const cJSON *parameters)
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

static bool check_descriptor(const cJSON *parameters, const cJSON *parameter, Problem *problem)
{
    const char *name = json_text(parameter, "name");
    if (!name_is_plain(name) ||
        protocol_lookup(parameter_type_names, json_text(parameter, "type")) < 0)
        return problem_set(problem, kdspBadModule, "a parameter has a bad name or type");
    Site root = {.problem = problem};
    Site site = site_below(&root, name);
    if (parameter_find(&site, parameters, name) != parameter)
        return problem_set(problem, kdspBadModule, "two parameters are named %s", name);

    const cJSON *choice = NULL;
    cJSON_ArrayForEach (choice, json_get(parameter, "choices")) {
        if (!cJSON_IsString(choice))
            return problem_set(problem, kdspBadModule, "parameter %s has a bad choice", name);
    }
    cJSON *initial = parameter_default(parameter);
    cJSON *accepted = accept_value(&site, parameter, initial);
    bool valid = accepted;
    cJSON_Delete(initial);
    cJSON_Delete(accepted);
    if (!valid)
        return problem_set(problem, kdspBadModule, "the default of parameter %s is not in range",
                           name);
    return values_check_descriptors(json_get(parameter, "fields"), problem);
}

bool values_check_descriptors(const cJSON *parameters, Problem *problem)
{
    const cJSON *parameter = NULL;
    cJSON_ArrayForEach (parameter, parameters) {
        if (!check_descriptor(parameters, parameter, problem))
            return false;
    }
    return true;
}
