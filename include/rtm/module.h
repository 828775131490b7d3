/* The module API. A module is a shared object, built from one C file that includes this header:
 *
 *     cc -shared -fPIC -O2 $(pkg-config --cflags rtm) -o NAME.so NAME.c
 *
 * The file defines a descriptor with DSP_MODULE. The descriptor lists the module's blocks of memory
 * (its sections), its parameters, and the functions that the DSP calls (its hooks).
 *
 * A module links against no library of rtm's. It may be written in C++20; the members of an
 * initializer must then be in the order that they have here. Leave every `reserved` member zero.
 * Structs that lie in arrays never get longer. docs/reference/compatibility.md says how the others
 * may grow.
 *
 * The comment on each hook and call starts with a tag, which says where it runs:
 *
 *   [service]  On the DSP's service thread, possibly at the same time as the `run` hook. The code
 *              may allocate memory, read files, and take up to five seconds.
 *   [run]      In a frame. The code must not allocate, lock, log, block or make a system call.
 */
#ifndef RTM_MODULE_H
#define RTM_MODULE_H

#include <rtm/types.h>

#include <stdarg.h>

DSP_BEGIN_DECLS

#define DSP_MODULE_ABI 1

typedef struct DSPSetup DSPSetup;
typedef struct DSPFrame DSPFrame;
typedef struct DSPResolution DSPResolution;

/* ---- Sections ---- */

/* Describes one section. A module has an array of these, which ends with DSP_END. Its hooks name a
 * section by its index in that array. */
typedef struct DSPSectionDescriptor {
    const char *name;
    DSPSectionKind kind;
    DSPDataType type;
    uint32_t channels; /* 0 means as many as the module was loaded with */
    /* The number of elements in one channel. For a FIFO section, it is the most that one run reads
     * or writes, and a timeshare task waits until it can move that many. */
    uint32_t length;
    uint32_t flags; /* DSPSectionFlag */
    /* The initial contents, one channel after another with no gaps, or NULL for zeros. If the
     * section is scalable or has the module's channels, give the contents in `setup` instead. */
    const void *initial;
    uint64_t reserved[2];
} DSPSectionDescriptor;

/* clang-format off */
#define DSP_END {.name = NULL}

/* An input, which holds one frame of audio. The module must not write to it. */
#define DSP_INPUT(NAME) \
    {.name = (NAME), .kind = kdspInputSection, .length = 1, \
     .flags = kdspLoad | kdspStatic | kdspBankB | kdspScalable}

/* An output in which the module writes every sample: a complete result buffer. */
#define DSP_OUTPUT(NAME) \
    {.name = (NAME), .kind = kdspOutputSection, .length = 1, \
     .flags = kdspSave | kdspStatic | kdspBankB | kdspScalable}

/* Like DSP_OUTPUT, for a module that still works if this output is its first input's memory. */
#define DSP_IN_PLACE_OUTPUT(NAME) \
    {.name = (NAME), .kind = kdspOutputSection, .length = 1, \
     .flags = kdspSave | kdspStatic | kdspBankB | kdspScalable | kdspInPlace}

/* An output to which the module adds its samples: a partial result buffer (PRB). */
#define DSP_PRB_OUTPUT(NAME) \
    {.name = (NAME), .kind = kdspOutputSection, .length = 1, \
     .flags = kdspClear | kdspSave | kdspStatic | kdspBankB | kdspScalable}

/* One TYPE that lasts from frame to frame, and starts as zeros. Its address may change between
 * frames, so it must hold no pointer into itself. */
#define DSP_STATE(NAME, TYPE) \
    {.name = (NAME), .kind = kdspDataSection, .type = kdspPrivate, .channels = 1, \
     .length = sizeof(TYPE), .flags = kdspLoad | kdspSave | kdspStatic | kdspBankA}

/* One TYPE in local memory, which the host can map with DSPGetSectionData. */
#define DSP_SHARED(NAME, TYPE) \
    {.name = (NAME), .kind = kdspDataSection, .type = kdspBytes, .channels = 1, \
     .length = sizeof(TYPE)}
/* clang-format on */

/* ---- Parameters ---- */

/* A module keeps its parameters in a settings struct of its own. rtm checks the user's values
 * against the parameters' descriptors, and fills in that struct. Beside each type of parameter is
 * the C type that its member must have. */
