#include "hold.h"

#include <string.h>

enum {
    LONGEST_HOLD_S = 1
};

/* Later releases may wait for the data thread during a start, so they must not be held. */
static const char first_unheld_release[] = "0.3.71";

void hold_open(Hold *hold, struct pw_loop *data_loop)
{
    *hold = (Hold){0};
    if (strverscmp(pw_get_library_version(), first_unheld_release) >= 0)
        return;
    /* The main thread borrows the data thread's priority, which keeps the hold short. */
    pthread_mutexattr_t attributes;
    pthread_mutexattr_init(&attributes);
    pthread_mutexattr_setprotocol(&attributes, PTHREAD_PRIO_INHERIT);
    pthread_mutex_init(&hold->gate, &attributes);
    pthread_mutexattr_destroy(&attributes);
    sem_init(&hold->arrived, 0, 0);
    hold->loop = data_loop;
}

void hold_close(Hold *hold)
{
    if (!hold->loop)
        return;
    hold_end(hold);
    pthread_mutex_destroy(&hold->gate);
    sem_destroy(&hold->arrived);
    *hold = (Hold){0};
}

static void await_arrival(Hold *hold)
{
    while (sem_wait(&hold->arrived) != 0 && errno == EINTR)
        continue;
}

/* It arrives twice: at the gate, and past it. */
static int wait_at_gate(struct spa_loop *loop, bool async, uint32_t sequence, const void *data,
                        size_t size, void *context)
{
    (void)loop, (void)async, (void)sequence, (void)data, (void)size;
    Hold *hold = context;
    struct timespec limit;
    clock_gettime(CLOCK_REALTIME, &limit);
    limit.tv_sec += LONGEST_HOLD_S;
    sem_post(&hold->arrived);
    if (pthread_mutex_timedlock(&hold->gate, &limit) == 0)
        pthread_mutex_unlock(&hold->gate);
    sem_post(&hold->arrived);
    return 0;
}

void hold_begin(Hold *hold)
{
    if (!hold->loop || hold->on)
        return;
    pthread_mutex_lock(&hold->gate);
    hold->on = pw_loop_invoke(hold->loop, wait_at_gate, 0, NULL, 0, false, hold) >= 0;
    if (hold->on)
        await_arrival(hold);
    else
        pthread_mutex_unlock(&hold->gate);
}

void hold_end(Hold *hold)
{
    if (!hold->on)
        return;
    hold->on = false;
    pthread_mutex_unlock(&hold->gate);
    await_arrival(hold);
}
