/* What lasts through a DSP's resets: its board, and the way of its events into the event loop. */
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

bool dsp_open(Dsp *dsp, Rack *rack, uint32_t index, Problem *problem)
{
    *dsp = (Dsp){.rack = rack, .manager = rack->manager, .index = index, .board_file = -1};
    dsp->event_poll.data = dsp->timer.data = dsp;
    uv_timer_init(rack->loop, &dsp->timer);
    dsp->event_file = eventfd(0, EFD_CLOEXEC | EFD_NONBLOCK);
    int result = dsp->event_file < 0 ? uv_translate_sys_error(errno)
                                     : uv_poll_init(rack->loop, &dsp->event_poll, dsp->event_file);
    if (result == 0)
        result = uv_poll_start(&dsp->event_poll, UV_READABLE, on_events);
    if (result != 0)
        return problem_set(problem, kdspSystemError, "cannot watch the DSP: %s",
                           uv_strerror(result));
    return open_board(dsp, problem);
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
    if (dsp->board)
        munmap(dsp->board, sizeof(Board));
    dsp->board = NULL;
    close(dsp->board_file);
    close(dsp->event_file);
}