typedef enum DSPParameterType {
    kdspNumberParameter,  /* double */
    kdspIntegerParameter, /* int32_t */
    kdspBooleanParameter, /* bool */
    kdspChoiceParameter,  /* int32_t, an index into `choices` */
    kdspTextParameter,    /* const char *, UTF-8, never NULL */
    kdspFileParameter,    /* const char *, an absolute path or "" */
    kdspNumbersParameter, /* DSPList of double */
    kdspListParameter,    /* DSPList of structs that `fields` describes */
} DSPParameterType;

typedef struct DSPList {
    const void *items;
    size_t count;
} DSPList;

typedef enum DSPParameterFlag {
    kdspFixedParameter = 1 << 0,       /* it is given at load, and cannot be changed */
    kdspLogarithmicParameter = 1 << 1, /* a knob or slider for it should be logarithmic */
    /* This fixed number is the sample rate of the module's FIFO section, or 0 for the module's own
     * rate. If that section is an output, the latency and the tail are counted at this rate. */
    kdspFIFORateParameter = 1 << 2,
} DSPParameterFlag;

typedef struct DSPParameterDescriptor { /* NOLINT(*.Padding): C++ needs the macros' order */
    const char *name;
    DSPParameterType type;
    size_t offset;                               /* of the member, in the settings struct */
    const char *unit;                            /* "dB", "Hz", "ms"...; may be NULL */
    double minimum, maximum;                     /* the range of each number or integer */
    const char *const *choices;                  /* the names of the choices, ending with NULL */
    double initial;                              /* the default; text and lists start empty */
    const struct DSPParameterDescriptor *fields; /* of a list's items, ending with DSP_END */
    size_t item_size;                            /* the size of one item of a list */
    size_t max_items;                            /* the most items, or for text the most bytes */
    const char *summary;
    uint32_t flags; /* DSPParameterFlag */
    uint64_t reserved[2];
} DSPParameterDescriptor;

/* Each macro describes MEMBER of the settings struct TYPE, as a parameter of the same name. The
 * summary comes last, and further fields may follow it, such as `.flags = kdspFixedParameter`. */
/* clang-format off */
#define DSP_PARAMETER(KIND, TYPE, MEMBER) \
    .name = #MEMBER, .type = (KIND), .offset = offsetof(TYPE, MEMBER)
#define DSP_NUMBER(TYPE, MEMBER, UNIT, MIN, MAX, DEFAULT, ...) \
    {DSP_PARAMETER(kdspNumberParameter, TYPE, MEMBER), .unit = (UNIT), .minimum = (MIN), \
     .maximum = (MAX), .initial = (DEFAULT), .summary = __VA_ARGS__}
#define DSP_INTEGER(TYPE, MEMBER, UNIT, MIN, MAX, DEFAULT, ...) \
    {DSP_PARAMETER(kdspIntegerParameter, TYPE, MEMBER), .unit = (UNIT), .minimum = (MIN), \
     .maximum = (MAX), .initial = (DEFAULT), .summary = __VA_ARGS__}
#define DSP_BOOLEAN(TYPE, MEMBER, DEFAULT, ...) \
    {DSP_PARAMETER(kdspBooleanParameter, TYPE, MEMBER), .initial = (DEFAULT), \
     .summary = __VA_ARGS__}
#define DSP_CHOICE(TYPE, MEMBER, CHOICES, DEFAULT, ...) \
    {DSP_PARAMETER(kdspChoiceParameter, TYPE, MEMBER), .choices = (CHOICES), \
     .initial = (DEFAULT), .summary = __VA_ARGS__}
#define DSP_TEXT(TYPE, MEMBER, MAX_BYTES, ...) \
    {DSP_PARAMETER(kdspTextParameter, TYPE, MEMBER), .max_items = (MAX_BYTES), \
     .summary = __VA_ARGS__}
#define DSP_FILE(TYPE, MEMBER, ...) \
    {DSP_PARAMETER(kdspFileParameter, TYPE, MEMBER), .max_items = 4095, .summary = __VA_ARGS__}
#define DSP_NUMBERS(TYPE, MEMBER, UNIT, MIN, MAX, MAX_ITEMS, ...) \
    {DSP_PARAMETER(kdspNumbersParameter, TYPE, MEMBER), .unit = (UNIT), .minimum = (MIN), \
     .maximum = (MAX), .max_items = (MAX_ITEMS), .summary = __VA_ARGS__}
