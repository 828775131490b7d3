#include "feed.h"

#include "base/session.h"
#include "common/query.h"

#include <errno.h>
#include <poll.h>
#include <pthread.h>
#include <signal.h>
#include <stdatomic.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/eventfd.h>
#include <sys/param.h>
#include <unistd.h>
#include <wire/futex.h>

enum {
    STATUS_MS = 400,
    SLOWEST_STATUS_MS = 3000,
    REST_PER_WORK = 10, /* a long status is asked for less often, to leave rtmd its time */
    STALE_MS = 3000,
};

struct Feed {
    const Arguments *arguments;
    pthread_t thread;
    int changed, stopping;    /* eventfds */
    _Atomic int64_t awake_ms; /* when the thread last rested */
    Listener listener;        /* the thread's own */
    pthread_mutex_t lock;
    Scene scene;
};

static int64_t now_ms(void)
{
    return monotonic_now() / 1000000;
}

static void journal_add(Journal *journal, bool is_trouble, const char *text)
{
    Entry entry = {.time = time(NULL), .is_trouble = is_trouble, .repeats = 1};
    snprintf(entry.text, sizeof entry.text, "%s", text);
    if (journal->count > 0 && strcmp(journal->entries[journal->count - 1].text, entry.text) == 0)
        entry.repeats += journal->entries[--journal->count].repeats;
    if (journal->count == JOURNAL_ENTRIES)
        memmove(journal->entries, journal->entries + 1, (size_t)--journal->count * sizeof entry);
    journal->entries[journal->count++] = entry;
}

/* Leaves out what a healthy task says all the time. */
static void journal_add_message(Journal *journal, const DSPMessage *message)
{
    switch (message->kind) {
    case kdspModuleMessage:
    case kdspFIFOEmptyMessage:
    case kdspFIFOLowMessage:
    case kdspFIFOFullMessage:
    case kdspFIFOHighMessage:
    case kdspFIFOLinkMessage:
        return;
    case kdspTaskInactiveMessage:
        journal_add(journal, message->reason > kdspStopFinished, message->text);
        return;
    case kdspTaskCutMessage:
    case kdspWarningMessage:
    case kdspFIFOUnderrunMessage:
    case kdspFIFOOverrunMessage:
    case kdspFrameSkippedMessage:
    case kdspDSPResetMessage:
    case kdspSoundResetMessage:
    case kdspSoundErrorMessage:
    case kdspReplacementFailedMessage:
        journal_add(journal, true, message->text);
        return;
    default:
        journal_add(journal, false, message->text);
    }
}

static Scene *scene_edit(Feed *feed)
{
    pthread_mutex_lock(&feed->lock);
    return &feed->scene;
}

static void scene_publish(Feed *feed)
{
    feed->scene.levels = feed->listener.levels;
    pthread_mutex_unlock(&feed->lock);
    eventfd_write(feed->changed, 1);
}

/* False once it is to stop. */
static bool feed_rest(Feed *feed, int ms)
{
    bool stopping = poll(&(struct pollfd){feed->stopping, POLLIN, 0}, 1, ms) > 0;
    feed->awake_ms = now_ms();
    return !stopping;
}

static void feed_note(const DSPMessage *message, void *context)
{
    Feed *feed = context;
    cJSON *members = json_parse(message->json);
    if (!listener_is_named_in(members)) {
        journal_add_message(&scene_edit(feed)->journal, message);
        pthread_mutex_unlock(&feed->lock);
    }
    cJSON_Delete(members);
}

/* `due_ms` becomes the time for the next. */
static DSPError feed_take_status(Feed *feed, DSPDevice *device, int64_t *due_ms)
{
    cJSON *status = NULL;
    int64_t began_ms = now_ms();
    DSPError error = query_call(device, "status", "{\"detail\":true}", &status);
    if (error)
        return error;
    int64_t rest_ms = (now_ms() - began_ms) * REST_PER_WORK;
    listener_follow(&feed->listener, device, status);
    *due_ms = now_ms() + MIN(MAX(rest_ms, STATUS_MS), SLOWEST_STATUS_MS);

    Scene *scene = scene_edit(feed);
    if (!scene->status && *scene->problem)
        journal_add(&scene->journal, false, "connected to rtmd");
    cJSON_Delete(scene->status);
    scene->status = status;
    scene_publish(feed);
    return kdspNoError;
}

