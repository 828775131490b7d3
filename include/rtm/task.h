/* Tasks, their modules, and the modules' parameters. To run a task, make it, load and connect its
 * modules, insert it in a list, and set it active. Inserting reserves the time that the task needs
 * in each frame, which is called its guaranteed processing bandwidth (GPB). A call that "goes
 * through admission" fails with kdspNotEnoughGPB if the time that it needs is not free. */
#ifndef RTM_TASK_H
#define RTM_TASK_H

#include <rtm/device.h>

DSP_BEGIN_DECLS

typedef enum DSPTaskList DSP_OPEN_ENUM {
    kdspNoList,
    kdspRealTimeList,  /* its tasks run once in every frame, in order */
    kdspTimeshareList, /* its tasks reserve nothing, and run in the time that is left */
} DSPTaskList;

typedef enum DSPPosition {
    kdspHeadInsert,
    kdspTailInsert,
    kdspBeforeInsert,
    kdspAfterInsert,
} DSPPosition;

/* What is heard in place of a task that replaces a signal, while the task is inactive and in any
 * frame that it fails to complete: the unprocessed signal, or silence. */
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

/* [blocks] Removes the task from its list if it is in one, and frees it with its modules, sections
 * and ITBs. Its FIFOs are not freed. */
DSP_EXPORT DSPError DSPDisposeTask(DSPTask *task);

/* [blocks, not inserted] Puts the task in a list, and reserves its GPB. This goes through
 * admission, and leaves the task inactive. For kdspBeforeInsert and kdspAfterInsert, `reference` is
 * a task in the same list. For the other positions it is NULL. */
DSP_EXPORT DSPError DSPInsertTask(DSPTask *task, DSPTaskList list, DSPPosition position,
                                  DSPTask *reference);

/* [blocks, inserted] Stops the task, takes it out of its list, and releases its GPB. The task can
 * then be changed and inserted again. */
DSP_EXPORT DSPError DSPRemoveTask(DSPTask *task);

/* [blocks, inserted] These start and stop the task, from the next frame on. A task that was stopped
 * for a fault has lost its reservation, so starting it goes through admission again. */
DSP_EXPORT DSPError DSPSetTaskActive(DSPTask *task);
DSP_EXPORT DSPError DSPSetTaskInactive(DSPTask *task);

/* [blocks] Tells whether the task is active, and if not, why it stopped. */
DSP_EXPORT DSPError DSPGetTaskStatus(DSPTask *task, DSPTaskStatus *status);

/* [blocks] Waits until the task is inactive. Fails with kdspTimeout after `timeout_ms`, unless that
 * is -1. While it waits, messages stay queued and other threads can make calls. `status` may be
 * NULL. */
DSP_EXPORT DSPError DSPWaitForTask(DSPTask *task, int timeout_ms, DSPTaskStatus *status);

/* [any thread] Plans to start or stop a real-time task, as `active` says. Nothing happens until
 * DSPSynchronizeTasks. `delay` is in frames, and 0 means the first frame after that call. */
DSP_EXPORT DSPError DSPTaskToSynchronize(DSPTask *task, uint32_t delay, bool active);

/* [blocks] Carries out all the plans of DSPTaskToSynchronize, or none of them if it fails. Either
 * way it then forgets them. */
DSP_EXPORT DSPError DSPSynchronizeTasks(DSPDevice *device);

/* Where a task may run when rtmd has several DSPs. By default all members are zero, and the whole
 * task runs on the DSP that the device is signed in to. A task can run elsewhere only if it is at a
 * patch point, and shares no FIFO or ITB with another task. A task that uses skip counts cannot be
 * split. */
typedef struct DSPPlacement {
    size_t size;
    bool anywhere; /* run the task on the first DSP that has room */
    /* With `anywhere`, the number of DSPs to spread the task over, or kdspSplitAsNeeded. 0 and 1
     * keep the task whole. */
    uint32_t split;
} DSPPlacement;

enum {
    kdspMaxDSPs = 64,
    kdspSplitAsNeeded = 0xFFFF,
};

/* [blocks, not inserted] Sets where the task may run when it is next inserted. */
DSP_EXPORT DSPError DSPSetTaskPlacement(DSPTask *task, const DSPPlacement *placement);

/* [blocks] Sets a timeshare task's priority, which is 0 by default. Tasks of higher priority run
 * first, and tasks of equal priority take turns. */
DSP_EXPORT DSPError DSPSetTaskPriority(DSPTask *task, int priority);

/* [blocks] Sets what is heard when the task does not run. The default is kdspBypassOnFault. */
DSP_EXPORT DSPError DSPSetTaskFaultAction(DSPTask *task, DSPFaultAction action);

typedef enum DSPDetachFlag {
    kdspReplaceDetached = 1 << 0, /* first dispose of any detached task of the same name */
} DSPDetachFlag;

/* [blocks, inserted] Lets the task outlive this client. Any client may then control the task. Its
 * name must differ from that of every other detached task. It must use no FIFO, and no ITB other
 * than the two of standard sound. `flags` is a set of DSPDetachFlag. */
