#include "blocking_job.h"

static void work_aside(void *argument)
{
    BlockingJob *job = argument;
    job->work(job->context);
    job->worked = true;
    uv_async_send(&job->returned);
}

static void finish(BlockingJob *job)
{
    uv_thread_join(&job->thread);
    job->running = false;
    job->worked = false;
    job->then(job->context);
}

static void on_returned(uv_async_t *async)
{
    BlockingJob *job = async->data;
    if (job->worked)
        finish(job);
}

int blocking_job_open(BlockingJob *job, uv_loop_t *loop, void *context)
{
    job->context = context;
    job->returned.data = job;
    return uv_async_init(loop, &job->returned, on_returned);
}

void blocking_job_close(BlockingJob *job)
{
    if (job->running)
        uv_thread_join(&job->thread);
    job->running = false;
    job->worked = false;
    if (job->returned.loop)
        uv_close((uv_handle_t *)&job->returned, NULL);
}

void blocking_job_run(BlockingJob *job, BlockingJobStep *work, BlockingJobStep *then, bool aside)
{
    job->work = work;
    job->then = then;
    job->running = aside && uv_thread_create(&job->thread, work_aside, job) == 0;
    if (job->running)
        return;
    work(job->context);
    then(job->context);
}

void blocking_job_await(BlockingJob *job)
{
    while (job->running)
        finish(job);
}
