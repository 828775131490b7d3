/* What lasts through a DSP's resets: its shared state, and the way of its events into the event
 * loop. */
#include "pool.h"

#include "base/descriptors.h"

#include <errno.h>
#include <sys/eventfd.h>
#include <sys/mman.h>

static void on_events(uv_poll_t *poll, int status, int events)
{
    (void)status;
    (void)events;
    Dsp *dsp = poll->data;
    eventfd_t count = 0;
    eventfd_read(dsp->event_file, &count);
    dsp_collect_events(dsp);
}

static bool open_shared_state(Dsp *dsp, Problem *problem)
{
    dsp->shared_file =
        descriptors_new_memory("rtm-shared-state", NULL, sizeof(SharedState), problem);
    if (dsp->shared_file < 0)
        return false;
    SharedState *shared =
        mmap(NULL, sizeof(SharedState), PROT_READ | PROT_WRITE, MAP_SHARED, dsp->shared_file, 0);
    dsp->shared = shared == MAP_FAILED ? NULL : shared;
    return dsp->shared || problem_no_memory(problem);
}

bool dsp_open(Dsp *dsp, Pool *pool, uint32_t index, Problem *problem)
{
    *dsp = (Dsp){.pool = pool, .manager = pool->manager, .index = index, .shared_file = -1};
    dsp->event_poll.data = dsp->timer.data = dsp;
    uv_timer_init(pool->loop, &dsp->timer);
    dsp->event_file = eventfd(0, EFD_CLOEXEC | EFD_NONBLOCK);
    int result = dsp->event_file < 0 ? uv_translate_sys_error(errno)
                                     : uv_poll_init(pool->loop, &dsp->event_poll, dsp->event_file);
    if (result == 0)
        result = uv_poll_start(&dsp->event_poll, UV_READABLE, on_events);
    if (result != 0)
        return problem_set(problem, kdspSystemError, "cannot watch the DSP: %s",
                           uv_strerror(result));
    return open_shared_state(dsp, problem);
}

void dsp_close(Dsp *dsp)
{
    child_free(dsp->child);
    dsp->child = NULL;
    dsp->state = DSP_DOWN;
    uv_close((uv_handle_t *)&dsp->timer, NULL);
    if (dsp->event_poll.loop)
        uv_close((uv_handle_t *)&dsp->event_poll, NULL);
    drafts_free(dsp->manager, &dsp->restoring);
    free(dsp->pending.items);
    if (dsp->shared)
        munmap(dsp->shared, sizeof(SharedState));
    dsp->shared = NULL;
    close(dsp->shared_file);
    close(dsp->event_file);
}
