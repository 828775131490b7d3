/* Task files. A task file describes a task in JSON: see docs/reference/task-file.md. These calls
 * also read an equaliser's export (docs/how-to/importing.md), which they know by its contents.
 *
 * Reading a file checks all that can be checked with no daemon. rtmd checks the modules and their
 * parameters when it builds the file. In both cases, DSPGetLastError names the place in the file:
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

/* A file that has been read. It never changes, and belongs to no device. So any thread may build
 * it, any number of times. */
typedef struct DSPTaskFile DSPTaskFile;

typedef struct DSPTaskFileInfo {
    size_t size;
    char name[kdspNameSize];
    DSPPatchPoint point;
    DSPFaultAction on_fault;
    bool imported;  /* it was made from an equaliser's export */
    uint32_t split; /* as in DSPPlacement; kdspSplitAsNeeded if the file does not say */
} DSPTaskFileInfo;

/* [any thread] Reads and checks a file. Gives kdspBadTaskFile if it cannot be read or is not valid.
 */
DSP_EXPORT DSPError DSPReadTaskFile(const char *path, DSPTaskFile **file);

/* [any thread] Does the same for text in memory. `path` is not opened. It names the text in errors,
 * and gives the task's default name and the folder that relative paths start from. If `path` is
 * NULL, these are "task" and the current folder. No file is opened, except by an export's Include
 * lines. */
DSP_EXPORT DSPError DSPParseTaskFile(const void *text, size_t bytes, const char *path,
                                     DSPTaskFile **file);

/* [any thread] Frees the file. Tasks that were built from it are not affected. NULL is allowed. */
DSP_EXPORT void DSPDisposeTaskFile(DSPTaskFile *file);

/* [any thread] Gives what the file says about the task as a whole. */
DSP_EXPORT DSPError DSPGetTaskFileInfo(const DSPTaskFile *file, DSPTaskFileInfo *info);

/* [any thread] Gives the file's warnings, or "" if there are none. Each warning is one line, with
 * its place in the file and a newline. Show them to the user. The text lasts as long as the file.
 */
DSP_EXPORT const char *DSPGetTaskFileWarnings(const DSPTaskFile *file);

/* [any thread] Gives the file's text in UTF-8, with its comments. For an export, it gives the task
 * file that was made from the export, with absolute paths. The text lasts as long as the file. */
DSP_EXPORT const char *DSPGetTaskFileText(const DSPTaskFile *file);

/* [any thread] Gives the file as strict JSON, which the caller must free(). The name, the patch
 * point and every id are filled in, and each `use` that is a path is made absolute. Values stay as
 * they were written. A chain still has no "wires", because only its modules can tell whether it
 * uses "in" and "out". */
DSP_EXPORT DSPError DSPGetTaskFileJSON(const DSPTaskFile *file, char **json);

/* Zero and NULL choose the defaults. */
typedef struct DSPBuildOptions {
    size_t size;
    /* The modules' scale and rate, as in DSPModuleOptions. By default they follow the device. */
    uint32_t scale;
    double rate;
} DSPBuildOptions;

typedef struct DSPBuildResult {
    size_t size;
    DSPSection *output;     /* the file's "out"; NULL if nothing leads to it */
    uint32_t latency, tail; /* samples, from "in" to "out", as the modules declare them */
} DSPBuildResult;

/* [blocks, not inserted] Appends the file's modules to `task`, and connects them.
 *
 * `input` feeds the file's "in". It is an output or an ITB, and the modules take their number of
 * channels from it. If `input` is NULL, "in" is silence with the device's channels. To feed the
 * file from a FIFO, give the output of a `pass` module that reads the FIFO.
 *
 * The file's name, patch point, fault action and split are not applied. `options` and `result` may
 * be NULL. */
DSP_EXPORT DSPError DSPBuildTaskFile(DSPTask *task, const DSPTaskFile *file, DSPSection *input,
                                     const DSPBuildOptions *options, DSPBuildResult *result);

/* Zero and NULL choose the defaults. */
typedef struct DSPStartOptions {
    size_t size;
    const char *name;    /* by default the file's */
    DSPPatchPoint point; /* by default the file's */
    bool inactive;       /* insert the task, but leave it to the caller to start */
    /* Keep the task whole, on the DSP that the device is signed in to. By default it goes to the
     * first DSP that has room, and is split as the file says. */
    bool pinned;
    const DSPBuildOptions *build;
    DSPTask *replaces; /* cross-fade from this task, as StdSndReplaceTask does; `inactive` must be
                          false */
} DSPStartOptions;

/* [blocks] Makes a task from the file, inserts it at its patch point, and starts it.
 *
 * The file's "in" is the signal at that point. At kdspPlayPoint, "out" is added to the signal. At
 * kdspPreprocessPoint and kdspPostprocessPoint, "out" replaces the signal. At the other points,
 * "out" is not heard. The last three arguments may be NULL. */
DSP_EXPORT DSPError DSPStartTaskFile(DSPDevice *device, const DSPTaskFile *file,
                                     const DSPStartOptions *options, DSPTask **task,
                                     DSPBuildResult *result);

DSP_END_DECLS

#endif