/* Until the connection fails, or it is to stop. */
static DSPError feed_follow(Feed *feed, DSPDevice *device)
{
    int64_t due_ms = 0;
    DSPError error = DSPWatchMessages(device, true);
    do {
        if (!error)
            error = DSPDispatchMessages(device, 0, feed_note, feed);
        if (!error && now_ms() >= due_ms)
            error = feed_take_status(feed, device, &due_ms);
        if (listener_read(&feed->listener)) {
            scene_edit(feed);
            scene_publish(feed);
        }
    } while (!error && feed_rest(feed, feed->listener.task ? LEVELS_INTERVAL_MS / 2 : STATUS_MS));
    return error;
}

static void feed_lose(Feed *feed)
{
    feed->listener = (Listener){0};
    Scene *scene = scene_edit(feed);
    if (scene->status)
        journal_add(&scene->journal, true, "rtmd has gone");
    cJSON_Delete(scene->status);
    scene->status = NULL;
    snprintf(scene->problem, sizeof scene->problem, "%s", DSPGetLastError());
    scene_publish(feed);
}

static void *feed_run(void *argument)
{
    Feed *feed = argument;
    do {
        DSPDevice *device = NULL;
        if (session_open(feed->arguments, &device) || feed_follow(feed, device))
            feed_lose(feed);
        DSPCloseCPUDevice(device);
    } while (feed_rest(feed, STATUS_MS));
    return NULL;
}

/* The thread takes no signal, so that a resize interrupts the one that draws. */
static int feed_spawn(Feed *feed)
{
    sigset_t all;
    sigset_t before;
    sigfillset(&all);
    pthread_sigmask(SIG_SETMASK, &all, &before);
    int error = pthread_create(&feed->thread, NULL, feed_run, feed);
    pthread_sigmask(SIG_SETMASK, &before, NULL);
    return error;
}

static void feed_free(Feed *feed)
{
    close(feed->changed);
    close(feed->stopping);
    cJSON_Delete(feed->scene.status);
    free(feed);
}

Feed *feed_start(const Arguments *arguments)
{
    Feed *feed = malloc(sizeof *feed);
    if (!feed)
        return NULL;
    *feed = (Feed){
        .arguments = arguments,
        .changed = eventfd(0, EFD_CLOEXEC | EFD_NONBLOCK),
        .stopping = eventfd(0, EFD_CLOEXEC),
        .awake_ms = now_ms(),
        .lock = PTHREAD_MUTEX_INITIALIZER,
    };
    int error = feed->changed < 0 || feed->stopping < 0 ? errno : feed_spawn(feed);
    if (!error)
        return feed;
    feed_free(feed);
    errno = error;
    return NULL;
}

void feed_stop(Feed *feed)
{
    eventfd_write(feed->stopping, 1);
    struct timespec deadline;
    clock_gettime(CLOCK_REALTIME, &deadline);
    deadline.tv_sec++;
    if (pthread_timedjoin_np(feed->thread, NULL, &deadline) == 0)
        feed_free(feed);
    else
        pthread_detach(feed->thread);
}

int feed_descriptor(const Feed *feed)
{
    return feed->changed;
}

const Scene *feed_hold(Feed *feed)
{
    eventfd_t changes = 0;
    eventfd_read(feed->changed, &changes);
    Scene *scene = scene_edit(feed);
    scene->is_stale = now_ms() - feed->awake_ms > STALE_MS;
    return scene;
}

void feed_release(Feed *feed)
{
    pthread_mutex_unlock(&feed->lock);
}
