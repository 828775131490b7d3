#include "steps.h"

static void order_frames(Steps *steps)
{
    Pool *pool = steps->queue->pool;
    const Request *first = LIST_MEMBER(steps->requests.first, Request, link);
    if (first && steps->target == 0) {
        steps->target = pool_steps_done(pool) + first->number;
        pool_step_to(pool, steps->target);
    }
}

static bool order_in_turn(Request *request)
{
    order_frames(request->context);
    return true;
}

/* The frames wait for the changes that were asked for before them. */
static void start_first(Steps *steps)
{
    static const Method method = {.run = order_in_turn};
    steps->target = 0;
    pool_step_to(steps->queue->pool, 0);
    Request *own = steps->requests.first ? request_queue_own(steps->queue, &method, 0) : NULL;
    if (own)
        own->context = steps;
    else
        order_frames(steps);
}

void steps_add(Steps *steps, Request *request, uint64_t frames)
{
    if (frames == 0) {
        request_proceed(request, NULL);
        return;
    }
    request->number = frames;
    list_insert(&steps->requests, &request->link, NULL);
    if (steps->requests.count == 1)
        start_first(steps);
}

static void end_wait(Steps *steps, Request *request)
{
    bool was_first = steps->requests.first == &request->link;
    list_remove(&steps->requests, &request->link);
    if (was_first)
        start_first(steps);
    request_proceed(request, NULL);
}

void steps_check(Steps *steps)
{
    if (steps->target > 0 && pool_steps_done(steps->queue->pool) >= steps->target)
        end_wait(steps, LIST_MEMBER(steps->requests.first, Request, link));
}

void steps_cancel(Steps *steps, const Peer *peer)
{
    LIST_EACH (Request, request, &steps->requests, link) {
        if (request->peer == peer) {
            end_wait(steps, request);
            return;
        }
    }
}
