#include "node.h"

#include <inttypes.h>
#include <signal.h>
#include <stddef.h>

static sigset_t orders;

void node_block_signals(void)
{
    sigemptyset(&orders);
    sigaddset(&orders, SIGUSR1);
    sigaddset(&orders, SIGUSR2);
    sigaddset(&orders, SIGTERM);
    sigprocmask(SIG_BLOCK, &orders, NULL);
}

static uint64_t count_frames(void)
{
    uint64_t before = node_frames();
    trial_sleep_ns((int64_t)WINDOW_FRAMES * FRAME_NS);
    return node_frames() - before;
}

void node_serve(void)
{
    trial_reply("ready");
    for (int order = 0; sigwait(&orders, &order) == 0 && order != SIGTERM;) {
        if (order == SIGUSR1)
            trial_reply("%" PRIu64, count_frames());
        else
            node_start_fault();
    }
}
