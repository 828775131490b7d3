/* Times fir or convolver by itself, with a response of noise. Times are in ns.
 *
 *     convolution-cost MODE MODULE CHANNELS FRAME TAPS
 *
 *     busy    for a sample of one channel: with sound, and in the silence that follows it
 *     cycle   for a frame: the mean, and the costliest frame of the cycle
 *     paced   for frames 5 ms apart while responses change: the median, the 99th centile, the GPB
 */
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#if defined(__x86_64__)
#include <xmmintrin.h>
#endif

#include "clock.h"
#include "support/reference.h"

enum {
    CYCLE = 8192, /* the convolver's largest block */
    TRIES = 15,
    BUSY_TRIES = 100,
    PACED_FRAMES = 300,
};

typedef struct Subject {
    Rig *rig;
    size_t frame, count;
    double *taps;
} Subject;

/* As the engine does. */
static void flush_denormals(void)
{
#if defined(__x86_64__)
    _mm_setcsr(_mm_getcsr() | 0x8040);
#elif defined(__aarch64__)
    uint64_t control;
    __asm__ volatile("mrs %0, fpcr" : "=r"(control));
    __asm__ volatile("msr fpcr, %0" : : "r"(control | 1 << 24));
#endif
}

static bool change_response(const Subject *subject)
{
    for (size_t i = 0; i < subject->count; i++)
        subject->taps[i] = random_between(-0.01, 0.01);
    rig_set_list(subject->rig, "taps", subject->taps, subject->count);
    return rig_design(subject->rig);
}

static double frames_ns(const Subject *subject, size_t frames)
{
    double start = clock_ns(CLOCK_MONOTONIC);
    for (size_t i = 0; i < frames; i++)
        rig_run(subject->rig);
    return clock_ns(CLOCK_MONOTONIC) - start;
}

/* The output has a buffer of its own, so this stays the input of every frame. */
static void feed(const Subject *subject, Signal (*make)(size_t channels, size_t length))
{
    Signal input = make(subject->rig->setup.channels, subject->frame);
    rig_process(subject->rig, input, 0, input.length);
    signal_free(input);
}

static int compare(const void *a, const void *b)
{
    return (*(const double *)a > *(const double *)b) - (*(const double *)a < *(const double *)b);
}

static double centile(double *values, size_t count, size_t which)
{
    qsort(values, count, sizeof *values, compare);
    return values[count * which / 100];
}

/* Each try covers the response's dying away, and as long again. */
static void report_busy(const Subject *subject)
{
    size_t frames = (2 * subject->count + 4 * CYCLE) / subject->frame;
    double sound = INFINITY;
    double silence = INFINITY;
    for (size_t i = 0; i < BUSY_TRIES; i++) {
        feed(subject, signal_noise);
        sound = fmin(sound, frames_ns(subject, frames));
        feed(subject, signal_silence);
        silence = fmin(silence, frames_ns(subject, frames));
    }
    double samples = (double)(frames * subject->frame * subject->rig->setup.channels);
    printf("%.3f %.3f\n", sound / samples, silence / samples);
}

/* A frame's cost is its median over several cycles, which leaves out interrupts. */
static void report_cycle(const Subject *subject)
{
    static double costs[CYCLE][TRIES];
    size_t frames = 1;
    while (frames * subject->frame % CYCLE != 0)
        frames++;
    double reading[TRIES];
    for (size_t t = 0; t < TRIES; t++) {
        reading[t] = frames_ns(subject, 0);
        for (size_t f = 0; f < frames; f++)
            costs[f][t] = frames_ns(subject, 1);
    }
    double total = 0;
    double worst = 0;
    for (size_t f = 0; f < frames; f++) {
        double cost = centile(costs[f], TRIES, 50) - centile(reading, TRIES, 50);
        total += cost;
        worst = fmax(worst, cost);
    }
    printf("%.0f %.0f\n", total / (double)frames, worst);
}

static void report_paced(const Subject *subject)
{
    double costs[PACED_FRAMES];
    for (size_t i = 0; i < PACED_FRAMES; i++) {
        if (i % 75 == 0)
            change_response(subject);
        nanosleep(&(struct timespec){.tv_nsec = 5000000}, NULL);
        frames_ns(subject, 0); /* the first reading after a sleep is slow */
        costs[i] = frames_ns(subject, 1);
    }
    printf("%.0f %.0f %.0f\n", centile(costs, PACED_FRAMES, 50), centile(costs, PACED_FRAMES, 99),
           subject->rig->setup.gpb_ns);
}

static bool measure(const Subject *subject, const char *mode)
{
    if (*subject->rig->refusal || !subject->taps || !change_response(subject))
        return false;
    flush_denormals();
    feed(subject, signal_noise);
    frames_ns(subject, (subject->count + 2 * CYCLE) / subject->frame);
    if (strcmp(mode, "busy") == 0)
        report_busy(subject);
    else if (strcmp(mode, "cycle") == 0)
        report_cycle(subject);
    else
        report_paced(subject);
    return true;
}

int main(int argc, char **argv)
{
    size_t numbers[3] = {0};
    for (int i = 0; i < 3 && argc == 6; i++)
        numbers[i] = strtoul(argv[3 + i], NULL, 10);
    if (!numbers[0] || !numbers[1] || !numbers[2]) {
        fputs("usage: convolution-cost busy|cycle|paced MODULE CHANNELS FRAME TAPS\n", stderr);
        return 2;
    }
    char path[256];
    snprintf(path, sizeof path, "modules/%s.so", argv[2]);
    Subject subject = {.rig = rig_open(path, (RigShape){numbers[0], numbers[1], false}),
                       .frame = numbers[1],
                       .count = numbers[2],
                       .taps = calloc(numbers[2], sizeof(double))};
    bool measured = measure(&subject, argv[1]);
    if (!measured)
        fprintf(stderr, "convolution-cost: %s\n", subject.rig->refusal);
    rig_close(subject.rig);
    free(subject.taps);
    return measured ? 0 : 1;
}
