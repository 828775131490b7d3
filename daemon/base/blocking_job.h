/* One call that may wait for long, made on a thread of its own while the event loop goes on. */
#ifndef RTM_DAEMON_ERRAND_H
#define RTM_DAEMON_ERRAND_H

#include <stdbool.h>
#include <uv.h>

typedef void ErrandStep(void *context);

typedef struct Errand {
    uv_async_t returned;
    uv_thread_t thread;
    bool running;
    _Atomic bool worked;
    ErrandStep *work, *then;
    void *context;
} Errand;

/* 0, or a libuv error. */
int errand_open(Errand *errand, uv_loop_t *loop, void *context);

/* Waits for its work, and leaves out what was to follow. A zeroed Errand is allowed. */
void errand_close(Errand *errand);

/* `then` follows on the event loop. Unless `aside`, both are done before this returns. */
void errand_run(Errand *errand, ErrandStep *work, ErrandStep *then, bool aside);

/* Holds up the event loop until no errand is running. */
void errand_await(Errand *errand);

#endif
