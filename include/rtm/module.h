/* The module API. One C file that includes this header builds one module:
 *
 *     cc -shared -fPIC -O2 $(pkg-config --cflags rtm) -o NAME.so NAME.c
 *
 * A module links against nothing of rtm's, and may be in C++20, which wants the members of an
 * initializer in the order that they have here. Leave what is `reserved` zero. The structs that lie
 * in arrays never get longer; docs/reference/compatibility.md says how the rest grow.
 *
 * Each hook and call carries one of two tags:
 *
 *   [service]  Runs on the DSP's service thread, possibly while `run` is running. It may allocate,
 *              read files and take up to five seconds.
 *   [run]      Runs in a frame. It must not allocate, lock, log, block or call the system.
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

/* Hooks name a section by its index in the descriptor's array, which ends with DSP_END. */
typedef struct DSPSectionDescriptor {
    const char *name;
    DSPSectionKind kind;
    DSPDataType type;
    uint32_t channels; /* 0: as many as the module was loaded with */
    /* Elements in one channel. For a FIFO section: the most that one run reads or writes, which
     * is also what a timeshare task waits for. */
    uint32_t length;
    uint32_t flags; /* DSPSectionFlag */
    /* The first contents, channel after channel with no gaps; NULL: zeros. For a section that
     * scales or has the module's channels, give them in `setup` instead. */
    const void *initial;
    uint64_t reserved[2];
} DSPSectionDescriptor;

/* clang-format off */
#define DSP_END {.name = NULL}

/* A frame of audio coming in. The module must not write to it. */
#define DSP_INPUT(NAME) \
    {.name = (NAME), .kind = kdspInputSection, .length = 1, \
     .flags = kdspLoad | kdspStatic | kdspBankB | kdspScalable}

/* A complete result buffer: the module writes every sample. */
#define DSP_OUTPUT(NAME) \
    {.name = (NAME), .kind = kdspOutputSection, .length = 1, \
     .flags = kdspSave | kdspStatic | kdspBankB | kdspScalable}

/* The same, for a module that still works when this output is its first input's memory. */
#define DSP_IN_PLACE_OUTPUT(NAME) \
    {.name = (NAME), .kind = kdspOutputSection, .length = 1, \
     .flags = kdspSave | kdspStatic | kdspBankB | kdspScalable | kdspInPlace}

/* A partial result buffer: the module adds to every sample. */
#define DSP_PRB_OUTPUT(NAME) \
    {.name = (NAME), .kind = kdspOutputSection, .length = 1, \
     .flags = kdspClear | kdspSave | kdspStatic | kdspBankB | kdspScalable}

/* One TYPE that lasts from frame to frame, zeroed at first. Its address may change between
 * frames, so it must not point into itself. */
#define DSP_STATE(NAME, TYPE) \
    {.name = (NAME), .kind = kdspDataSection, .type = kdspPrivate, .channels = 1, \
     .length = sizeof(TYPE), .flags = kdspLoad | kdspSave | kdspStatic | kdspBankA}

/* One TYPE in local memory, which the host can map with DSPGetSectionData. */
#define DSP_SHARED(NAME, TYPE) \
    {.name = (NAME), .kind = kdspDataSection, .type = kdspBytes, .channels = 1, \
     .length = sizeof(TYPE)}
/* clang-format on */

/* ---- Parameters ---- */

/* rtm checks what the user gives against the descriptors, and fills in the module's own settings
 * struct. This is the C type of the member for each type of parameter. */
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
    kdspFixedParameter = 1 << 0,       /* given at load, and never changed */
    kdspLogarithmicParameter = 1 << 1, /* a control for it should be logarithmic */
    /* A fixed number: the rate of the module's FIFO section, where 0 is the module's own. With an
     * output FIFO, the latency and the tail are counted at that rate. */
    kdspFIFORateParameter = 1 << 2,
} DSPParameterFlag;

typedef struct DSPParameterDescriptor { /* NOLINT(*.Padding): C++ needs the macros' order */
    const char *name;
    DSPParameterType type;
    size_t offset;              /* of the member in its struct */
    const char *unit;           /* "dB", "Hz", "ms"...; may be NULL */
    double minimum, maximum;    /* of a number, an integer, or each of several numbers */
    const char *const *choices; /* ends with NULL */
    double initial;             /* the default; text and lists start empty */
    const struct DSPParameterDescriptor *fields; /* ends with DSP_END */
    size_t item_size;                            /* of a list's struct */
    size_t max_items;                            /* of a list or numbers; bytes of text */
    const char *summary;
    uint32_t flags; /* DSPParameterFlag */
    uint64_t reserved[2];
} DSPParameterDescriptor;

/* Each describes MEMBER of the struct TYPE, and takes the parameter's name from it. Further
 * fields may follow the summary, such as `.flags = kdspFixedParameter`. */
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

/* One case that a module is known to work in. An array of them ends with a zero `scale`. */
typedef struct DSPScalingVector {
    double frame_rate; /* frames a second */
    uint32_t scale;
    uint32_t mode; /* the GPB mode that this estimate is for */
    double gpb_ns;
} DSPScalingVector;

