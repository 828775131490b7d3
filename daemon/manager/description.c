#include "description.h"

#include "manager/values/values.h"

#include <json/put.h>
#include <wire/program.h>
#include <wire/protocol.h>

/* Why the flags are illegal, or NULL. */
static const char *check_caching(uint32_t flags, bool demand_cache)
{
    bool cached = flags & kdspAnyBank;
    if (flags & kdspLoad && flags & kdspClear)
        return "Load and Clear together would wipe what was loaded";
    if (!cached && flags & (kdspLoad | kdspSave))
        return "Load and Save need a bank";
    if (!cached && demand_cache && flags & kdspStatic)
        return "Static needs a bank";
    return NULL;
}

static const char *check_role(const SectionType *section)
{
    uint32_t flags = section->flags;
    bool cached = flags & kdspAnyBank;
    if (section->kind != kdspDataSection && section->type == kdspPrivate)
        return "only a data section can be private";
    if (flags & kdspInPlace && (section->kind != kdspOutputSection || flags & kdspClear))
        return "only an output without Clear can work in place";
    switch (section->kind) {
    case kdspInputSection:
        if (flags & (kdspSave | kdspClear))
            return "an input cannot have Save or Clear";
        return cached && !(flags & kdspLoad) ? "an input in a bank needs Load" : NULL;
    case kdspOutputSection:
        if (flags & kdspLoad)
            return "an output cannot have Load";
        return cached && !(flags & kdspSave) ? "an output in a bank needs Save" : NULL;
    case kdspDataSection:
        return NULL;
    default:
        return flags & ~(uint32_t)(kdspScalable | kdspResizable) ? "a FIFO section is not cached"
                                                                 : NULL;
    }
}

static bool read_section(ModuleType *type, size_t index, const cJSON *json, Problem *problem)
{
    int kind = protocol_lookup(section_kind_names, json_text(json, "kind"));
    int data_type = protocol_lookup(data_type_names, json_text(json, "type"));
    const char *name = json_text(json, "name");
    if (!name || !name_is_plain(name) || kind < 0 || kind == kdspITBSection || data_type < 0)
        return problem_set(problem, kdspBadModule, "section %zu has a bad name, kind or type",
                           index);

    SectionType *section = &type->sections[index];
    *section = (SectionType){name, (DSPSectionKind)kind, (DSPDataType)data_type, 0};
    const cJSON *flag = NULL;
    cJSON_ArrayForEach (flag, json_get(json, "flags")) {
        int bit = protocol_lookup(section_flag_names, cJSON_GetStringValue(flag));
        section->flags |= bit < 0 ? 0 : 1U << bit;
    }
    const char *fault = check_caching(section->flags, type->demand_cache);
    fault = fault ? fault : check_role(section);
    for (size_t i = 0; i < index; i++)
        if (type->sections[i].name && strcmp(type->sections[i].name, name) == 0)
            fault = "another section has the same name";
    return !fault || problem_set(problem, kdspBadModule, "section %s: %s", name, fault);
}

static uint32_t read_count(const cJSON *description, const char *key)
{
    uint64_t count = json_count(description, key);
    return count < UINT32_MAX ? (uint32_t)count : UINT32_MAX;
}

static const char *check_header(const ModuleType *type)
{
    if (!type->name || !*type->name || strlen(type->name) >= kdspNameSize)
        return "its name is missing or too long";
    if (type->section_count > MAX_SECTIONS)
        return "it has more than 1024 sections";
    if (!type->demand_cache && type->section_count > MAX_AUTOCACHE_SECTIONS)
        return "it has more than 32 sections, which needs kdspDemandCache";
    if (!type->demand_cache && type->table_off_chip)
        return "only a DemandCache module can keep its section table off chip";
    if (type->min_channels < 1 || type->min_channels > type->max_channels ||
        type->max_channels > kdspMaxChannels)
        return "its range of channels is not within 1 to 64";
    if (type->mailbox > MAX_MAILBOX)
        return "its mailbox holds more than 1024 messages";
    return type->frame_ns >= 0 && type->sample_ns >= 0 ? NULL : "its GPB estimate is negative";
}

static bool describe_switch(ModuleType *type, const char *name, const char *summary)
{
    cJSON *parameters = json_get(type->description, "parameters");
    if (!cJSON_IsArray(parameters) || parameters_lookup(type->parameters, name))
        return true;
    cJSON *json = append_object(parameters);
    return cJSON_AddStringToObject(json, "name", name) &&
           cJSON_AddStringToObject(json, "summary", summary) &&
           cJSON_AddStringToObject(json, "type", "boolean") &&
           cJSON_AddFalseToObject(json, "fixed") && cJSON_AddFalseToObject(json, "logarithmic") &&
           cJSON_AddFalseToObject(json, "default") && cJSON_AddTrueToObject(json, "standard");
}

/* Appends the switches that the module can have, unless it has parameters of those names. */
static bool describe_switches(ModuleType *type)
{
    if (type->demand_cache || module_type_main_section(type, kdspOutputSection) == NO_SECTION)
        return true;
    return (module_type_main_section(type, kdspInputSection) == NO_SECTION ||
            describe_switch(type, "bypass", "Passes the input on in place of the output")) &&
           describe_switch(type, "mute", "Silences the output");
}

static bool read_type(ModuleType *type, Problem *problem)
{
    const cJSON *description = type->description;
    if (json_text(description, "error"))
        return problem_set(problem, kdspBadModule, "%s", json_text(description, "error"));
    type->name = json_text(description, "name");
    type->parameters = json_get(description, "parameters");
    type->vectors = json_get(description, "vectors");
    type->demand_cache = json_true(description, "demand_cache");
    type->table_off_chip = json_true(description, "table_off_chip");
    type->smooth = json_true(description, "smooth");
    type->min_channels = read_count(description, "min_channels");
    type->max_channels = read_count(description, "max_channels");
    type->mailbox = read_count(description, "mailbox");
    type->modes = read_count(description, "modes");
    type->frame_ns = json_number(description, "frame_ns", -1);
    type->sample_ns = json_number(description, "sample_ns", -1);
    if (check_header(type))
        return problem_set(problem, kdspBadModule, "%s", check_header(type));

    size_t index = 0;
    const cJSON *section = NULL;
    cJSON_ArrayForEach (section, json_get(description, "sections"))
        if (!read_section(type, index++, section, problem))
            return false;
    return parameters_check(type->parameters, problem) &&
           (describe_switches(type) || problem_no_memory(problem));
}

ModuleType *description_read(cJSON *description, const char *path, Problem *problem)
{
    size_t count = (size_t)cJSON_GetArraySize(json_get(description, "sections"));
    ModuleType *type = calloc(1, sizeof *type + count * sizeof *type->sections);
    const cJSON *stored_path = cJSON_AddStringToObject(description, "path", path);
    if (!type || !stored_path) {
        free(type);
        cJSON_Delete(description);
        problem_no_memory(problem);
        return NULL;
    }
    type->description = description;
    type->path = stored_path->valuestring;
    type->argument = "";
    type->section_count = count;
    type->file = -1;
    if (read_type(type, problem))
        return type;
    if (!json_true(description, "is_member"))
        problem_locate(problem, "%s is not a valid module", path);
    module_type_free(type);
    return NULL;
}