DSP_EXPORT DSPError DSPDetachTask(DSPTask *task, uint32_t flags);

/* [blocks] Sets whether a detached task comes back, with its latest parameters, whenever rtmd
 * starts. A task that is disposed of no longer comes back. */
DSP_EXPORT DSPError DSPKeepTask(DSPTask *task, bool keep);

/* [blocks] Finds a task by name. It searches this client's tasks first, then the detached tasks,
 * and then all others. */
DSP_EXPORT DSPError DSPFindTask(DSPDevice *device, const char *name, DSPTask **task);

/* Zero and NULL choose the defaults. */
typedef struct DSPModuleOptions {
    size_t size;
    const char *id; /* unique in the task; by default the module's name, numbered if need be */
    const char *parameters; /* their first values, as a JSON object */
    uint32_t channels;      /* by default the device's, or the nearest that the module allows */
    /* By default a module runs at the device's rate, on blocks of one frame. `scale` alone sets a
     * block length that stays in proportion to the frame when the gear changes. `rate` alone sets a
     * sample rate that stays fixed; it must give a whole number of samples in a frame. Give both if
     * the block is not tied to the frame, as in a timeshare task. */
    uint32_t scale;
    double rate;
    double gpb_us; /* microseconds to reserve, in place of the module's own estimate */
} DSPModuleOptions;

/* [blocks, not inserted] Appends a module to the task. Modules run in the order that they were
 * loaded. `name` is the name of a module on the module path, or the path of a module's file. The
 * form "NAME:ARGUMENT" names a member of a family of modules, as in "lv2:URI". `options` and
 * `module` may be NULL. */
DSP_EXPORT DSPError DSPLoadModule(DSPTask *task, const char *name, const DSPModuleOptions *options,
                                  DSPModule **module);

/* [blocks, not inserted] Frees the module with its sections and their connections. */
DSP_EXPORT DSPError DSPUnloadModule(DSPModule *module);

/* [blocks] Finds the task's module that has this id. */
DSP_EXPORT DSPError DSPFindModule(DSPTask *task, const char *id, DSPModule **module);

/* [blocks] Makes the DSP skip the `count` modules after this one in each frame. -1 skips all the
 * rest. A skipped module's outputs are silent, and it touches no FIFO or ITB. */
DSP_EXPORT DSPError DSPSetSkipCount(DSPModule *module, int count);

/* [blocks] These set whether the module's GPB counts towards its task's reservation. If some
 * modules never run in the same frame, only the costliest need count. Counting a module again goes
 * through admission. */
DSP_EXPORT DSPError DSPCountModule(DSPModule *module);
DSP_EXPORT DSPError DSPDontCountModule(DSPModule *module);

/* [blocks] Switches the module to another of the GPB modes that it declares, each of which has its
 * own cost. This goes through admission. */
DSP_EXPORT DSPError DSPSetGPBMode(DSPModule *module, uint32_t mode);

/* [blocks] Gives the bytes of each cache bank that this task can use: those that are not held by
 * ITBs that are open at its place in the list. */
DSP_EXPORT DSPError DSPGetAvailableOnChipMemory(DSPTask *task, size_t *bank_a, size_t *bank_b);

/* A parameter is named by a path. The path is the parameter's name, or reaches into a list, as in
 * "bands.0.db". Values are in the units that the module describes. All the values of one call take
 * effect in the same frame, or none does. A change that raises the cost goes through admission.
 *
 * rtm gives every module that has an output the boolean parameter "mute". If the module has an
 * input too, it also gets "bypass". Both fade in and out. The module goes on running, and its
 * latency does not change. */

/* [blocks] These set and get one parameter that is a number, an integer or a boolean. */
DSP_EXPORT DSPError DSPSetParameter(DSPModule *module, const char *path, double value);
DSP_EXPORT DSPError DSPGetParameter(DSPModule *module, const char *path, double *value);

/* [blocks] Sets several parameters from a JSON object of paths: {"db": -6, "mute": false}. */
DSP_EXPORT DSPError DSPSetParameters(DSPModule *module, const char *values);

/* [blocks] Sets parameters of several modules at once. Each path starts with a module's id:
 * {"pre.db": -6, "eq.bands.0.q": 2}. */
DSP_EXPORT DSPError DSPSetTaskParameters(DSPTask *task, const char *values);

/* [blocks] Gives the value at `path` as JSON, which you must free with free(). If `path` is NULL,
 * it gives all the task's values, grouped by module id. */
DSP_EXPORT DSPError DSPGetTaskParameters(DSPTask *task, const char *path, char **values);

/* [blocks] Puts a message of up to kdspMaxMessageSize bytes in the module's mailbox, between two
 * frames. Fails with kdspMailboxFull if there is no room. Any answer from the module arrives as a
 * kdspModuleMessage. */
DSP_EXPORT DSPError DSPSendModuleMessage(DSPModule *module, const void *data, size_t bytes);

DSP_END_DECLS

#endif
