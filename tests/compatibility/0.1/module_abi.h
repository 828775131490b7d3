/* Version 1 of the module ABI, as a module that was built for it has it. Never change this. */
#ifndef RTM_TESTS_MODULE_ABI_H
#define RTM_TESTS_MODULE_ABI_H

#include <stdarg.h>
#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

/* clang-format off */
enum { DATA_SECTION, INPUT_SECTION, OUTPUT_SECTION, INPUT_FIFO_SECTION, OUTPUT_FIFO_SECTION };
enum { FLOAT32, FLOAT64, INT32, INT16, BYTES, PRIVATE };
enum { LOAD = 1, SAVE = 2, CLEAR = 4, STATIC = 8, BANK_A = 16, BANK_B = 32, SCALABLE = 64,
       IN_PLACE = 128, RESIZABLE = 256 };
enum { NUMBER, INTEGER, BOOLEAN, CHOICE, TEXT, FILE_NAME, NUMBERS, LIST };
enum { FIXED = 1, LOGARITHMIC = 2, FIFO_RATE = 4 };
enum { DEMAND_CACHE = 1, TABLE_OFF_CHIP = 2, USE_ACTUAL_GPB = 4, SET_UP_AT_START = 8 };
/* clang-format on */

typedef struct DSPSetup DSPSetup;
typedef struct DSPFrame DSPFrame;
typedef struct DSPResolution DSPResolution;

typedef struct DSPSectionDescriptor {
    const char *name;
    uint32_t kind;
    uint32_t type;
    uint32_t channels;
    uint32_t length;
    uint32_t flags;
    const void *initial;
    uint64_t reserved[2];
} DSPSectionDescriptor;

typedef struct DSPList {
    const void *items;
    size_t count;
} DSPList;

typedef struct DSPParameterDescriptor { /* NOLINT(*.Padding): C++ needs the macros' order */
    const char *name;
    uint32_t type;
    size_t offset;
    const char *unit;
    double minimum, maximum;
    const char *const *choices;
    double initial;
    const struct DSPParameterDescriptor *fields;
    size_t item_size;
    size_t max_items;
    const char *summary;
    uint32_t flags;
    uint64_t reserved[2];
} DSPParameterDescriptor;

typedef struct DSPScalingVector {
    double frame_rate;
    uint32_t scale;
    uint32_t mode;
    double gpb_ns;
} DSPScalingVector;

typedef struct DSPModuleDescriptor {
    uint32_t abi, size;
    const char *name;
    const char *summary;
    const char *details;
    uint32_t flags;
    uint32_t min_channels, max_channels;
    uint32_t mailbox;
    const DSPSectionDescriptor *sections;
    const DSPParameterDescriptor *parameters;
    size_t settings_size;
    const DSPScalingVector *vectors;
    double frame_ns, sample_ns;
    uint32_t modes;
    uint32_t latency;
    bool (*setup)(DSPSetup *setup);
    bool (*design)(DSPSetup *setup);
    void (*run)(DSPFrame *frame);
    void (*discard)(void *design);
    void (*teardown)(void *instance);
    bool (*resolve)(DSPResolution *resolution);
    void (*release)(const struct DSPModuleDescriptor *member);
    void *context;
    const char *file;
} DSPModuleDescriptor;

struct DSPResolution {
    size_t size;
    const char *argument;
    const DSPModuleDescriptor *descriptor;
    char refusal[512];
};

typedef struct DSPSectionShape {
    uint32_t channels, length;
    const void *initial;
} DSPSectionShape;

typedef struct DSPSetupCalls {
    size_t size;
    void *(*allocate)(DSPSetup *, size_t bytes);
    void (*refuse)(DSPSetup *, const char *parameter, const char *format, va_list);
    void (*warn)(DSPSetup *, const char *format, va_list);
} DSPSetupCalls;

struct DSPSetup {
    size_t size;
    const DSPSetupCalls *calls;
    double rate;
    double frame_rate;
    uint32_t scale;
    uint32_t channels;
    uint32_t mode;
    const void *settings;
    DSPSectionShape *sections;
    void *context;
    bool gpb_given;
    uint32_t first_channel, all_channels;
    void *instance;
    bool separable;
    void *design;
    double gpb_ns;
    uint32_t latency;
    uint32_t tail;
};

typedef struct DSPSectionTableEntry {
    void *address;
    uint32_t length;
    uint32_t channels;
    size_t stride;
} DSPSectionTableEntry;

typedef struct DSPFrameCalls {
    size_t size;
    void (*push)(DSPFrame *, unsigned section);
    void (*pop)(DSPFrame *, unsigned section);
    size_t (*fifo_count)(DSPFrame *, unsigned section);
    size_t (*fifo_read)(DSPFrame *, unsigned section, void *data, size_t bytes);
    size_t (*fifo_write)(DSPFrame *, unsigned section, const void *data, size_t bytes);
    bool (*fifo_linger)(DSPFrame *, unsigned section);
    void (*set_skip_count)(DSPFrame *, int count);
    void (*set_task_inactive)(DSPFrame *);
    void (*set_use_actual)(DSPFrame *);
    uint64_t (*expected_ns)(DSPFrame *);
    uint64_t (*elapsed_ns)(DSPFrame *);
    bool (*send)(DSPFrame *, const void *data, size_t bytes);
    const void *(*receive)(DSPFrame *, size_t *bytes);
    void (*keep_design)(DSPFrame *, const void *design);
} DSPFrameCalls;

struct DSPFrame {
    size_t size;
    const DSPFrameCalls *calls;
    const DSPSectionTableEntry *sections;
    void *instance;
    void *design;
    uint64_t number;
    double rate;
    bool restart;
    uint32_t mode;
};

#endif
