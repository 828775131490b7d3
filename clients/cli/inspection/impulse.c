#include "impulse.h"

#include <math.h>
#include <stdlib.h>

/* An impulse is -96 dBFS, or as much more as it takes to stand clear of the task's own sound. */
static const double quietest_impulse = 0x1p-16;
static const double loudest_impulse = 0x1p-3;
static const double clearance = 0x1p16;

static const double negligible = 1e-9; /* of a response's peak */
static const double runaway = 1e15;

static Status take_extend(Take *take, const Bench *bench)
{
    size_t count = (take->length + bench->block) * take->channels;
    float *samples = reallocarray(take->samples, count, sizeof *samples);
    if (!samples)
        return report_error(STATUS_FAILED, "out of memory");
    take->samples = samples;
    take->length += bench->block;
    return STATUS_DONE;
}

/* Runs one block, and appends (output - idle) / scale. */
static Status take_step(Take *take, Bench *bench, const Take *idle, double scale)
{
    size_t start = take->length * take->channels;
    Status status = bench_step(bench);
    if (!status)
        status = take_extend(take, bench);
    for (size_t i = start; !status && i < take->length * take->channels; i++) {
        double own = i < idle->length * idle->channels ? idle->samples[i] : 0;
        double value = (bench->output[i - start] - own) / scale;
        if (!(fabs(value) < runaway))
            return report_error(STATUS_BAD_INPUT,
                                "the output of %s grows without bound; lower the gain of its loop",
                                bench->rig->task.name);
        take->samples[i] = (float)value;
        take->peak = fmax(take->peak, fabs(value));
        if (fabs(value) > take->peak * negligible)
            take->ring = i / take->channels + 1;
    }
    return status;
}

Status take_silence(Take *idle, Bench *bench)
{
    const Take nothing = {0};
    *idle = (Take){.channels = bench->outputs};
    Status status = bench_restart(bench);
    while (!status && idle->length < bench->patience)
        status = take_step(idle, bench, &nothing, 1);
    return status;
}

bool take_is_noisy(const Take *idle)
{
    return idle->peak * clearance > quietest_impulse;
}

/* The task's own sound never dies away, and can be taken off only as far as it is known. */
static bool response_is_over(const Take *response, const Bench *bench, const Take *idle)
{
    if (idle->peak > quietest_impulse * negligible)
        return response->length >= idle->length;
    return response->length >= response->ring + bench->patience;
}

Status take_impulse(Take *response, Bench *bench, const Take *idle, uint32_t opposed)
{
    double height = fmin(fmax(idle->peak * clearance, quietest_impulse), loudest_impulse);
    *response = (Take){.channels = bench->outputs};
    Status status = bench_restart(bench);
    while (!status && !response_is_over(response, bench, idle) &&
           response->length < bench->longest) {
        bench_put(bench, 0, response->length == 0 ? height : 0, opposed);
        status = take_step(response, bench, idle, height);
    }
    response->cut = response->length >= bench->longest &&
                    (bench->patience == bench->longest || response->ring > bench->longest / 4 * 3);
    return status;
}

void take_warn_if_cut(const Take *response, const Bench *bench)
{
    if (response->cut)
        report_warning("%s still rings after %.0f s, where the measurement ends, so its "
                       "resonances may be higher than they appear",
                       bench->rig->task.name, (double)response->length / bench->rate);
}

bool take_channel_is_silent(const Take *take, uint32_t channel)
{
    for (size_t i = 0; i < take->length; i++)
        if (take->samples[i * take->channels + channel] != 0)
            return false;
    return true;
}

static bool channels_are_equal(const Take *take, uint32_t a, uint32_t b)
{
    for (size_t i = 0; i < take->length * take->channels; i += take->channels)
        if (take->samples[i + a] != take->samples[i + b])
            return false;
    return true;
}

uint32_t take_first_twin(const Take *take, uint32_t channel)
{
    uint32_t twin = 0;
    while (twin < channel && !channels_are_equal(take, twin, channel))
        twin++;
    return twin;
}