#define DSP_LIST(TYPE, MEMBER, ITEM_TYPE, FIELDS, MAX_ITEMS, ...) \
    {DSP_PARAMETER(kdspListParameter, TYPE, MEMBER), .fields = (FIELDS), \
     .item_size = sizeof(ITEM_TYPE), .max_items = (MAX_ITEMS), .summary = __VA_ARGS__}
/* clang-format on */

/* ---- The descriptor ---- */

/* One case that a module is known to work in, with its cost. An array of these ends with a zero
 * `scale`. */
typedef struct DSPScalingVector {
    double frame_rate; /* frames a second */
    uint32_t scale;
    uint32_t mode; /* the GPB mode that this estimate is for */
    double gpb_ns; /* the time that it needs in each frame */
} DSPScalingVector;

typedef enum DSPModuleFlag {
    /* The module moves its sections to and from the cache itself, with PushSection and PopSection.
     * Without this flag the DSP does it (AutoCache), and allows 32 sections at most. */
    kdspDemandCache = 1 << 0,
    kdspSectionTableOffChip = 1 << 1, /* DemandCache only: keep the table out of the cache */
    /* The module is smooth: every frame costs about the same, so its measured cost replaces its
     * estimate. Leave this out for a lumpy module, which has rare costly frames. */
    kdspUseActualGPB = 1 << 2,
    /* The module cannot clear its history within a frame, as `restart` in DSPFrame asks. So it is
     * set up afresh whenever its task is started again. */
    kdspSetUpAtStart = 1 << 3,
    /* The module reports to the host in messages, so a task file may leave its outputs unwired. */
    kdspListener = 1 << 4,
} DSPModuleFlag;

typedef struct DSPModuleDescriptor {
    uint32_t abi, size; /* DSP_MODULE fills these in */
    const char *name;
    const char *summary;
    const char *details;                 /* a few sentences more, in plain text; may be NULL */
    uint32_t flags;                      /* DSPModuleFlag */
    uint32_t min_channels, max_channels; /* 0 means no limit */
    uint32_t mailbox;                    /* how many messages from the host may wait for it */

    const DSPSectionDescriptor *sections;
    const DSPParameterDescriptor *parameters; /* may be NULL */
    size_t settings_size;

    /* The estimate of the time that the module needs in a frame. If it has scaling vectors, it
     * loads only in the cases that they list. If it has none, it loads at any scale, and its
     * estimate is frame_ns + sample_ns * scale * channels. */
    const DSPScalingVector *vectors;
    double frame_ns, sample_ns;
    uint32_t modes;   /* how many GPB modes it has, each with its own cost; 0 means 1 */
    uint32_t latency; /* in samples; the hook `design` may change it */

    /* [service] Optional. It is called once for each instance, and may reshape the sections. */
    bool (*setup)(DSPSetup *setup);
    /* [service] Optional. It turns the settings into a design, such as a filter's coefficients, and
     * puts that in `setup->design`. It is called at load, and at each change of parameters or GPB
     * mode. The design reaches `run` between two frames. rtmd may still refuse the change for its
     * cost, so this hook must leave the instance unchanged. */
    bool (*design)(DSPSetup *setup);
    /* [run] Processes one frame. */
    void (*run)(DSPFrame *frame);
    /* [service] Optional. These free what `design` and `setup` allocated by other means than
     * DSPAllocate. Neither is called for a hook that failed. */
    void (*discard)(void *design);
    void (*teardown)(void *instance);

    /* [service] These are for a family of modules, such as the plugins of another standard. When a
     * task uses "NAME:ARGUMENT", `resolve` makes a descriptor for that member of the family. The
     * descriptor must last until `release`. The family's own descriptor needs only these two hooks,
     * its name and its texts. */
    bool (*resolve)(DSPResolution *resolution);
    void (*release)(const struct DSPModuleDescriptor *member);
    void *context; /* in a member's descriptor: passed on to its hooks */
    /* In a member's descriptor: the file that holds its code. When that file changes, rtm takes the
     * module to have changed. */
    const char *file;
} DSPModuleDescriptor;

struct DSPResolution {
    size_t size;
    const char *argument;
    const DSPModuleDescriptor *descriptor; /* `resolve` sets this and returns true, */
    char refusal[512];                     /* or says here why it cannot, and returns false */
};

