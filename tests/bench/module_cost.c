/* Times a module by itself, with no engine around it.
 *
 *     module-cost busy  MODULE CHANNELS FRAME [BANDS]   ns per frame, the best of many tight loops
 *     module-cost paced MODULE CHANNELS FRAME [BANDS]   the median ns of frames 5 ms apart, steady
 *                                                       and just after a change; the declared GPB
 */
#include "eq/entry.h"
#include "support/reference.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>

enum {
    MAX_BANDS = 128,
    BUSY_LOOPS = 400,
    BUSY_SAMPLES = 24000,
    PACED_FRAMES = 51,
};

typedef struct Subject {
    Rig *rig;
    Entry bands[MAX_BANDS];
    size_t count;
    bool louder;
} Subject;

static double now_ns(void)
{
    struct timespec now;
    clock_gettime(CLOCK_MONOTONIC, &now);
    return (double)now.tv_sec * 1e9 + (double)now.tv_nsec;
}

/* Each call gives settings that differ from the last. */
static void change(Subject *subject)
{
    const DSPParameterDescriptor *parameters = subject->rig->module->parameters;
    subject->louder = !subject->louder;
    double db = subject->louder ? -3 : -6;
    for (size_t k = 0; k < subject->count; k++) {
        double freq = 20 * pow(1000, (double)k / (double)subject->count);
        subject->bands[k] =
            (Entry){.type = BAND_PEAK, .freq = freq, .q = 1.4, .db = k % 2 ? db : -db};
    }
    if (parameters && parameters->type == kdspListParameter)
        rig_set_list(subject->rig, "bands", subject->bands, subject->count);
    else if (parameters)
        rig_set(subject->rig, "db", db);
    rig_design(subject->rig);
}

static void report_busy(Subject *subject)
{
    size_t frames = BUSY_SAMPLES / subject->rig->setup.scale;
    double best = INFINITY;
    for (size_t loop = 0; loop < BUSY_LOOPS; loop++) {
        double start = now_ns();
        for (size_t i = 0; i < frames; i++)
            rig_run(subject->rig);
        best = fmin(best, (now_ns() - start) / (double)frames);
    }
    printf("%.1f\n", best);
}

static int compare(const void *a, const void *b)
{
    return (*(const double *)a > *(const double *)b) - (*(const double *)a < *(const double *)b);
}

static double paced_ns(Subject *subject, bool changing)
{
    double costs[PACED_FRAMES];
    for (size_t i = 0; i < PACED_FRAMES; i++) {
        subject->rig->frame.restart = true; /* ends the last fade */
        rig_run(subject->rig);
        if (changing)
            change(subject);
        nanosleep(&(struct timespec){.tv_nsec = 5000000}, NULL);
        now_ns(); /* the first reading after a sleep is slow */
        double start = now_ns();
        rig_run(subject->rig);
        costs[i] = now_ns() - start;
    }
    qsort(costs, PACED_FRAMES, sizeof *costs, compare);
    return costs[PACED_FRAMES / 2];
}

static void report_paced(Subject *subject)
{
    double steady = paced_ns(subject, false);
    double changing = paced_ns(subject, true);
    printf("%.0f %.0f %.0f\n", steady, changing, subject->rig->setup.gpb_ns);
}

static bool parse(const char *text, size_t low, size_t high, size_t *number)
{
    char *end = NULL;
    *number = strtoul(text, &end, 10);
    return end != text && !*end && *number >= low && *number <= high;
}

int main(int argc, char **argv)
{
    Subject subject = {0};
    RigShape shape = {0};
    if (argc < 5 || (strcmp(argv[1], "busy") != 0 && strcmp(argv[1], "paced") != 0) ||
        !parse(argv[3], 1, kdspMaxChannels, &shape.channels) ||
        !parse(argv[4], 1, kdspMaxFrame, &shape.frame) ||
        (argc > 5 && !parse(argv[5], 0, MAX_BANDS, &subject.count))) {
        (void)fputs("usage: module-cost busy|paced MODULE CHANNELS FRAME [BANDS]\n", stderr);
        return 2;
    }

    char path[256];
    (void)snprintf(path, sizeof path, "modules/%s.so", argv[2]);
    subject.rig = rig_open(path, shape);
    if (*subject.rig->refusal) {
        (void)fprintf(stderr, "module-cost: %s\n", subject.rig->refusal);
        rig_close(subject.rig);
        return 1;
    }

    /* The output has a buffer of its own, so this noise stays the input of every frame. */
    Signal noise = signal_noise(shape.channels, shape.frame);
    change(&subject);
    rig_process(subject.rig, noise, 0, noise.length);
    if (strcmp(argv[1], "busy") == 0)
        report_busy(&subject);
    else
        report_paced(&subject);
    signal_free(noise);
    rig_close(subject.rig);
    return 0;
}
