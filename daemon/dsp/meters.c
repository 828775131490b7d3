#include "dsp.h"

#include "manager/gpb.h"
#include "manager/learn.h"

/* The averages reach back about this many frames. */
enum {
    AVERAGED_FRAMES = 4 * CLOCK_WINDOW_FRAMES
};

static void average_load(Dsp *dsp, uint64_t frames)
{
    Load *load = &dsp->load;
    double weight = load->frames == 0 ? 1 : fmin(1, (double)frames / AVERAGED_FRAMES);
    for (ListIndex list = 0; list < LIST_COUNT; list++) {
        uint64_t busy_ns = METER_GET(dsp->board->lists[list].busy_ns);
        /* The count starts again at a reset. */
        uint64_t spent_ns = busy_ns >= load->busy_ns[list] ? busy_ns - load->busy_ns[list] : 0;
        load->used_ns[list] += weight * ((double)spent_ns / (double)frames - load->used_ns[list]);
        load->busy_ns[list] = busy_ns;
    }
    load->frames += frames;
}

static uint32_t saturate(uint64_t ns)
{
    return ns < UINT32_MAX ? (uint32_t)ns : UINT32_MAX;
}

/* At ordinary priority other programs stretch frames at will. There, no peak is believed beyond the
 * mean of the thread's own time. */
static uint32_t take_credible_ns(Dsp *dsp, uint64_t frames)
{
    if (dsp->priority.granted)
        return UINT32_MAX;
    int64_t before_ns = dsp->load.thread_ns;
    dsp->load.thread_ns = watchdog_thread_time(clock_watchdog(dsp->clock, 0));
    return saturate((uint64_t)(dsp->load.thread_ns - before_ns) / frames);
}

static Measurement take_measurement(ModuleMeter *meter, uint64_t most_ns)
{
    uint32_t peak_ns = atomic_exchange(&meter->timing.peak_ns, 0);
    uint32_t last_ns = METER_GET(meter->timing.last_ns);
    return (Measurement){peak_ns < most_ns ? peak_ns : (uint32_t)most_ns,
                         last_ns < most_ns ? last_ns : (uint32_t)most_ns,
                         atomic_exchange(&meter->marked_ns, 0)};
}

static void learn(Dsp *dsp, uint64_t frames)
{
    Manager *manager = dsp->manager;
    uint64_t credible_ns = take_credible_ns(dsp, frames);
    CHAIN_EACH (Task, task, &manager->tasks[kdspRealTimeList], link) {
        for (size_t i = 0; i < task->modules.count; i++) {
            Module *module = task->modules.items[i];
            ModuleMeter *meter = &dsp->board->modules[module->instance.slot];
            uint64_t most_ns = credible_ns + gpb_module_estimate_ns(module);
            learn_module(manager, module, take_measurement(meter, most_ns));
        }
    }
    learn_window(manager, credible_ns, clock_overhead_ns(dsp->clock, 0));
    dsp_sync(dsp);
    preferences_file_update(&dsp->preferences_file, dsp->loop, &manager->preferences);
}

void dsp_read_meters(Dsp *dsp)
{
    uint64_t frames = METER_GET(dsp->board->frame) - dsp->load.frames;
    if (frames == 0)
        return;
    /* Stepped frames run with warm caches, and cost too little to admit anything by. */
    if (!dsp->sound_config.stepped && dsp->state == DSP_UP)
        learn(dsp, frames);
    average_load(dsp, frames);
}

static void publish_expectations(Board *board, const Task *task)
{
    for (size_t i = 0; i < task->modules.count; i++) {
        const Module *module = task->modules.items[i];
        METER_SET(board->modules[module->instance.slot].expected_ns,
                  saturate(gpb_module_cost_ns(module)));
    }
}

void dsp_publish_budgets(Dsp *dsp)
{
    const Manager *manager = dsp->manager;
    Watchdog *watchdog = clock_watchdog(dsp->clock, 0);
    uint64_t latest_ns = gpb_capacity_ns(manager);
    uint64_t earliest_ns = latest_ns;
    for (const Link *link = manager->tasks[kdspRealTimeList].last; link; link = link->previous) {
        const Task *task = CHAIN_MEMBER(link, Task, link);
        METER_SET(watchdog->budgets[task->slot].own_ns, saturate(task->reserved_ns));
        METER_SET(watchdog->budgets[task->slot].latest_ns, saturate(latest_ns));
        publish_expectations(dsp->board, task);
        /* What an inactive task has reserved can be borrowed. */
        if (!task->standard && (task->active || task->active_later)) {
            earliest_ns = latest_ns;
            latest_ns -= task->reserved_ns < latest_ns ? task->reserved_ns : latest_ns;
        }
    }
    METER_SET(watchdog->first_latest_ns, saturate(earliest_ns));
    CHAIN_EACH (Task, task, &manager->tasks[kdspTimeshareList], link)
        publish_expectations(dsp->board, task);
}
