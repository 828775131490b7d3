/* Looking around. Any client may look at anything. Each DSPGetIndexed call gives kdspNotFound past
 * the last object, and each Info call kdspBadHandle for one that has gone. All are [blocks]. */
#ifndef RTM_INFO_H
#define RTM_INFO_H

#include <rtm/sound.h>
#include <rtm/task.h>

DSP_BEGIN_DECLS

typedef struct DSPClientInfo {
    size_t size;
    char name[kdspNameSize];
    int pid;
    size_t tasks, fifos;
    size_t memory; /* bytes counted against its limit */
} DSPClientInfo;

/* What a task or a module costs in one frame, with its loads, saves and FIFO moves. */
typedef struct DSPCost {
    uint64_t estimate_ns;
    uint64_t actual_ns; /* the peak that recurs; 0 until it has been measured in real time */
    uint64_t reserved_ns;
    uint64_t last_ns, worst_ns;
    uint64_t reserved[3]; /* zero: it lies inside other structs, so it cannot get longer */
} DSPCost;

typedef struct DSPTaskInfo {
    size_t size;
    char name[kdspNameSize];
    DSPClient *owner; /* NULL for a detached task, and for those of standard sound */
    bool detached, standard, kept;
    bool pinned; /* its DSPPlacement lets it go nowhere else */
    DSPTaskList list;
    DSPPatchPoint point;
    bool active;
    DSPStopReason reason;
    int priority;
    size_t modules;
    size_t itbs_in, itbs_out; /* in its input and output maps */
    DSPCost cost;
    uint64_t runs, cuts;
    /* Bytes moved since it was made. */
    uint64_t fifo_bytes;  /* to and from FIFOs */
    uint64_t spill_bytes; /* other AIAO and ITB data, to or from local memory */
    uint64_t cache_bytes; /* AIAO and ITB data, within the cache */
    uint64_t data_bytes;  /* data sections, loaded and saved */
    size_t buffers;       /* the most AIAO buffers that it holds at once */
    size_t cache_used;    /* the most bytes of cache that it holds at once, without ITBs */
    /* Where it runs, once it is inserted. */
    uint32_t split_latency; /* samples by which crossing between DSPs delays what it plays */
    size_t dsp;             /* of its first module */
    uint64_t dsps;          /* bit n is set if DSP n runs some of its modules */
} DSPTaskInfo;

typedef struct DSPModuleInfo {
    size_t size;
    char id[kdspNameSize], name[kdspNameSize];
    size_t sections;
    uint32_t channels, scale, mode;
    double rate;
    uint32_t latency, tail; /* samples */
    int skip_count;
    bool demand_cache, counted, use_actual;
    DSPCost cost;
    uint64_t runs;
} DSPModuleInfo;

typedef enum DSPPlace DSP_OPEN_ENUM {
    kdspNowhere, /* there is no such container, or the task is not inserted */
    kdspInBankA,
    kdspInBankB,
    kdspInLocalMemory,
    kdspInFIFO,
} DSPPlace;

typedef struct DSPSectionInfo {
    size_t size;
    char name[kdspNameSize];
    DSPSectionKind kind;
    DSPDataType type;
    uint32_t channels, length;
    uint32_t flags;         /* as the module declares them */
    uint32_t runtime_flags; /* less the loads, saves and clears that connections made needless */
    DSPPlace primary, secondary;
    size_t offset;                /* of the primary container in its bank */
    size_t fifo_size, fifo_depth; /* bytes, if it has a FIFO */
} DSPSectionInfo;

DSP_EXPORT DSPError DSPGetIndexedClient(DSPDevice *device, size_t index, DSPClient **client);
DSP_EXPORT DSPError DSPGetClientInfo(DSPClient *client, DSPClientInfo *info);

/* Tasks come in this order: the real-time list, the timeshare list, then those in neither. */
DSP_EXPORT DSPError DSPGetIndexedTask(DSPDevice *device, size_t index, DSPTask **task);
DSP_EXPORT DSPError DSPGetTaskInfo(DSPTask *task, DSPTaskInfo *info);

DSP_EXPORT DSPError DSPGetIndexedModule(DSPTask *task, size_t index, DSPModule **module);
DSP_EXPORT DSPError DSPGetModuleInfo(DSPModule *module, DSPModuleInfo *info);

DSP_EXPORT DSPError DSPGetIndexedSection(DSPModule *module, size_t index, DSPSection **section);
DSP_EXPORT DSPError DSPGetSectionInfo(DSPSection *section, DSPSectionInfo *info);

DSP_END_DECLS

#endif