typedef enum DSPModuleFlag {
    /* Without this the module is AutoCache, and has at most 32 sections. */
    kdspDemandCache = 1 << 0,
    kdspSectionTableOffChip = 1 << 1, /* DemandCache only */
    /* A smooth module: every frame costs about the same, so its measured cost replaces the
     * estimate. A lumpy module leaves this out. */
    kdspUseActualGPB = 1 << 2,
    /* It cannot forget the past in a frame, so it is set up afresh when its task is started again.
     */
    kdspSetUpAtStart = 1 << 3,
    /* It tells the host in messages what it hears, so a task file may leave its outputs open. */
    kdspListener = 1 << 4,
} DSPModuleFlag;

typedef struct DSPModuleDescriptor {
    uint32_t abi, size; /* DSP_MODULE fills these in */
    const char *name;
    const char *summary;
    const char *details;                 /* a few sentences more, in plain text; may be NULL */
    uint32_t flags;                      /* DSPModuleFlag */
    uint32_t min_channels, max_channels; /* 0: no bound */
    uint32_t mailbox;                    /* how many messages from the host may wait; 0: none */

    const DSPSectionDescriptor *sections;
    const DSPParameterDescriptor *parameters; /* may be NULL */
    size_t settings_size;

    /* With scaling vectors the module loads in those cases only. Without, it loads at any scale
     * and its estimate is frame_ns + sample_ns * scale * channels. */
    const DSPScalingVector *vectors;
    double frame_ns, sample_ns;
    uint32_t modes;   /* how many GPB modes it has; 0 means 1 */
    uint32_t latency; /* samples; `design` may change it */

    /* [service] Optional. Called once for each instance, and may reshape its sections. */
    bool (*setup)(DSPSetup *setup);
    /* [service] Optional. Turns settings into `setup->design`, at load and at each change of
     * parameters or GPB mode. The result reaches `run` between two frames, unless it is refused
     * admission, so this hook must leave the instance as it found it. */
    bool (*design)(DSPSetup *setup);
    /* [run] */
    void (*run)(DSPFrame *frame);
    /* [service] Optional. Each frees what its hook took by other means than DSPAllocate. Neither
     * is called for a hook that failed. */
    void (*discard)(void *design);
    void (*teardown)(void *instance);

    /* [service] For a family of modules, such as the plugins of another standard. When it is used
     * as "NAME:ARGUMENT", `resolve` makes the descriptor of that member, which lasts until
     * `release`. The family's own descriptor needs nothing else but its name and texts. */
    bool (*resolve)(DSPResolution *resolution);
    void (*release)(const struct DSPModuleDescriptor *member);
    void *context;    /* for a member's hooks */
    const char *file; /* that a member's code is in: when it changes, so has the module */
} DSPModuleDescriptor;

struct DSPResolution {
    size_t size;
    const char *argument;
    const DSPModuleDescriptor *descriptor; /* set it, */
    char refusal[512];                     /* or say why not, and return false */
};

/* Defines the one symbol that a module exports: DSP_MODULE(.name = "gain", ...); */
#define DSP_MODULE(...)                                               \
    DSP_C_LINKAGE DSP_EXPORT const DSPModuleDescriptor rtm_module = { \
        .abi = DSP_MODULE_ABI, .size = sizeof(DSPModuleDescriptor), __VA_ARGS__}

/* ---- Setting up and designing ---- */

typedef struct DSPSectionShape {
    uint32_t channels, length; /* already scaled */
    const void *initial;       /* must last until teardown */
} DSPSectionShape;

typedef struct DSPSetupCalls {
    size_t size;
    void *(*allocate)(DSPSetup *, size_t bytes);
    void (*refuse)(DSPSetup *, const char *parameter, const char *format, va_list);
    void (*warn)(DSPSetup *, const char *format, va_list);
} DSPSetupCalls;

/* Valid until the hook returns. */
struct DSPSetup {
    size_t size;
    const DSPSetupCalls *calls;
    double rate;       /* samples a second, in a scalable section of length 1 */
    double frame_rate; /* frames a second */
    uint32_t scale;    /* the length of that section */
    uint32_t channels;
    uint32_t mode;
    /* The module's settings struct. What `design` is given lasts as long as its design, and what
     * `setup` is given lasts until teardown. */
    const void *settings;
    DSPSectionShape *sections; /* only `setup` may change them */
    void *context;             /* the descriptor's */
    bool gpb_given;            /* the user's figure stands, whatever `gpb_ns` says */

    /* The channels of a separable module may be shared out among instances on several DSPs. This
     * one has `channels` of the user's `all_channels`, from `first_channel` on. */
    uint32_t first_channel, all_channels;

    /* `setup` sets these. */
    void *instance;
    /* It has one input, one output and no other section; each output channel depends on the same
     * input channel alone; and no bit, latency or refusal depends on how they are shared out. */
    bool separable;

    /* `design` sets these. They start as NULL, the descriptor's figures, and 0. */
    void *design;
    double gpb_ns;    /* the most that one frame will cost */
    uint32_t latency; /* samples by which the output lags */
    uint32_t tail;    /* samples for which the output may go on after the input falls silent */
};

