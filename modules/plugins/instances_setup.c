/* Opening a plugin's instances, for a module and for a trial. */
#include "instances.h"

#include <math.h>
#include <stdlib.h>
#include <sys/resource.h>
#include <time.h>

static void connect_controls(const Instances *instances, void *handle)
{
    const Plugin *plugin = instances->plugin;
    for (uint32_t i = 0; i < plugin->port_count; i++) {
        PortRole role = plugin->ports[i].role;
        if (role != PORT_AUDIO_IN && role != PORT_AUDIO_OUT)
            plugin->calls->connect(plugin, handle, i,
                                   role == PORT_UNUSED ? NULL : &instances->values[i]);
    }
}

bool instances_open(Instances *instances, DSPSetup *setup, uint32_t copies, const float *controls)
{
    Plugin *plugin = setup->context;
    instances->plugin = plugin;
    instances->values = calloc(plugin->port_count, sizeof *instances->values);
    instances->ramps = calloc(plugin->port_count, sizeof *instances->ramps);
    if (!instances->values || !instances->ramps)
        return DSPRefuse(setup, NULL, "out of memory");
    for (uint32_t i = 0; i < plugin->port_count; i++) {
        instances->values[i] = controls[i];
        ramp_jump(&instances->ramps[i], controls[i]);
    }
    while (instances->copies < copies) {
        void *handle = plugin->calls->open(plugin, setup->rate, setup->scale);
        if (!handle)
            return DSPRefuse(setup, NULL, "the plugin would not start at %g Hz", setup->rate);
        connect_controls(instances, handle);
        plugin->calls->activate(plugin, handle);
        instances->handles[instances->copies++] = handle;
    }
    return true;
}

void instances_close(void *instance)
{
    Instances *instances = instance;
    while (instances->copies > 0)
        instances->plugin->calls->close(instances->plugin, instances->handles[--instances->copies]);
    free(instances->values);
    free(instances->ramps);
}

/* ---- Trials ---- */

enum {
    MOST_FRAMES = 512,
    PATIENCE_NS = 250000000, /* for one pass */
    /* A paced frame starts with cold caches. */
    PACED_FACTOR = 3,
    PACED_NS = 2000,
    MAX_LATENCY = 1 << 24,
};

typedef struct Trial {
    Instances instances;
    PluginAudio audio;
    size_t frame;
    uint32_t seed;
} Trial;

static double clock_ns(clockid_t clock)
{
    struct timespec now;
    clock_gettime(clock, &now);
    return (double)now.tv_sec * 1e9 + (double)now.tv_nsec;
}

static long sleeps_count(void)
{
    struct rusage usage = {0};
    getrusage(RUSAGE_THREAD, &usage);
    return usage.ru_nvcsw;
}

static bool trial_open(Trial *trial, DSPSetup *setup, const float *controls)
{
    const Plugin *plugin = setup->context;
    size_t frame = setup->scale;
    *trial = (Trial){.frame = frame,
                     .audio = {calloc(plugin->counts[PORT_AUDIO_IN] * frame + 1, sizeof(float)),
                               calloc(plugin->counts[PORT_AUDIO_OUT] * frame + 1, sizeof(float)),
                               frame, frame}};
    if (trial->audio.in && trial->audio.out)
        return instances_open(&trial->instances, setup, 1, controls);
    DSPRefuse(setup, NULL, "out of memory");
    return false;
}

static void trial_close(Trial *trial)
{
    instances_close(&trial->instances);
    free(trial->audio.in);
    free(trial->audio.out);
}

/* Returns the nanoseconds that it took. Those that other programs had do not count, unless the
 * plugin went to sleep. */
static double trial_run(Trial *trial, bool gliding)
{
    for (size_t i = 0; i < trial->instances.plugin->counts[PORT_AUDIO_IN] * trial->frame; i++) {
        trial->seed = trial->seed * 1664525 + 1013904223;
        trial->audio.in[i] = (float)trial->seed * 0x1p-32F - 0.5F;
    }
    long sleeps = sleeps_count();
    double used_ns = clock_ns(CLOCK_THREAD_CPUTIME_ID);
    double started_ns = clock_ns(CLOCK_MONOTONIC);
    instances_process(&trial->instances, trial->audio, trial->frame, gliding);
    double passed_ns = clock_ns(CLOCK_MONOTONIC) - started_ns;
    used_ns = clock_ns(CLOCK_THREAD_CPUTIME_ID) - used_ns;
    return sleeps_count() == sleeps ? fmin(used_ns, passed_ns) : passed_ns;
}

/* Lowers each of `costs` to what that frame takes now, and `*count` to the frames that it ran. */
static bool time_frames(DSPSetup *setup, const float *controls, double *costs, size_t *count)
{
    Trial trial;
    bool opened = trial_open(&trial, setup, controls);
    double end_ns = clock_ns(CLOCK_MONOTONIC) + PATIENCE_NS;
    if (opened)
        trial_run(&trial, false);
    size_t done = 0;
    for (; opened && done < *count && (done == 0 || clock_ns(CLOCK_MONOTONIC) < end_ns); done++)
        costs[done] = fmin(costs[done], trial_run(&trial, done % 2));
    *count = done;
    trial_close(&trial);
    return opened;
}

/* A plugin's own peaks fall in the same frames of every pass, and the machine's stalls do not. */
static bool find_cost(DSPSetup *setup, const float *controls, double *ns)
{
    double costs[MOST_FRAMES];
    size_t count = (size_t)fmin(fmax(setup->frame_rate / 2, 4), MOST_FRAMES);
    for (size_t i = 0; i < count; i++)
        costs[i] = INFINITY;
    for (int pass = 0; pass < 3; pass++)
        if (!time_frames(setup, controls, costs, &count))
            return false;

    double worst_ns = 0;
    for (size_t i = 0; i < count; i++)
        worst_ns = fmax(worst_ns, costs[i]);
    /* Learned costs are filed under the estimate, so it comes in half octaves that repeat. */
    *ns = exp2(ceil(2 * log2(worst_ns * PACED_FACTOR + PACED_NS)) / 2);
    return true;
}

static bool find_latency(DSPSetup *setup, const float *controls, uint32_t *latency)
{
    Trial trial;
    bool opened = trial_open(&trial, setup, controls);
    if (opened)
        trial_run(&trial, false);
    for (uint32_t i = 0; opened && i < trial.instances.plugin->port_count; i++)
        if (trial.instances.plugin->ports[i].role == PORT_LATENCY)
            *latency = (uint32_t)lround(fmin(fmax(trial.instances.values[i], 0), MAX_LATENCY));
    trial_close(&trial);
    return opened;
}

bool trial_find(DSPSetup *setup, const float *controls, Findings *findings)
{
    const Plugin *plugin = setup->context;
    return (setup->gpb_given || find_cost(setup, controls, &findings->copy_ns)) &&
           (plugin->counts[PORT_LATENCY] == 0 || find_latency(setup, controls, &findings->latency));
}
