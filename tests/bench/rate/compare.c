/* Measures `resample` and soxr side by side, in frames of 240. Each line has our figure first.
 *
 *     rate-compare speed FROM TO PPM CHANNELS   ns per output sample per channel, at best
 *     rate-compare paced FROM TO PPM CHANNELS   our median ns of frames 5 ms apart; our GPB
 *     rate-compare noise FROM TO PPM HZ         THD+N of a tone, in dB
 *     rate-compare delay FROM TO PPM HZ         the least and the most delay of each, in ms
 */
#include "contender.h"
#include "modules/rate/phasor.h"

#include <err.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>

enum {
    INPUT_FLOATS = 1 << 18,
    LOOPS = 150,
    LOOP_FRAMES = 200,
    PACED_FRAMES = 51,
    TONE_FRAMES = 100,
};

static Contender *(*const openers[])(const Job *) = {ours_open, soxr_open};

static double clock_ns(void)
{
    struct timespec time;
    clock_gettime(CLOCK_MONOTONIC, &time);
    return 1e9 * (double)time.tv_sec + (double)time.tv_nsec;
}

static double frames_ns(Contender *contender, size_t frames)
{
    double start = clock_ns();
    for (size_t i = 0; i < frames; i++)
        contender->step(contender, NULL);
    return (clock_ns() - start) / (double)frames;
}

/* They take turns, so that both meet the same noise on the machine. */
static void report_speed(const Job *job)
{
    Contender *both[] = {ours_open(job), soxr_open(job)};
    double best[] = {INFINITY, INFINITY};
    for (size_t turn = 0; turn < 2 * LOOPS; turn++)
        best[turn % 2] = fmin(best[turn % 2], frames_ns(both[turn % 2], LOOP_FRAMES));
    for (size_t i = 0; i < 2; i++) {
        printf("%.2f ", best[i] / (double)(FRAME * job->channels));
        both[i]->close(both[i]);
    }
}

static int by_size(const void *a, const void *b)
{
    double difference = *(const double *)a - *(const double *)b;
    return (difference > 0) - (difference < 0);
}

static void report_paced(const Job *job)
{
    Contender *ours = ours_open(job);
    double costs[PACED_FRAMES];
    for (size_t i = 0; i < PACED_FRAMES; i++) {
        nanosleep(&(struct timespec){.tv_nsec = 5000000}, NULL);
        clock_ns(); /* the first reading after a sleep is slow */
        costs[i] = frames_ns(ours, 1);
    }
    qsort(costs, PACED_FRAMES, sizeof *costs, by_size);
    printf("%.0f %.0f", costs[PACED_FRAMES / 2], ours->gpb_ns);
    ours->close(ours);
}

/* Over the second half, long after the tone's start. */
static void report_noise(const Job *job, double hz)
{
    static float out[2 * TONE_FRAMES * FRAME];
    for (size_t i = 0; i < 2; i++) {
        Contender *contender = openers[i](job);
        size_t length = 0;
        for (size_t frame = 0; frame < TONE_FRAMES; frame++)
            length += contender->step(contender, out + 2 * length);
        printf("%.1f ", phasor_noise_db(out + length / 2 * 2, length / 2, hz / job->to));
        contender->close(contender);
    }
}

static void report_delay(const Job *job)
{
    for (size_t i = 0; i < 2; i++) {
        Contender *contender = openers[i](job);
        double least = INFINITY;
        double most = 0;
        for (size_t frame = 0; frame < TONE_FRAMES; frame++) {
            float out[2 * FRAME];
            contender->step(contender, out);
            least = fmin(least, contender->delay);
            most = fmax(most, contender->delay);
        }
        printf("%.2f %.2f ", 1000 * least / job->to, 1000 * most / job->to);
        contender->close(contender);
    }
}

int main(int argc, char **argv)
{
    static float input[INPUT_FLOATS];
    static const char usage[] = "usage: rate-compare speed|paced|noise|delay FROM TO PPM N";
    if (argc != 6)
        errx(2, usage);
    bool timed = strcmp(argv[1], "speed") == 0 || strcmp(argv[1], "paced") == 0;
    double last = strtod(argv[5], NULL);
    Job job = {strtod(argv[2], NULL), strtod(argv[3], NULL), strtod(argv[4], NULL), .input = input};
    if (!(last >= 1 && job.to > 0 && job.from > 0 && job.from <= 8 * job.to) ||
        (timed && last > 64))
        errx(2, "the rate may fall 8 times at most, with 1 to 64 channels");
    job.channels = timed ? (size_t)last : 2;
    job.length = INPUT_FLOATS / job.channels;
    phasor_fill(input, INPUT_FLOATS / 2, (timed ? 997 : last) / job.from);

    if (strcmp(argv[1], "speed") == 0)
        report_speed(&job);
    else if (strcmp(argv[1], "paced") == 0)
        report_paced(&job);
    else if (strcmp(argv[1], "noise") == 0)
        report_noise(&job, last);
    else if (strcmp(argv[1], "delay") == 0)
        report_delay(&job);
    else
        errx(2, usage);
    putchar('\n');
    return 0;
}
