/* One call that may wait for long, made on a thread of its own while the event loop goes on. */
#pragma once

#include <stdbool.h>
#include <uv.h>

typedef void BlockingJobStep(void *context);

typedef struct BlockingJob {
    uv_async_t returned;
    uv_thread_t thread;
    bool running;
    _Atomic bool worked;
    BlockingJobStep *work, *then;
    void *context;
} BlockingJob;

/* 0, or a libuv error. */
int blocking_job_open(BlockingJob *job, uv_loop_t *loop, void *context);

/* Waits for its work, and leaves out what was to follow. A zeroed BlockingJob is allowed. */
void blocking_job_close(BlockingJob *job);

/* `then` follows on the event loop. Unless `aside`, both are done before this returns. */
void blocking_job_run(BlockingJob *job, BlockingJobStep *work, BlockingJobStep *then, bool aside);

/* Holds up the event loop until no job is running. */
void blocking_job_await(BlockingJob *job);
