#include "blocking_job.h"

static void work_aside(void *argument)
{
    Errand *errand = argument;
    errand->work(errand->context);
    errand->worked = true;
    uv_async_send(&errand->returned);
}

static void finish(Errand *errand)
{
    uv_thread_join(&errand->thread);
    errand->running = false;
    errand->worked = false;
    errand->then(errand->context);
}

static void on_returned(uv_async_t *async)
{
    Errand *errand = async->data;
    if (errand->worked)
        finish(errand);
}

int errand_open(Errand *errand, uv_loop_t *loop, void *context)
{
    errand->context = context;
    errand->returned.data = errand;
    return uv_async_init(loop, &errand->returned, on_returned);
}

void errand_close(Errand *errand)
{
    if (errand->running)
        uv_thread_join(&errand->thread);
    errand->running = false;
    errand->worked = false;
    if (errand->returned.loop)
        uv_close((uv_handle_t *)&errand->returned, NULL);
}

void errand_run(Errand *errand, ErrandStep *work, ErrandStep *then, bool aside)
{
    errand->work = work;
    errand->then = then;
    errand->running = aside && uv_thread_create(&errand->thread, work_aside, errand) == 0;
    if (errand->running)
        return;
    work(errand->context);
    then(errand->context);
}

void errand_await(Errand *errand)
{
    while (errand->running)
        finish(errand);
}
