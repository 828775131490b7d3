/* Runs the modules in real time, on noise and then on the silence after it. Replies with a line for
 * each: its name, and in nanoseconds its estimate, the peak that rtmd learned, and the median frame
 * of the costliest second of sound and of silence. */
#include "scene.h"

#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum {
    LOOKS = 25,   /* in a second */
    SECONDS = 10, /* of sound, and of silence */
    LONG_TAPS = 65536,
};

typedef struct Subject {
    const char *use, *values;
    const char *before, *before_values; /* a module that makes its kind of input */
    uint32_t taps, channels;
    double rate;
    DSPModule *source, *module;
    DSPCost cost;
    uint64_t looks[LOOKS], sound_ns, silence_ns;
} Subject;

static Subject subjects[] = {
    {.use = "compressor"},
    {.use = "convert", .before = "convert_out"},
    {.use = "convolver", .taps = LONG_TAPS},
    {.use = "crossover", .values = "{\"freqs\": [200, 2000]}"},
    {.use = "delay", .values = "{\"samples\": 100.5}"},
    {.use = "dither", .values = "{\"shaping\": \"second_order\"}"},
    {.use = "dtmf_decode"},
    {.use = "eq",
     .values = "{\"bands\": [{\"freq\": 100, \"db\": 6}, {\"freq\": 5000, \"db\": 6}]}"},
    {.use = "fir", .taps = 256},
    {.use = "g722_decode", .before = "g722_encode", .channels = 1, .rate = 16000},
    {.use = "gate"},
    {.use = "graphic_eq", .values = "{\"points\": [{\"freq\": 100, \"db\": 6}, {\"freq\": 1000}]}"},
    {.use = "limiter", .values = "{\"ceiling_db\": -20}"},
    {.use = "loudness", .values = "{\"volume_db\": -30}"},
    {.use = "meter", .values = "{\"messages\": false}"},
    {.use = "mixer", .values = "{\"outputs\": 1}"},
    {.use = "resample",
     .values = "{\"from\": 44100}",
     .before = "resample_to",
     .before_values = "{\"to\": 44100}"},
    {.use = "spectrum"},
};

#define EACH_SUBJECT(S) for (Subject * (S) = subjects; (S) < subjects + COUNT(subjects); (S)++)

static const char *taps_values(uint32_t count)
{
    static char values[LONG_TAPS * 8 + 32];
    char *end = values + sprintf(values, "{\"taps\": [");
    for (uint32_t i = 0; i < count; i++)
        end += sprintf(end, "%s%de-5", i ? "," : "", (int)(i * 7919 % 199) - 99);
    sprintf(end, "]}");
    return values;
}

static DSPModule *append(DSPTask *task, DSPModule *last, const char *use, const char *values,
                         const Subject *subject)
{
    DSPModuleOptions options = {DSP_SIZED(DSPModuleOptions), .parameters = values,
                                .channels = subject->channels, .rate = subject->rate};
    DSPModule *module = NULL;
    MUST(DSPLoadModule(task, use, &options, &module));
    if (last)
        MUST(DSPConnectSections(scene_section(last, "out"), scene_section(module, "in"),
                                kdspDirectConnection));
    return module;
}

static void start(DSPDevice *device, Subject *subject)
{
    DSPTask *task = NULL;
    MUST(DSPNewTask(device, subject->use, &task));
    DSPModule *last = append(task, NULL, "noise", "{\"db\": -10}", subject);
    last = subject->source = append(task, last, "gain", NULL, subject);
    if (subject->before)
        last = append(task, last, subject->before, subject->before_values, subject);
    subject->module = append(task, last, subject->use,
                             subject->taps ? taps_values(subject->taps) : subject->values, subject);
    scene_start(task, kdspOutputPoint);
}

static DSPCost cost_of(const Subject *subject)
{
    DSPModuleInfo info = {DSP_SIZED(DSPModuleInfo)};
    MUST(DSPGetModuleInfo(subject->module, &info));
    return info.cost;
}

static int compare_costs(const void *a, const void *b)
{
    return (*(const uint64_t *)a > *(const uint64_t *)b) -
           (*(const uint64_t *)a < *(const uint64_t *)b);
}

/* Leaves each subject's looks in order. */
static void watch_one_second(void)
{
    for (size_t i = 0; i < LOOKS; i++) {
        trial_sleep_ns((int64_t)FRAME_NS * FRAMES_PER_SECOND / LOOKS);
        EACH_SUBJECT (subject)
            subject->looks[i] = cost_of(subject).last_ns;
    }
    EACH_SUBJECT (subject)
        qsort(subject->looks, LOOKS, sizeof *subject->looks, compare_costs);
}

int main(void)
{
    DSPDevice *device = scene_join();
    EACH_SUBJECT (subject)
        start(device, subject);
    for (int second = 0; second < 2 * SECONDS; second++) {
        bool silent = second >= SECONDS;
        EACH_SUBJECT (subject) {
            if (second == SECONDS) {
                subject->cost = cost_of(subject);
                MUST(DSPSetParameter(subject->source, "mute", true));
            }
        }
        watch_one_second();
        EACH_SUBJECT (subject) {
            uint64_t *worst_ns = silent ? &subject->silence_ns : &subject->sound_ns;
            if (subject->looks[LOOKS / 2] > *worst_ns)
                *worst_ns = subject->looks[LOOKS / 2];
        }
    }
    EACH_SUBJECT (subject)
        printf("%s %" PRIu64 " %" PRIu64 " %" PRIu64 " %" PRIu64 "\n", subject->use,
               subject->cost.estimate_ns, subject->cost.actual_ns, subject->sound_ns,
               subject->silence_ns);
    DSPCloseCPUDevice(device);
    return 0;
}
