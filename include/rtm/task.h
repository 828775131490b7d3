/* Tasks, their modules, and the modules' parameters. */
#ifndef RTM_TASK_H
#define RTM_TASK_H

#include <rtm/device.h>

DSP_BEGIN_DECLS

typedef enum DSPTaskList DSP_OPEN_ENUM {
    kdspNoList,
    kdspRealTimeList,
    kdspTimeshareList,
} DSPTaskList;

typedef enum DSPPosition {
    kdspHeadInsert,
    kdspTailInsert,
    kdspBeforeInsert,
    kdspAfterInsert,
} DSPPosition;

/* What stands in for a task that replaces a signal, in a frame that it did not complete and while
 * it is inactive. */
typedef enum DSPFaultAction DSP_OPEN_ENUM {
    kdspBypassOnFault,
    kdspMuteOnFault,
} DSPFaultAction;

typedef struct DSPTaskStatus {
    size_t size;
    bool active;
    DSPStopReason reason;
} DSPTaskStatus;

/* [blocks] Makes an empty, inactive task that is in no list. */
DSP_EXPORT DSPError DSPNewTask(DSPDevice *device, const char *name, DSPTask **task);

/* [blocks] Removes the task if need be, and frees it with its modules, sections and ITBs. Its
 * FIFOs remain. */
DSP_EXPORT DSPError DSPDisposeTask(DSPTask *task);

/* [blocks, not inserted] Admits the task, still inactive, and reserves its GPB. `reference` is a
 * task in the same list for kdspBeforeInsert and kdspAfterInsert; else NULL. */
DSP_EXPORT DSPError DSPInsertTask(DSPTask *task, DSPTaskList list, DSPPosition position,
                                  DSPTask *reference);

/* [blocks, inserted] Stops the task and gives up its GPB. It can be changed and inserted again. */
DSP_EXPORT DSPError DSPRemoveTask(DSPTask *task);

/* [blocks, inserted] Both hold from the next frame. A task that lost its reservation for a fault
 * goes through admission again. */
DSP_EXPORT DSPError DSPSetTaskActive(DSPTask *task);
DSP_EXPORT DSPError DSPSetTaskInactive(DSPTask *task);

/* [blocks] */
DSP_EXPORT DSPError DSPGetTaskStatus(DSPTask *task, DSPTaskStatus *status);

/* [blocks] Waits until the task is inactive, or for `timeout_ms` (-1: for ever), which gives
 * kdspTimeout. Messages stay queued, and other threads' calls go on. `status` may be NULL. */
DSP_EXPORT DSPError DSPWaitForTask(DSPTask *task, int timeout_ms, DSPTaskStatus *status);

/* [any thread] Notes that the next DSPSynchronizeTasks is to start or stop this real-time task
 * `delay` frames after the first frame that follows it. */
DSP_EXPORT DSPError DSPTaskToSynchronize(DSPTask *task, uint32_t delay, bool active);

/* [blocks] Carries out all such notes or none, and forgets them. */
DSP_EXPORT DSPError DSPSynchronizeTasks(DSPDevice *device);

/* Where a task may go when rtmd has several DSPs. Zeroed, it is the default: all of it on the DSP
 * that the device is signed in to. Only a task at a patch point that shares no FIFO or ITB with
 * another can go elsewhere, and it cannot be split if it uses skip counts. */
typedef struct DSPPlacement {
    size_t size;
    bool anywhere; /* on the first DSP with room */
    /* With `anywhere`: over this many DSPs, or kdspSplitAsNeeded. 0 and 1 do not split. */
    uint32_t split;
} DSPPlacement;

enum {
    kdspMaxDSPs = 64,
    kdspSplitAsNeeded = 0xFFFF,
};

/* [blocks, not inserted] */
DSP_EXPORT DSPError DSPSetTaskPlacement(DSPTask *task, const DSPPlacement *placement);

/* [blocks] Timeshare tasks of higher priority run first, and equals in turn. The default is 0. */
DSP_EXPORT DSPError DSPSetTaskPriority(DSPTask *task, int priority);

/* [blocks] */
DSP_EXPORT DSPError DSPSetTaskFaultAction(DSPTask *task, DSPFaultAction action);

typedef enum DSPDetachFlag {
    kdspReplaceDetached = 1 << 0, /* a detached task of the same name is disposed of first */
} DSPDetachFlag;

