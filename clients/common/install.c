#include "install.h"

#include "query.h"

#include <stdio.h>

enum {
    ASK_AFTER_MS = 500, /* without a message */
    MOST_STILL_MS = 5000,
};

/* ---- Starting ---- */

static bool old_find(Install *install, DSPTaskInfo *info)
{
    if (DSPFindTask(install->device, install->name, &install->old) ||
        DSPGetTaskInfo(install->old, info) || !info->detached)
        install->old = NULL;
    return install->old;
}

static DSPError device_sign_in(Install *install, size_t dsp)
{
    if (dsp == install->dsp)
        return kdspNoError;
    char params[64];
    snprintf(params, sizeof params, "{\"protocol\": 1, \"dsp\": %zu}", dsp);
    DSPError error = DSPCall(install->device, "client.open", params, NULL);
    if (!error)
        install->dsp = dsp;
    return error;
}

/* A pin may be there to keep a plugin apart from the other tasks. */
static bool pin_is_inherited(const Install *install, const DSPTaskInfo *old)
{
    DSPTaskFileInfo file = {DSP_SIZED(DSPTaskFileInfo)};
    return install->inherits_pin && install->old && old->pinned &&
           !DSPGetTaskFileInfo(install->file, &file) &&
           (file.split == 1 || file.split == kdspSplitAsNeeded);
}

DSPError install_start(Install *install)
{
    DSPTaskInfo old = {DSP_SIZED(DSPTaskInfo)};
    if (old_find(install, &old) && !install->replace)
        return kdspNameInUse;
    install->keep |= install->old && old.kept;
    bool inherits = pin_is_inherited(install, &old);
    DSPStartOptions options = {DSP_SIZED(DSPStartOptions), .name = install->name,
                               .point = install->point, .pinned = install->pinned || inherits,
                               .replaces = install->old};
    DSPError error =
        install->pinned ? kdspNoError : device_sign_in(install, inherits ? old.dsp : 0);
    if (!error && install->old && !install->is_watching)
        error = DSPWatchMessages(install->device, true);
    return error ? error
                 : DSPStartTaskFile(install->device, install->file, &options, &install->task, NULL);
}

/* ---- Waiting for the fade ---- */

typedef enum FadeState {
    FADE_RUNNING,
    FADE_DONE,
    FADE_FAILED, /* the problem says why */
} FadeState;

typedef struct Fade {
    const Install *install;
    Problem *problem;
    FadeState state;
    bool heard, lost; /* messages, in the last wait */
    uint64_t runs;    /* of both tasks, when rtmd was last asked */
    int still_ms;     /* for how long those have not grown */
} Fade;

static void fade_hear(const DSPMessage *message, void *context)
{
    Fade *fade = context;
    fade->install->hear(message, fade->install->context);
    fade->heard = true;
    fade->lost |= message->kind == kdspMessagesLostMessage;
    if (message->task != fade->install->task)
        return;
    if (message->kind == kdspTaskReplacedMessage)
        fade->state = FADE_DONE;
    if (message->kind == kdspReplacementFailedMessage) {
        fade->state = FADE_FAILED;
        problem_set(fade->problem, kdspModuleFailed, "%s", message->text);
    }
}

static bool fade_listen(Fade *fade, int timeout_ms)
{
    fade->heard = fade->lost = false;
    DSPError error = DSPDispatchMessages(fade->install->device, timeout_ms, fade_hear, fade);
    return fade->state != FADE_RUNNING || query_check(error, fade->problem);
}

/* The frames may be held up by a sound server. */
static bool fade_check_progress(Fade *fade, uint64_t runs)
{
    if (runs != fade->runs)
        fade->still_ms = 0;
    else if (!fade->heard)
        fade->still_ms += ASK_AFTER_MS;
    fade->runs = runs;
    return !fade->install->is_impatient || fade->still_ms < MOST_STILL_MS ||
           problem_set(fade->problem, kdspTimeout,
                       "the new %s has not taken over yet, since no frames are running; its fade "
                       "goes on when they do",
                       fade->install->name);
}

/* Both tasks exist during the fade, and then rtmd disposes of the one that gave way. The old one is
 * asked about first, so that a fade that ends between the two requests is not misread. */
static bool fade_ask(Fade *fade)
{
    DSPTaskInfo old = {DSP_SIZED(DSPTaskInfo)};
    DSPTaskInfo new = {DSP_SIZED(DSPTaskInfo)};
    DSPError of_old = DSPGetTaskInfo(fade->install->old, &old);
    if (of_old != kdspBadHandle && !query_check(of_old, fade->problem))
        return false;
    DSPError of_new = DSPGetTaskInfo(fade->install->task, &new);
    if (of_new != kdspBadHandle && !query_check(of_new, fade->problem))
        return false;
    if (!of_old && !of_new)
        return fade_check_progress(fade, old.runs + new.runs);
    fade->state = of_new ? FADE_FAILED : FADE_DONE;
    if (of_new)
        problem_set(fade->problem, kdspModuleFailed,
                    "the new %s did not take over, or was removed at once; the message that says "
                    "why was lost",
                    fade->install->name);
    /* That message may have come only now. */
    return fade_listen(fade, 0);
}

static bool fade_await(const Install *install, Problem *problem)
{
    Fade fade = {install, problem, .state = FADE_RUNNING};
    DSPDeviceInfo device = {DSP_SIZED(DSPDeviceInfo)};
    bool going = query_check(DSPUpdateCPUDeviceInfo(install->device, &device), problem);
    while (going && !device.stepped && fade.state == FADE_RUNNING) {
        going = fade_listen(&fade, ASK_AFTER_MS);
        if (going && fade.state == FADE_RUNNING && (fade.lost || !fade.heard))
            going = fade_ask(&fade);
    }
    return going && fade.state != FADE_FAILED;
}

/* ---- Finishing ---- */

/* Another client may have installed a task of the same name since the start. */
static bool task_detach(const Install *install, Problem *problem)
{
    if (query_check(DSPDetachTask(install->task, install->replace ? kdspReplaceDetached : 0),
                    problem))
        return true;
    DSPDisposeTask(install->task);
    return false;
}

bool install_finish(Install *install, Problem *problem)
{
    if (!(install->old ? fade_await(install, problem) : task_detach(install, problem)))
        return false;
    /* A replacement of a kept task is kept already, but this returns once it is on the disk. */
    return !install->keep || query_check(DSPKeepTask(install->task, true), problem);
}