/* [service] Zeroed memory on a 64-byte boundary, resident, and counted against the client's limit.
 * It lasts as long as the instance or the design whose hook asked for it. On NULL the hook returns
 * false, and rtm words the error. */
static inline void *DSPAllocate(DSPSetup *setup, size_t bytes)
{
    return setup->calls->allocate(setup, bytes);
}

/* [service] Says why the hook fails, and returns false. `parameter` is the path of the one at
 * fault, such as "bands.2.freq", or NULL. */
__attribute__((format(printf, 3, 4))) static inline bool
DSPRefuse(DSPSetup *setup, const char *parameter, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    setup->calls->refuse(setup, parameter, format, arguments);
    va_end(arguments);
    return false;
}

/* [service] Tells the user of something that does not stop the hook. */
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

/* Valid until `run` returns. */
struct DSPFrame {
    size_t size;
    const DSPFrameCalls *calls;
    const DSPSectionTableEntry *sections;
    void *instance;
    /* The newest design, which `run` may write to. With no `design` hook, the settings. */
    void *design;
    uint64_t number; /* of this frame since rtmd started */
    double rate;
    /* The task has just started, or its last frame was abandoned part-way. Forget past audio and
     * older designs, and take the newest settings at once, with no fade. */
    bool restart;
    uint32_t mode;
};

/* [run] Where the section is now. Ask again in every frame, and after a push or a pop. */
static inline void *GetSectionAddress(const DSPFrame *frame, unsigned section)
{
    return frame->sections[section].address;
}

/* [run] Elements in one channel of the section. */
static inline size_t GetSectionSize(const DSPFrame *frame, unsigned section)
{
    return frame->sections[section].length;
}

/* [run] */
static inline size_t GetSectionChannels(const DSPFrame *frame, unsigned section)
{
    return frame->sections[section].channels;
}

/* [run] One channel of the section, on a 64-byte boundary. The padding up to the next boundary
 * may be read, and in an output written, but it can hold anything. */
static inline void *GetChannelAddress(const DSPFrame *frame, unsigned section, size_t channel)
{
    return (char *)frame->sections[section].address + channel * frame->sections[section].stride;
}

/* [run] DemandCache: brings a section into the cache, and takes it out again, last in first out
 * within each bank. A bad push or pop does not return: the task is set inactive. */
static inline void PushSection(DSPFrame *frame, unsigned section)
{
    frame->calls->push(frame, section);
}

static inline void PopSection(DSPFrame *frame, unsigned section)
{
    frame->calls->pop(frame, section);
}

/* [run] Bytes that can be read from, or written to, a FIFO section. */
static inline size_t FIFOGetCount(DSPFrame *frame, unsigned section)
{
    return frame->calls->fifo_count(frame, section);
}

/* [run] Both move interleaved data in whole words of 4 bytes that end on a whole sample of every
 * channel, and return the bytes moved. A short read zeroes the rest of `data`. */
static inline size_t FIFORead(DSPFrame *frame, unsigned section, void *data, size_t bytes)
{
    return frame->calls->fifo_read(frame, section, data, bytes);
}

static inline size_t FIFOWrite(DSPFrame *frame, unsigned section, const void *data, size_t bytes)
{
    return frame->calls->fifo_write(frame, section, data, bytes);
}

/* [run] For a module that has yet to give out all that it has read. If this frame would be the
 * task's last, because its input has ended, the task gets one more, and this returns true. */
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

/* [run] A lumpy module calls this in a frame that takes its costliest path. Once such frames have
 * been measured, their cost replaces the estimate. */
static inline void GPBSetUseActual(DSPFrame *frame)
{
    frame->calls->set_use_actual(frame);
}

/* [run] Nanoseconds reserved for this module in each frame, and spent so far in this one. */
static inline uint64_t GPBExpectedCycles(DSPFrame *frame)
{
    return frame->calls->expected_ns(frame);
}

static inline uint64_t GPBElapsedCycles(DSPFrame *frame)
{
    return frame->calls->elapsed_ns(frame);
}

/* [run] Sends the task's owner up to kdspMaxMessageSize bytes, when the task's frame completes.
 * False if the message is too long, is the module's 17th in this frame, or finds no room. */
static inline bool SendHostMessage(DSPFrame *frame, const void *data, size_t bytes)
{
    return frame->calls->send(frame, data, bytes);
}

/* [run] Takes the oldest message from the mailbox, or returns NULL. It is aligned to 8 bytes and
 * lasts until `run` returns. Messages arrive only between frames. */
static inline const void *ReceiveHostMessage(DSPFrame *frame, size_t *bytes)
{
    return frame->calls->receive(frame, bytes);
}

/* [run] A design lasts only while it is the newest, unless each run asks for it to be kept until
 * the next. A module that cross-fades keeps the designs it is playing, four at most. */
static inline void KeepDesign(DSPFrame *frame, const void *design)
{
    frame->calls->keep_design(frame, design);
}

DSP_END_DECLS

#endif
