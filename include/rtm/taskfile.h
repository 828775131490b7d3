/* Task files: a task described in JSON, as docs/reference/task-file.md says. An equaliser's export
 * (docs/how-to/importing.md) is read in the same way, and is told from JSON by its contents.
 *
 * Reading a file checks all that can be checked with no daemon. Modules and their parameters are
 * checked when it is built. Either way, DSPGetLastError names the place in the file:
 *
 *     eq.json:7:31: modules[1].set.bands[0].q: 0 is out of range; use 0.01 to 1000
 */
#ifndef RTM_TASKFILE_H
#define RTM_TASKFILE_H

#include <rtm/sound.h>
#include <rtm/task.h>

DSP_BEGIN_DECLS

enum {
    kdspMaxTaskFileSize = 8 << 20, /* bytes */
};

/* It never changes, and belongs to no device: any thread may build it, any number of times. */
typedef struct DSPTaskFile DSPTaskFile;

typedef struct DSPTaskFileInfo {
    size_t size;
    char name[kdspNameSize];
    DSPPatchPoint point;
    DSPFaultAction on_fault;
    bool imported;  /* it was made from an equaliser's export */
    uint32_t split; /* as in DSPPlacement; kdspSplitAsNeeded if the file does not say */
} DSPTaskFileInfo;

/* [any thread] kdspBadTaskFile if the file cannot be read, or is not valid. */
DSP_EXPORT DSPError DSPReadTaskFile(const char *path, DSPTaskFile **file);

/* [any thread] The same for a file's contents. `path` is not opened: it names the text in errors,
 * and gives the default name and the folder of relative paths. With NULL, they are "task" and the
 * current folder. Only an export's Include lines open any file. */
DSP_EXPORT DSPError DSPParseTaskFile(const void *text, size_t bytes, const char *path,
                                     DSPTaskFile **file);

/* [any thread] What was built from it is not affected. NULL is allowed. */
DSP_EXPORT void DSPDisposeTaskFile(DSPTaskFile *file);

/* [any thread] */
DSP_EXPORT DSPError DSPGetTaskFileInfo(const DSPTaskFile *file, DSPTaskFileInfo *info);

/* [any thread] What was doubtful in the file, or "": one line for each warning, with its place and
 * a newline. Show them to the user. The text lasts as long as the file. */
DSP_EXPORT const char *DSPGetTaskFileWarnings(const DSPTaskFile *file);

/* [any thread] The file as JSON in UTF-8: as it was written, comments and all, or as it was made
 * from an export, with absolute paths. The text lasts as long as the file. */
DSP_EXPORT const char *DSPGetTaskFileText(const DSPTaskFile *file);

/* [any thread] The file as strict JSON, to be freed with free(). It has a name, a point and every
 * id, and a `use` that is a path is absolute. Values are as written. A chain has no "wires", since
 * only its modules can tell whether it uses "in" and "out". */
DSP_EXPORT DSPError DSPGetTaskFileJSON(const DSPTaskFile *file, char **json);

/* Zero and NULL choose the defaults. */
typedef struct DSPBuildOptions {
    size_t size;
    /* For the modules, as in DSPModuleOptions. By default they are the device's. */
    uint32_t scale;
    double rate;
} DSPBuildOptions;

typedef struct DSPBuildResult {
    size_t size;
    DSPSection *output;     /* the file's "out"; NULL if nothing leads to it */
    uint32_t latency, tail; /* samples, from "in" to "out", as the modules declare them */
} DSPBuildResult;

/* [blocks, not inserted] Appends the file's modules to `task`, and connects them. The file's "in"
 * is `input`, an output or an ITB, and they take their channel count from it; with NULL it is
 * silence, with the device's channels. The file's name, point, fault action and split are not
 * applied. To feed it from a FIFO, give it the output of a `pass` module that reads one. `options`
 * and `result` may be NULL. */
DSP_EXPORT DSPError DSPBuildTaskFile(DSPTask *task, const DSPTaskFile *file, DSPSection *input,
                                     const DSPBuildOptions *options, DSPBuildResult *result);

/* Zero and NULL choose the defaults. */
typedef struct DSPStartOptions {
    size_t size;
    const char *name;    /* by default the file's */
    DSPPatchPoint point; /* by default the file's */
    bool inactive;       /* insert the task, but leave it to the caller to start */
    /* Keep it whole on the DSP that the device is signed in to. By default it goes to the first
     * with room, and is split as the file says. */
    bool pinned;
    const DSPBuildOptions *build;
    DSPTask *replaces; /* as StdSndReplaceTask does it; `inactive` must be false */
} DSPStartOptions;

/* [blocks] Makes a task of the file, inserts it at its patch point, and starts it. "in" is the
 * signal at that point. "out" is added to it at kdspPlayPoint, replaces it at kdspPreprocessPoint
 * and kdspPostprocessPoint, and elsewhere goes nowhere. The last three arguments may be NULL. */
DSP_EXPORT DSPError DSPStartTaskFile(DSPDevice *device, const DSPTaskFile *file,
                                     const DSPStartOptions *options, DSPTask **task,
                                     DSPBuildResult *result);

DSP_END_DECLS

#endif
