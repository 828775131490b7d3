/* What the manager knows of a module file: its description, checked. */
#pragma once

#include <wire/problem.h>

#include <json/json.h>

typedef struct SectionType {
    const char *name;
    DSPSectionKind kind;
    DSPDataType type;
    uint32_t flags;
} SectionType;

typedef struct ModuleType {
    cJSON *description; /* owns every string here */
    const char *name, *path;
    const char *argument; /* names a member of a family, or is empty */
    const cJSON *parameters, *vectors;
    bool demand_cache, table_off_chip, smooth;
    uint32_t min_channels, max_channels, mailbox, modes;
    double frame_ns, sample_ns;

    /* For the catalog, which owns the type. */
    unsigned users;
    uint32_t number;
    int file;
    uint64_t build; /* a hash of its code */

    unsigned resets; /* that it has caused in a row */
    uint64_t last_reset_ms;

    size_t section_count;
    SectionType sections[];
} ModuleType;

void module_type_free(ModuleType *type);

/* The descriptor's estimate for one case. False if no scaling vector has that case. */
bool module_type_estimate(const ModuleType *type, double frame_rate, uint32_t scale,
                          uint32_t channels, uint32_t mode, double *gpb_ns, Problem *problem);

/* The scale at which the module's first scalable section is `length` long, or else `length`. */
uint32_t module_type_scale_for(const ModuleType *type, uint32_t length);

#define NO_SECTION UINT32_MAX

/* The index of its first section of that kind, if that holds sound. Otherwise NO_SECTION. */
uint32_t module_type_main_section(const ModuleType *type, DSPSectionKind kind);
/* The descriptor of one of a type's parameters, or of a list's fields. NULL if there is none. */
const cJSON *parameters_lookup(const cJSON *parameters, const char *name);

/* Whether it is 1 to kdspNameSize - 1 bytes with no control character, dot or bracket. */
bool name_is_plain(const char *name);