/* [blocks, inserted] Lets the task outlive this client; any client may then control it. Its name
 * must differ from that of every other detached task, and it may use no FIFO and no ITB but the
 * standard ones. `flags` is a set of DSPDetachFlag. */
DSP_EXPORT DSPError DSPDetachTask(DSPTask *task, uint32_t flags);

/* [blocks] Whether a detached task, with the values that it then has, comes back when rtmd starts.
 * Disposing of it ends that. */
DSP_EXPORT DSPError DSPKeepTask(DSPTask *task, bool keep);

/* [blocks] Looks among this client's tasks, then the detached ones, then all others. */
DSP_EXPORT DSPError DSPFindTask(DSPDevice *device, const char *name, DSPTask **task);

/* Zero and NULL choose the defaults. */
typedef struct DSPModuleOptions {
    size_t size;
    const char *id; /* unique in the task; by default the module's name, numbered if taken */
    const char *parameters; /* a JSON object */
    uint32_t channels;      /* by default the device's, or the nearest that the module allows */
    /* By default a module runs at the device's rate and frame. Give `scale` alone for a length that
     * stays in proportion to the frame; `rate` alone for a stream that keeps its rate, in whole
     * samples a frame; both for a module whose block has nothing to do with the gear, such as one
     * in timeshare. */
    uint32_t scale;
    double rate;
    double gpb_us; /* replaces the module's own estimate */
} DSPModuleOptions;

/* [blocks, not inserted] Appends a module: modules run in the order they were loaded. `name` is
 * looked up on the module path, unless it is a path; "NAME:ARGUMENT" is a member of a family, such
 * as "lv2:URI". `options` and `module` may be NULL. */
DSP_EXPORT DSPError DSPLoadModule(DSPTask *task, const char *name, const DSPModuleOptions *options,
                                  DSPModule **module);

/* [blocks, not inserted] Frees the module with its sections and their connections. */
DSP_EXPORT DSPError DSPUnloadModule(DSPModule *module);

/* [blocks] */
DSP_EXPORT DSPError DSPFindModule(DSPTask *task, const char *id, DSPModule **module);

/* [blocks] Skips `count` modules after this one; -1 skips all the rest. A skipped module's outputs
 * are silent, and it touches no FIFO or ITB. */
DSP_EXPORT DSPError DSPSetSkipCount(DSPModule *module, int count);

/* [blocks] Whether the module's GPB counts towards its task's. Of modules that never run in the
 * same frame, count the costliest. Counting one again goes through admission. */
DSP_EXPORT DSPError DSPCountModule(DSPModule *module);
DSP_EXPORT DSPError DSPDontCountModule(DSPModule *module);

/* [blocks] Goes through admission. */
DSP_EXPORT DSPError DSPSetGPBMode(DSPModule *module, uint32_t mode);

/* [blocks] Bytes of each cache bank that are not held by the ITBs open around this task. */
DSP_EXPORT DSPError DSPGetAvailableOnChipMemory(DSPTask *task, size_t *bank_a, size_t *bank_b);

/* Parameters are in the units that the module describes. A path is a name, or goes deeper, as in
 * "bands.0.db". All values of one call take effect in the same frame, or none does. A change that
 * raises the cost goes through admission.
 *
 * Beside its own, a module with an output has the boolean "mute", and with an input too, "bypass".
 * Both fade, and leave it running and its latency as it was. */

/* [blocks] For numbers, integers and booleans. */
DSP_EXPORT DSPError DSPSetParameter(DSPModule *module, const char *path, double value);
DSP_EXPORT DSPError DSPGetParameter(DSPModule *module, const char *path, double *value);

/* [blocks] `values` is a JSON object of paths: {"db": -6, "mute": false}. */
DSP_EXPORT DSPError DSPSetParameters(DSPModule *module, const char *values);

/* [blocks] The same, with each path led by a module's id: {"pre.db": -6, "eq.bands.0.q": 2}. */
DSP_EXPORT DSPError DSPSetTaskParameters(DSPTask *task, const char *values);

/* [blocks] The value at `path` as JSON, to be freed with free(). NULL gives all, by module id. */
DSP_EXPORT DSPError DSPGetTaskParameters(DSPTask *task, const char *path, char **values);

/* [blocks] Puts up to kdspMaxMessageSize bytes in the module's mailbox between two frames, or
 * fails with kdspMailboxFull. Answers arrive as kdspModuleMessage. */
DSP_EXPORT DSPError DSPSendModuleMessage(DSPModule *module, const void *data, size_t bytes);

DSP_END_DECLS

#endif
