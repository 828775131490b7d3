/* Listing and inspecting what rtmd holds. Any client may inspect any object. To list objects, call
 * a DSPGetIndexed function with 0, 1, 2 and so on, until it fails with kdspNotFound. An Info
 * function fails with kdspBadHandle if its object no longer exists. */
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

/* What a task or a module costs in one frame, including the time to move its data. */
typedef struct DSPCost {
    uint64_t estimate_ns; /* as the modules declare it */
    uint64_t actual_ns;   /* the highest peak that recurs; 0 until it is measured in real time */
    uint64_t reserved_ns;
    uint64_t last_ns, worst_ns; /* of the latest run, and of the costliest */
    uint64_t reserved[3];       /* zero; room to grow, since this struct lies inside others */
} DSPCost;

typedef struct DSPTaskInfo {
    size_t size;
    char name[kdspNameSize];
    DSPClient *owner; /* NULL for a detached task, and for those of standard sound */
    bool detached, standard, kept;
    bool pinned; /* its DSPPlacement keeps it on one DSP */
    DSPTaskList list;
    DSPPatchPoint point;
    bool active;
    DSPStopReason reason;
    int priority;
    size_t modules;
    size_t itbs_in, itbs_out; /* how many ITBs are open when it begins, and when it ends */
    DSPCost cost;
    uint64_t runs, cuts;
    /* The bytes that the task has moved since it was made. */
    uint64_t fifo_bytes;  /* to and from FIFOs */
    uint64_t spill_bytes; /* of inputs, outputs and ITBs, to and from local memory */
    uint64_t cache_bytes; /* of inputs, outputs and ITBs, within the cache */
    uint64_t data_bytes;  /* of data sections, loaded and saved */
    size_t buffers;       /* the most input and output buffers that it holds at once */
    size_t cache_used;    /* the most bytes of cache that it holds at once, not counting ITBs */
    /* Where it runs, once it is inserted. */
    uint32_t split_latency; /* samples of latency that are added by crossing between DSPs */
    size_t dsp;             /* the DSP that runs its first module */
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
    uint32_t flags;               /* as the module declares them */
    uint32_t runtime_flags;       /* without the loads, saves and clears that are not needed */
    DSPPlace primary, secondary;  /* its containers: while the module runs, and between runs */
    size_t offset;                /* of the primary container, in its bank */
    size_t fifo_size, fifo_depth; /* bytes in all, and bytes waiting, if it has a FIFO */
} DSPSectionInfo;

/* [blocks] These list and inspect the clients. */
DSP_EXPORT DSPError DSPGetIndexedClient(DSPDevice *device, size_t index, DSPClient **client);
DSP_EXPORT DSPError DSPGetClientInfo(DSPClient *client, DSPClientInfo *info);

/* [blocks] These list and inspect the tasks. The real-time list comes first, then the timeshare
 * list, and then the tasks that are in neither. */
DSP_EXPORT DSPError DSPGetIndexedTask(DSPDevice *device, size_t index, DSPTask **task);
DSP_EXPORT DSPError DSPGetTaskInfo(DSPTask *task, DSPTaskInfo *info);

/* [blocks] These list and inspect a task's modules. */
DSP_EXPORT DSPError DSPGetIndexedModule(DSPTask *task, size_t index, DSPModule **module);
DSP_EXPORT DSPError DSPGetModuleInfo(DSPModule *module, DSPModuleInfo *info);

/* [blocks] These list and inspect a module's sections. */
DSP_EXPORT DSPError DSPGetIndexedSection(DSPModule *module, size_t index, DSPSection **section);
DSP_EXPORT DSPError DSPGetSectionInfo(DSPSection *section, DSPSectionInfo *info);

DSP_END_DECLS

#endif
