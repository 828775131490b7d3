#include "dsp.h"

#include "base/descriptors.h"
#include "clock/transport.h"
#include "drafts.h"
#include "events.h"
#include "recovery.h"
#include "sandbox_hint.h"
#include "socket.h"

#include <errno.h>
#include <sys/eventfd.h>
#include <sys/mman.h>

/* ---- What lasts through resets ---- */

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
    free(dsp->sent.items);
    if (dsp->shared)
        munmap(dsp->shared, sizeof(SharedState));
    dsp->shared = NULL;
    close(dsp->shared_file);
    close(dsp->event_file);
}

/* ---- Starting ---- */

static void on_child_change(void *context);

static void clear_shared_state(SharedState *shared)
{
    memset(shared->lists, 0, sizeof shared->lists);
    atomic_store(&shared->ordered, 0);
    atomic_store(&shared->served, 0);
    atomic_store(&shared->cut, 0);
    atomic_store(&shared->blame, BLAME_UNKNOWN);
    atomic_store(&shared->in_hook, false);
}

static void on_back_off_over(uv_timer_t *timer)
{
    dsp_start(timer->data);
}

static void start_after(Dsp *dsp, uint64_t wait_ms)
{
    if (wait_ms == 0)
        dsp_start(dsp);
    else
        uv_timer_start(&dsp->timer, on_back_off_over, wait_ms, 0);
}

static void fail_to_start(Dsp *dsp, const Problem *problem)
{
    if (dsp->ever_up) {
        fprintf(stderr, "rtmd: %s\n", problem->text);
        uv_timer_start(&dsp->timer, on_back_off_over, RECOVERY_LONGEST_WAIT_MS, 0);
    } else {
        dsp->pool->listener.on_failed(dsp->pool->listener.context, problem);
    }
}

void dsp_start(Dsp *dsp)
{
    char cache[16];
    Problem problem;
    snprintf(cache, sizeof cache, "%u", dsp->manager->cache_bytes);
    ChildConfig config = {dsp->pool->program, {"--cache", cache}, dsp->shared_file,
                          dsp->event_file,    on_child_change,    dsp};
    clear_shared_state(dsp->shared);
    dsp->child =
        recovery_draft(dsp, &problem) ? child_start(dsp->pool->loop, &config, &problem) : NULL;
    if (!dsp->child) {
        drafts_free(dsp->manager, &dsp->restoring);
        fail_to_start(dsp, &problem);
        return;
    }
    dsp->state = DSP_SETTING_UP;
    dsp->killed_for = NULL;
    dsp->hook_hung = dsp->frames_missed = false;
    dsp_send(dsp, (SentCommand){.kind = COMMAND_HELLO}, (Piece[]){{0}}, -1);
    dsp_send_drafts(dsp, &dsp->restoring);
}

static void arrange_priority(Dsp *dsp)
{
    Clock *clock = dsp->pool->transport->clock;
    Threads threads = {dsp->child->process.pid,
                       dsp->lane->thread_id,
                       atomic_load(&dsp->shared->lists[LIST_REALTIME].thread),
                       atomic_load(&dsp->shared->lists[LIST_TIMESHARE].thread),
                       (int64_t)1000000 * clock->frame / clock->rate,
                       dsp->index,
                       dsp->pool->count};
    clock_hold_memory(clock);
    priority_arrange(&dsp->priority, &threads);
}

static bool have_all_been_up(const Pool *pool)
{
    EACH_DSP (dsp, pool)
        if (!dsp->ever_up)
            return false;
    return true;
}

static void come_up(Dsp *dsp)
{
    Transport *transport = dsp->pool->transport;
    if (!dsp->ever_up && dsp->index == 0 && sandbox_hint(dsp->hello))
        fprintf(stderr, "rtmd: %s\n", sandbox_hint(dsp->hello));
    if (!transport->clock->stepped)
        arrange_priority(dsp);
    dsp->state = DSP_UP;
    dsp->ever_up = true;
    recovery_find_passed_fifos(dsp);
    clock_attach(transport->clock, dsp->index, dsp->child->process.pid);
    /* A device that stuck in the pause before this start found no DSP to be reset with. */
    if (dsp->index == 0 && transport->parked_for & PARKED_STUCK)
        transport_reopen(transport);
    if (have_all_been_up(dsp->pool))
        transport_release(transport, PARKED_TO_START);
}

/* ---- Hearing from it ---- */

static void on_exited(Dsp *dsp)
{
    char cause[128];
    dsp->state = DSP_DOWN;
    uv_timer_stop(&dsp->timer);
    clock_detach(dsp->pool->transport->clock, dsp->index);
    if (atomic_exchange(&dsp->lane->watchdog.has_killed, false) && !dsp->killed_for) {
        dsp->frames_missed = true;
        dsp->killed_for = "it missed two frames";
    }
    /* Which command was being carried out shows in how many were answered. */
    while (dsp->child->channel->reading && channel_receive(dsp->child->channel))
        continue;
    dsp_receive(dsp);
    if (dsp->killed_for && dsp->child->signal == SIGKILL) {
        snprintf(cause, sizeof cause, "%s", dsp->killed_for);
    } else {
        dsp->killed_for = NULL;
        child_describe_end(dsp->child, cause, sizeof cause);
    }
    if (dsp->ever_up) {
        start_after(dsp, recovery_begin(dsp, cause));
        return;
    }
    Problem problem;
    problem_set(&problem, kdspSystemError, "%s did not start: %s", dsp->pool->program->path, cause);
    fail_to_start(dsp, &problem);
}

static void on_child_change(void *context)
{
    Dsp *dsp = context;
    if (dsp->child->exited) {
        on_exited(dsp);
        return;
    }
    dsp_receive(dsp);
    if (dsp->state == DSP_DOWN || dsp->sent.count > 0)
        return;
    if (dsp->state == DSP_SETTING_UP) {
        recovery_load(dsp);
        return;
    }
    if (dsp->state == DSP_LOADING)
        come_up(dsp);
    Pool *pool = dsp->pool;
    if (!pool_is_ready(pool))
        return;
    clock_cue(pool->transport->clock, pool->cue);
    pool->listener.on_ready(pool->listener.context);
}
