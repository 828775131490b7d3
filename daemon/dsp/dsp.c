/* What lasts through resets: the board, the frame clock, and their ways into the event loop. */
#include "dsp.h"

#include "descriptors.h"
#include "manager/manager.h"
#include "sound/clock_memory.h"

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

static void on_clock_news(uv_async_t *async)
{
    Dsp *dsp = async->data;
    uint32_t news = clock_take_news(dsp->clock);
    if (news & CLOCK_SOUND_STUCK)
        dsp_reset_with_sound(dsp);
    if (news & CLOCK_SOUND_GONE)
        dsp_drop_card(dsp);

    Problem problem;
    if (news & CLOCK_SOUND_FAILED && sound_take_failure(dsp->sound, &problem))
        dsp_report_sound_error(dsp, &problem);
    if (news & CLOCK_SKIPPED)
        manager_notify(dsp->manager, (Notice){.kind = kdspFrameSkippedMessage},
                       "a frame was too late for the sound device");
    if (news & (CLOCK_WINDOW | CLOCK_STEPPED))
        dsp_read_meters(dsp);
    if (news & CLOCK_WINDOW)
        dsp_consider_idling(dsp);
    if (news & CLOCK_STEPPED) {
        dsp_collect_events(dsp);
        dsp->listener.on_stepped(dsp->listener.context);
    }
}

static void wake_loop(void *context)
{
    uv_async_send(context);
}

static bool open_board(Dsp *dsp, Problem *problem)
{
    dsp->board_file = descriptors_new_memory("rtm-board", NULL, sizeof(Board), problem);
    if (dsp->board_file < 0)
        return false;
    Board *board =
        mmap(NULL, sizeof(Board), PROT_READ | PROT_WRITE, MAP_SHARED, dsp->board_file, 0);
    dsp->board = board == MAP_FAILED ? NULL : board;
    return dsp->board || problem_no_memory(problem);
}

bool dsp_open(Dsp *dsp, Problem *problem)
{
    dsp->board_file = -1;
    dsp->event_poll.data = dsp->clock_news.data = dsp->timer.data = dsp->card_timer.data = dsp;
    uv_timer_init(dsp->loop, &dsp->card_timer);
    uv_timer_init(dsp->loop, &dsp->timer);
    dsp->event_file = eventfd(0, EFD_CLOEXEC | EFD_NONBLOCK);
    if (dsp->event_file < 0 || uv_poll_init(dsp->loop, &dsp->event_poll, dsp->event_file) != 0 ||
        uv_poll_start(&dsp->event_poll, UV_READABLE, on_events) != 0 ||
        uv_async_init(dsp->loop, &dsp->clock_news, on_clock_news) != 0 ||
        !errand_open(&dsp->card_errand, dsp->loop, dsp))
        return problem_set(problem, kdspSystemError, "cannot watch the DSP: %s", strerror(errno));
    if (!open_board(dsp, problem))
        return false;
    dsp->clock = clock_new(dsp->sound, dsp->sound_config.stepped, &dsp->board, 1, wake_loop,
                           &dsp->clock_news);
    if (!dsp->clock)
        return problem_set(problem, kdspSystemError, "cannot start the frame clock's thread");
    dsp_start(dsp);
    return true;
}

bool dsp_shift_sound(Dsp *dsp, Gear gear, Problem *problem)
{
    dsp->clock_held = true;
    errand_await(&dsp->card_errand);
    dsp->idling = false;
    clock_park(dsp->clock);
    bool reopened = sound_reopen(dsp->sound, gear.rate, gear.frame, problem);
    dsp_await_card(dsp);
    if (!reopened)
        return false;
    dsp->sound_config.rate = gear.rate;
    dsp->sound_config.frame = gear.frame;
    return true;
}

void dsp_release_clock(Dsp *dsp)
{
    if (dsp->clock_held && !dsp->sound_config.stepped)
        clock_hold_memory(dsp->clock, &dsp->sound_config);
    if (dsp->clock_held)
        clock_resume(dsp->clock, &dsp->sound_config);
    dsp->clock_held = false;
}

static void close_handle(void *handle)
{
    if (((uv_handle_t *)handle)->loop)
        uv_close(handle, NULL);
}

void dsp_close(Dsp *dsp)
{
    if (!dsp->loop)
        return;
    errand_close(&dsp->card_errand);
    clock_free(dsp->clock);
    child_free(dsp->child);
    dsp->clock = NULL;
    dsp->child = NULL;
    dsp->state = DSP_DOWN;
    close_handle(&dsp->timer);
    close_handle(&dsp->card_timer);
    close_handle(&dsp->event_poll);
    close_handle(&dsp->clock_news);
    drafts_free(dsp->manager, &dsp->restoring);
    free(dsp->pending.items);
    if (dsp->board)
        munmap(dsp->board, sizeof(Board));
    dsp->board = NULL;
    close(dsp->board_file);
    close(dsp->event_file);
}
