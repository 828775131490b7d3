#include "module_type.h"

bool name_is_plain(const char *name)
{
    if (!name || !*name || strlen(name) >= kdspNameSize || strpbrk(name, ".[]\x7f"))
        return false;
    for (; *name; name++)
        if ((unsigned char)*name < ' ')
            return false;
    return true;
}

void module_type_free(ModuleType *type)
{
    cJSON_Delete(type->description);
    free(type);
}

bool module_type_estimate(const ModuleType *type, double frame_rate, uint32_t scale,
                          uint32_t channels, uint32_t mode, double *gpb_ns, Problem *problem)
{
    *gpb_ns = type->frame_ns + type->sample_ns * scale * channels;
    if (!type->vectors || !type->vectors->child)
        return true;
    const cJSON *vector = NULL;
    cJSON_ArrayForEach (vector, type->vectors) {
        if (fabs(json_number(vector, "frame_rate", 0) - frame_rate) < 1e-6 * frame_rate &&
            json_count(vector, "scale") == scale && json_count(vector, "mode") == mode) {
            *gpb_ns = json_number(vector, "gpb_ns", 0);
            return true;
        }
    }
    return problem_set(problem, kdspNoScalingVector,
                       "it has no scaling vector for %g frames a second at scale %u in mode %u; "
                       "`rtm modules %s` lists those it has",
                       frame_rate, scale, mode, type->name);
}

uint32_t module_type_scale_for(const ModuleType *type, uint32_t length)
{
    size_t index = 0;
    const cJSON *section = NULL;
    cJSON_ArrayForEach (section, json_get(type->description, "sections")) {
        const SectionType *known = &type->sections[index++];
        uint64_t unit = json_count(section, "length");
        if (known->flags & kdspScalable &&
            (known->kind == kdspInputSection || known->kind == kdspOutputSection))
            return unit > 0 && length % unit == 0 ? (uint32_t)(length / unit) : length;
    }
    return length;
}

uint32_t module_type_main_section(const ModuleType *type, DSPSectionKind kind)
{
    for (uint32_t i = 0; i < type->section_count; i++)
        if (type->sections[i].kind == kind)
            return type->sections[i].type == kdspFloat32 ? i : NO_SECTION;
    return NO_SECTION;
}

const cJSON *parameters_lookup(const cJSON *parameters, const char *name)
{
    const cJSON *parameter = NULL;
    cJSON_ArrayForEach (parameter, parameters)
        if (strcmp(json_text(parameter, "name"), name) == 0)
            return parameter;
    return NULL;
}
