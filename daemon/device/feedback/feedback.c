#include "feedback.h"

#include <wire/locate.h>

#include <stdio.h>
#include <string.h>
#include <unistd.h>

#define WATCHER(NAME) "device/feedback/" NAME, RTM_DSP_DIR "/" NAME

typedef struct ServerKind {
    const char *command;
    const char *in_build, *installed; /* its watcher */
} ServerKind;

static const ServerKind kinds[FEEDBACK_SERVER_KINDS] = {
    {"pulseaudio", WATCHER("rtm-watch-pulse")},
    {"pipewire", WATCHER("rtm-watch-pipewire")},
    {"rtm-pipewire", WATCHER("rtm-watch-pipewire")},
};

/* It asks the kernel, because a server that tired of waiting has left without giving its name. */
static const ServerKind *kind_of_process(int pid)
{
    char path[32];
    char command[32] = "";
    snprintf(path, sizeof path, "/proc/%d/comm", pid);
    FILE *file = fopen(path, "re");
    if (!file)
        return NULL;
    if (fgets(command, sizeof command, file))
        command[strcspn(command, "\n")] = '\0';
    fclose(file);
    for (size_t i = 0; i < FEEDBACK_SERVER_KINDS; i++)
        if (strcmp(command, kinds[i].command) == 0)
            return &kinds[i];
    return NULL;
}

static void watcher_stop(Watcher *watcher)
{
    child_free(watcher->child);
    watcher->child = NULL;
}

static bool watcher_take_line(const Watcher *watcher)
{
    Channel *channel = watcher->child->channel;
    const char *line = channel_data(channel);
    const char *end = line ? memchr(line, '\n', channel_waiting(channel)) : NULL;
    if (!end)
        return false;
    Problem problem;
    problem_set(&problem, kdspSoundDeviceError, "the output %s leads back into rtmd: %.*s",
                watcher->output, (int)(end - line), line);
    channel_take(channel, (size_t)(end - line) + 1);
    fprintf(stderr, "rtmd: %s\n", problem.text);
    watcher->feedback->on_feedback(watcher->feedback->context, problem.text);
    return true;
}

static void on_watcher_change(void *context)
{
    Watcher *watcher = context;
    while (watcher_take_line(watcher))
        continue;
    if (watcher->child->channel->ended)
        watcher_stop(watcher);
}

static void watcher_start(Watcher *watcher, const ServerKind *kind)
{
    Executable program = {0};
    /* Each is optional. */
    if (!locate_part("/proc/self/exe", RTM_BIN_DIR, kind->in_build, kind->installed, program.path))
        return;
    char own_pid[16];
    char client_pid[16];
    snprintf(own_pid, sizeof own_pid, "%d", getpid());
    snprintf(client_pid, sizeof client_pid, "%d", watcher->client_pid);
    ChildConfig config = {&program, {own_pid, client_pid, kind->command}, -1, -1, on_watcher_change,
                          watcher};
    Problem problem;
    watcher->child = child_start(watcher->feedback->loop, &config, &problem);
    if (!watcher->child)
        fprintf(stderr, "rtmd: a loop through %s will go unnoticed: %s\n", kind->command,
                problem.text);
}

void feedback_note_client(Feedback *feedback, const Sound *sound, int pid)
{
    const ServerKind *kind = sound_output_is_server(sound) ? kind_of_process(pid) : NULL;
    if (!kind)
        return;
    Watcher *watcher = &feedback->watchers[kind - kinds];
    if (watcher->child && watcher->client_pid == pid)
        return;
    watcher_stop(watcher);
    *watcher = (Watcher){feedback, sound_config(sound)->output, .client_pid = pid};
    watcher_start(watcher, kind);
}

void feedback_close(Feedback *feedback)
{
    for (size_t i = 0; i < FEEDBACK_SERVER_KINDS; i++)
        watcher_stop(&feedback->watchers[i]);
}
