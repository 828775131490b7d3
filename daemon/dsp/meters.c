#include "meters.h"

#include "clock/clock.h"
#include "manager/gpb.h"
#include "manager/learn.h"
#include "manager/model/parts.h"
#include "manager/run.h"

/* The averages reach back about this many frames. */
enum {
    AVERAGED_FRAMES = 4 * CLOCK_WINDOW_FRAMES
};

static void average_load(Dsp *dsp, uint64_t frames)
{
    Load *load = &dsp->load;
    double weight = load->frames == 0 ? 1 : fmin(1, (double)frames / AVERAGED_FRAMES);
    for (ListIndex list = 0; list < LIST_COUNT; list++) {
        uint64_t busy_ns = METER_GET(dsp->shared->lists[list].busy_ns);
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
    dsp->load.thread_ns = watchdog_thread_time(&dsp->lane->watchdog);
    return saturate((uint64_t)(dsp->load.thread_ns - before_ns) / frames);
}

static uint32_t larger(uint32_t a, uint64_t b)
{
    return a > b ? a : saturate(b);
}

/* As with estimates, the shard that is costliest for its width stands for the module. */
static Measurement take_measurement(Pool *pool, const Module *module, const uint32_t *credible_ns)
{
    Measurement whole = {0};
    EACH_SHARD (shard, &module->instance) {
        ModuleMeter *meter = &pool->dsps[shard->dsp].shared->modules[module->instance.slot];
        uint64_t most_ns = credible_ns[shard->dsp] + gpb_module_estimate_ns(module);
        uint64_t peak_ns = atomic_exchange(&meter->timing.peak_ns, 0);
        uint64_t last_ns = METER_GET(meter->timing.last_ns);
        uint64_t marked_ns = atomic_exchange(&meter->marked_ns, 0);
        peak_ns = peak_ns < most_ns ? peak_ns : most_ns;
        last_ns = last_ns < most_ns ? last_ns : most_ns;
        whole = (Measurement){larger(whole.peak_ns, peak_ns * module->channels / shard->count),
                              larger(whole.ordinary_ns, last_ns * module->channels / shard->count),
                              larger(whole.marked_ns, marked_ns * module->channels / shard->count)};
    }
    return whole;
}

static uint64_t frames_unread(const Dsp *dsp)
{
    return METER_GET(dsp->shared->frame) - dsp->load.frames;
}

void pool_learn_costs(Pool *pool)
{
    Manager *manager = pool->manager;
    uint32_t credible_ns[MAX_DSPS] = {0};
    DspSet running = 0;
    EACH_DSP (dsp, pool) {
        uint64_t frames = frames_unread(dsp);
        if (dsp->state != DSP_UP || frames == 0)
            continue;
        credible_ns[dsp->index] = take_credible_ns(dsp, frames);
        running |= dsp_set_of(dsp->index);
    }
    LIST_EACH (Task, task, &manager->tasks[kdspRealTimeList], link)
        EACH_MODULE (module, task)
            if (!(instance_dsps(&module->instance) & ~running))
                learn_module(manager, module, take_measurement(pool, module, credible_ns));
    EACH_DSP (dsp, pool)
        if (running & dsp_set_of(dsp->index))
            learn_window(manager, dsp->index, credible_ns[dsp->index],
                         METER_GET(dsp->lane->overhead_ns));
}

void pool_average_loads(Pool *pool)
{
    EACH_DSP (dsp, pool) {
        uint64_t frames = frames_unread(dsp);
        if (frames > 0)
            average_load(dsp, frames);
    }
}

/* Its parts' slots may have been other tasks'. */
static void prepare_meters(Pool *pool, const Task *task)
{
    EACH_PART (part, task)
        if (part_take_meter(part))
            memset(&pool->dsps[part->dsp].shared->tasks[part->slot], 0, sizeof(TaskMeter));
    EACH_MODULE (module, task)
        EACH_SHARD (shard, &module->instance)
            METER_SET(pool->dsps[shard->dsp].shared->modules[module->instance.slot].expected_ns,
                      saturate(shard_share(module, shard, gpb_module_cost_ns(module))));
}

static void publish_budgets(Dsp *dsp)
{
    const Manager *manager = dsp->manager;
    Watchdog *watchdog = &dsp->lane->watchdog;
    uint64_t latest_ns = gpb_capacity_ns(manager, dsp->index);
    uint64_t earliest_ns = latest_ns;
    for (const Link *link = manager->tasks[kdspRealTimeList].last; link; link = link->previous) {
        const Task *task = LIST_MEMBER(link, Task, link);
        for (size_t i = task->placement.parts.count; i-- > 0;) {
            const Part *part = &task->placement.parts.items[i];
            if (part->dsp != dsp->index)
                continue;
            METER_SET(watchdog->budgets[part->slot].own_ns, saturate(part->reserved_ns));
            METER_SET(watchdog->budgets[part->slot].latest_ns, saturate(latest_ns));
            /* What an inactive task has reserved can be borrowed. */
            if (!task->standard && task_is_on(task)) {
                earliest_ns = latest_ns;
                latest_ns -= part->reserved_ns < latest_ns ? part->reserved_ns : latest_ns;
            }
        }
    }
    METER_SET(watchdog->first_latest_ns, saturate(earliest_ns));
}

void pool_publish_budgets(Pool *pool)
{
    EACH_DSP (dsp, pool)
        publish_budgets(dsp);
    for (DSPTaskList list = kdspRealTimeList; list <= kdspTimeshareList; list++)
        LIST_EACH (Task, task, &pool->manager->tasks[list], link)
            prepare_meters(pool, task);
}
