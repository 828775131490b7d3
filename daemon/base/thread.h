/* Starting a thread that takes no signals: those are for the event loop's. */
#pragma once

#include <pthread.h>
#include <signal.h>

/* As pthread_create. With `stack_bytes` 0 it gets the usual stack. */
static inline int thread_start(pthread_t *thread, size_t stack_bytes, void *(*run)(void *),
                               void *argument)
{
    pthread_attr_t attributes;
    sigset_t all;
    sigset_t before;
    pthread_attr_init(&attributes);
    if (stack_bytes > 0)
        pthread_attr_setstacksize(&attributes, stack_bytes);
    sigfillset(&all);
    pthread_sigmask(SIG_SETMASK, &all, &before);
    int error = pthread_create(thread, &attributes, run, argument);
    pthread_sigmask(SIG_SETMASK, &before, NULL);
    pthread_attr_destroy(&attributes);
    return error;
}
