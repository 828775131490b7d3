/* The rules of docs/reference/task-file.md, by brute force and one sample at a time. */
#include "sketch.h"

#include "support/test.h"

#include <math.h>

/* ---- Loops ---- */

typedef uint32_t Strands; /* a bit for each */

enum {
    FAR = 99,
    MOST_CYCLES = 4096,
};

/* The fewest wires from each part to each, without those `left_out`. */
typedef struct Hops {
    int from[MOST_PARTS][MOST_PARTS];
} Hops;

typedef struct Cycles {
    Strands items[MOST_CYCLES];
    int count;
} Cycles;

static Hops hops_count(const Sketch *sketch, Strands left_out)
{
    Hops hops;
    for (int a = 0; a < MOST_PARTS; a++)
        for (int b = 0; b < MOST_PARTS; b++)
            hops.from[a][b] = a == b ? 0 : FAR;
    for (int turn = 0; turn < MOST_PARTS; turn++) {
        for (int i = 0; i < sketch->strand_count * MOST_PARTS; i++) {
            const Strand *strand = &sketch->strands[i / MOST_PARTS];
            int *row = hops.from[i % MOST_PARTS];
            if (!(left_out >> (i / MOST_PARTS) & 1) &&
                row[strand->from.part] + 1 < row[strand->to.part])
                row[strand->to.part] = row[strand->from.part] + 1;
        }
    }
    return hops;
}

static bool share_loop(const Hops *hops, int a, int b)
{
    return hops->from[a][b] < FAR && hops->from[b][a] < FAR;
}

static int head_find(const Sketch *sketch, const Hops *hops, int member)
{
    int head = -1;
    for (int i = 0; i < sketch->strand_count; i++) {
        int part = sketch->strands[i].to.part;
        if (!share_loop(hops, part, member) ||
            share_loop(hops, sketch->strands[i].from.part, member))
            continue;
        int lead = head < 0 ? 1 : hops->from[0][head] - hops->from[0][part];
        if (lead > 0 || (lead == 0 && strcmp(sketch->parts[part].id, sketch->parts[head].id) < 0))
            head = part;
    }
    return head < 0 ? member : head;
}

/* Those whose lowest part is `start`. */
static void cycles_find(const Sketch *sketch, int start, int at, uint32_t visited, Strands path,
                        Cycles *cycles)
{
    for (int i = 0; i < sketch->strand_count; i++) {
        int next = sketch->strands[i].to.part;
        if (sketch->strands[i].from.part != at || next < start || visited >> next & 1)
            continue;
        if (next == start) {
            assert_true(cycles->count < MOST_CYCLES);
            cycles->items[cycles->count++] = path | 1U << i;
        } else {
            cycles_find(sketch, start, next, visited | 1U << next, path | 1U << i, cycles);
        }
    }
}

static bool choice_is_right(const Sketch *sketch, const Cycles *cycles, Strands delayed)
{
    for (int i = 0; i < cycles->count; i++)
        if (__builtin_popcount(cycles->items[i] & delayed) != 1)
            return false;
    Hops all = hops_count(sketch, 0);
    Hops prompt = hops_count(sketch, delayed);
    for (int part = 0; part < sketch->part_count; part++)
        if (prompt.from[head_find(sketch, &all, part)][part] == FAR)
            return false;
    return true;
}

bool sketch_find_delays(Sketch *sketch)
{
    Cycles cycles = {.count = 0};
    Strands looped = 0;
    for (int part = 0; part < sketch->part_count; part++)
        cycles_find(sketch, part, part, 0, 0, &cycles);
    for (int i = 0; i < cycles.count; i++)
        looped |= cycles.items[i];
    Strands delayed = looped;
    while (!choice_is_right(sketch, &cycles, delayed)) {
        if (!delayed)
            return false;
        delayed = (delayed - 1) & looped;
    }
    for (int i = 0; i < sketch->strand_count; i++)
        sketch->strands[i].delayed = delayed >> i & 1;
    return true;
}

/* ---- Samples ---- */

enum {
    MOST_SAMPLES = 2048,
};

typedef struct Evaluation {
    const Sketch *sketch;
    const Clip *in;
    int arrival[MOST_PARTS]; /* the latency of each part's input */
    double outputs[MOST_PARTS][MOST_WIDTH][MOST_SAMPLES];
    bool known[MOST_PARTS][MOST_WIDTH][MOST_SAMPLES];
    double peak;
} Evaluation;

static int latency_after(const Evaluation *run, int index)
{
    const Part *part = &run->sketch->parts[index];
    return run->arrival[index] + (part->role == ROLE_LATENCY ? part->amount : 0);
}

static void arrivals_find(Evaluation *run)
{
    for (int i = 0; i < run->sketch->strand_count * MOST_PARTS; i++) {
        const Strand *strand = &run->sketch->strands[i % run->sketch->strand_count];
        int latency = latency_after(run, strand->from.part);
        if (!strand->delayed && latency > run->arrival[strand->to.part])
            run->arrival[strand->to.part] = latency;
    }
}

static double output_at(Evaluation *run, int part, int channel, int time);

static double input_at(Evaluation *run, int part, int channel, int time)
{
    double sum = 0;
    for (int i = 0; i < run->sketch->strand_count; i++) {
        const Strand *strand = &run->sketch->strands[i];
        int offset = channel - strand->to.first;
        if (strand->to.part != part || offset < 0 || offset >= strand->to.count)
            continue;
        int delay = strand->delayed ? run->sketch->frame
                                    : run->arrival[part] - latency_after(run, strand->from.part);
        sum += output_at(run, strand->from.part, strand->from.first + offset % strand->from.count,
                         time - delay);
    }
    return sum;
}

static double output_compute(Evaluation *run, int index, int channel, int time)
{
    const Part *part = &run->sketch->parts[index];
    const Clip *in = run->in;
    switch (part->role) {
    case ROLE_IN:
        return time < (int)in->length ? in->samples[time * part->outputs + channel] : 0;
    case ROLE_TONE:
        return 0.1 * sin(2 * M_PI * part->amount * time / in->rate);
    case ROLE_GAIN:
        return pow(10, part->amount / 20.0) * input_at(run, index, channel, time);
    case ROLE_DELAY:
    case ROLE_LATENCY:
        return input_at(run, index, channel, time - part->amount);
    default:
        return input_at(run, index, channel % part->inputs, time);
    }
}

static double output_at(Evaluation *run, int part, int channel, int time)
{
    if (time < 0)
        return 0;
    assert_true(time < MOST_SAMPLES);
    double *sample = &run->outputs[part][channel][time];
    if (!run->known[part][channel][time])
        *sample = output_compute(run, part, channel, time);
    run->known[part][channel][time] = true;
    run->peak = fmax(run->peak, fabs(*sample));
    return *sample;
}

Clip sketch_evaluate(const Sketch *sketch, const Clip *in, double *peak)
{
    Evaluation *run = calloc(1, sizeof *run);
    if (!run)
        fail_test("out of memory");
    run->sketch = sketch;
    run->in = in;
    arrivals_find(run);
    int last = sketch->part_count - 1;
    Clip out = clip_silence(in->channels, in->length);
    for (size_t i = 0; i < in->length * in->channels; i++)
        out.samples[i] = output_at(run, last, (int)(i % in->channels),
                                   (int)(i / in->channels) + run->arrival[last]);
    *peak = run->peak;
    free(run);
    return out;
}