/* Defines the one symbol that a module exports: DSP_MODULE(.name = "gain", ...); */
#define DSP_MODULE(...)                                               \
    DSP_C_LINKAGE DSP_EXPORT const DSPModuleDescriptor rtm_module = { \
        .abi = DSP_MODULE_ABI, .size = sizeof(DSPModuleDescriptor), __VA_ARGS__}

/* ---- Setting up and designing ---- */

typedef struct DSPSectionShape {
    uint32_t channels, length; /* the length is already multiplied by the scale */
    const void *initial;       /* the initial contents, which must last until teardown */
} DSPSectionShape;

typedef struct DSPSetupCalls {
    size_t size;
    void *(*allocate)(DSPSetup *, size_t bytes);
    void (*refuse)(DSPSetup *, const char *parameter, const char *format, va_list);
    void (*warn)(DSPSetup *, const char *format, va_list);
} DSPSetupCalls;

/* What `setup` and `design` are given. It is valid until the hook returns. */
struct DSPSetup {
    size_t size;
    const DSPSetupCalls *calls;
    double rate;       /* the module's sample rate */
    double frame_rate; /* frames a second */
    uint32_t scale;    /* the length of a scalable section that declares a length of 1 */
    uint32_t channels;
    uint32_t mode;
    /* The module's settings struct. The copy that `design` is given lasts as long as that design.
     * The copy that `setup` is given lasts until teardown. */
    const void *settings;
    DSPSectionShape *sections; /* only `setup` may change them */
    void *context;             /* the `context` of the descriptor */
    bool gpb_given;            /* the user gave a cost, so `gpb_ns` will be ignored */

    /* rtm may share out the channels of a separable module among instances on several DSPs. The
     * user's module has `all_channels`. This instance has `channels` of them, from `first_channel`
     * on. */
    uint32_t first_channel, all_channels;

    /* The hook `setup` sets these two. `instance` is the module's own, and `run` gets it. */
    void *instance;
    /* A module may set this if it has one input, one output and no other section, and each output
     * channel depends only on the same channel of the input. Its output bits, its latency and its
     * refusals must not depend on how the channels are shared out. */
    bool separable;

    /* The hook `design` sets these. `design` starts as NULL, `tail` as 0, and the other two as the
     * descriptor's figures. */
    void *design;
    double gpb_ns;    /* the most that one frame will cost */
    uint32_t latency; /* samples by which the output is later than the input */
    uint32_t tail;    /* samples for which the output may go on after the input falls silent */
};

/* [service] Allocates zeroed, resident memory on a 64-byte boundary, which counts against the
 * client's limit. Memory that `setup` allocates lasts as long as the instance, and memory that
 * `design` allocates as long as that design. If this returns NULL, just return false from the hook:
 * rtm reports the error. */
static inline void *DSPAllocate(DSPSetup *setup, size_t bytes)
{
    return setup->calls->allocate(setup, bytes);
}

/* [service] Tells the user why the hook fails, and returns false for the hook to return.
 * `parameter` is the path of the parameter at fault, such as "bands.2.freq", or NULL. */
__attribute__((format(printf, 3, 4))) static inline bool
DSPRefuse(DSPSetup *setup, const char *parameter, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    setup->calls->refuse(setup, parameter, format, arguments);
    va_end(arguments);
    return false;
}

/* [service] Gives the user a warning. The hook goes on. */
__attribute__((format(printf, 2, 3))) static inline void DSPWarn(DSPSetup *setup,
                                                                 const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    setup->calls->warn(setup, format, arguments);
    va_end(arguments);
}

/* ---- Running ---- */

typedef struct DSPSectionTableEntry {
    void *address;
    uint32_t length;
    uint32_t channels;
    size_t stride; /* bytes from one channel to the next */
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

/* What `run` is given. It is valid until `run` returns. */
struct DSPFrame {
    size_t size;
    const DSPFrameCalls *calls;
    const DSPSectionTableEntry *sections;
    void *instance;
    /* The newest design, which `run` may write to. With no `design` hook, it is the settings. */
    void *design;
    uint64_t number; /* of this frame, counted from when rtmd started */
    double rate;
    /* True if the task has just started, or its last frame was abandoned part-way. The module must
     * then forget past audio and older designs, and use the newest settings at once, with no
     * fade. */
    bool restart;
    uint32_t mode;
};

/* [run] Returns the section's address. The section can move, so ask again in every frame, and after
 * a push or a pop. */
static inline void *GetSectionAddress(const DSPFrame *frame, unsigned section)
{
    return frame->sections[section].address;
}

/* [run] Returns the number of elements in one channel of the section. */
static inline size_t GetSectionSize(const DSPFrame *frame, unsigned section)
{
    return frame->sections[section].length;
}

/* [run] Returns the number of channels in the section. */
static inline size_t GetSectionChannels(const DSPFrame *frame, unsigned section)
{
    return frame->sections[section].channels;
}

/* [run] Returns the address of one channel, which is on a 64-byte boundary. You may read the
 * padding after the channel, up to the next boundary, but it can hold anything. In an output you
 * may also write it. */
static inline void *GetChannelAddress(const DSPFrame *frame, unsigned section, size_t channel)
{
    return (char *)frame->sections[section].address + channel * frame->sections[section].stride;
}

/* [run] With DemandCache, these bring a section into the cache and take it out again. Within each
 * bank, the last section pushed must be the first popped. A bad push or pop does not return, and
 * the task is set inactive. */
static inline void PushSection(DSPFrame *frame, unsigned section)
{
    frame->calls->push(frame, section);
}

static inline void PopSection(DSPFrame *frame, unsigned section)
{
    frame->calls->pop(frame, section);
}

/* [run] Returns the bytes that can be read from an input FIFO, or written to an output FIFO. */
static inline size_t FIFOGetCount(DSPFrame *frame, unsigned section)
{
    return frame->calls->fifo_count(frame, section);
}

/* [run] These move interleaved data, and return the number of bytes moved. They move only whole
 * words of 4 bytes, and only whole samples of every channel. A short read fills the rest of `data`
 * with zeros. */
static inline size_t FIFORead(DSPFrame *frame, unsigned section, void *data, size_t bytes)
{
    return frame->calls->fifo_read(frame, section, data, bytes);
}

static inline size_t FIFOWrite(DSPFrame *frame, unsigned section, const void *data, size_t bytes)
{
    return frame->calls->fifo_write(frame, section, data, bytes);
}

/* [run] Call this while the module still holds sound that it has read but not yet given out. If
 * this frame would be the task's last because its input has ended, the task gets one more frame,
 * and the call returns true. */
static inline bool FIFOLinger(DSPFrame *frame, unsigned section)
{
    return frame->calls->fifo_linger(frame, section);
}

/* [run] From this frame on, skips `count` modules after this one; -1 skips all the rest. */
static inline void SetSkipCount(DSPFrame *frame, int count)
{
    frame->calls->set_skip_count(frame, count);
}

/* [run] Makes this the task's last frame. */
static inline void SetTaskInactive(DSPFrame *frame)
{
    frame->calls->set_task_inactive(frame);
}

/* [run] A lumpy module calls this in each frame that takes its costliest path. Once such frames
 * have been measured, their cost replaces the module's estimate. */
static inline void GPBSetUseActual(DSPFrame *frame)
{
    frame->calls->set_use_actual(frame);
}

/* [run] These return the nanoseconds that are reserved for this module in each frame, and the
 * nanoseconds that it has spent so far in this frame. */
static inline uint64_t GPBExpectedCycles(DSPFrame *frame)
{
    return frame->calls->expected_ns(frame);
}

static inline uint64_t GPBElapsedCycles(DSPFrame *frame)
{
    return frame->calls->elapsed_ns(frame);
}

/* [run] Sends up to kdspMaxMessageSize bytes to the task's owner, once the task has completed this
 * frame. Returns false if the message is too long, if the module has already sent 16 in this frame,
 * or if there is no room. */
static inline bool SendHostMessage(DSPFrame *frame, const void *data, size_t bytes)
{
    return frame->calls->send(frame, data, bytes);
}

/* [run] Takes the oldest message from the mailbox, or returns NULL if there is none. The message is
 * aligned to 8 bytes, and is valid until `run` returns. Messages arrive only between frames. */
static inline const void *ReceiveHostMessage(DSPFrame *frame, size_t *bytes)
{
    return frame->calls->receive(frame, bytes);
}

/* [run] Keeps an older design alive until the next run. Without this, a design is freed once a
 * newer one has arrived. A module that cross-fades calls this in every run, for each design that it
 * is still playing. It can keep four designs at most. */
static inline void KeepDesign(DSPFrame *frame, const void *design)
{
    frame->calls->keep_design(frame, design);
}

DSP_END_DECLS

#endif
