#include "impulse.h"

#include <math.h>
#include <stdlib.h>

/* An impulse is -96 dBFS, or as much more as it takes to stand clear of the task's own sound. */
static const double quietest_impulse = 0x1p-16;
static const double loudest_impulse = 0x1p-3;
static const double clearance = 0x1p16;

static const double negligible = 1e-9; /* of a response's peak */
static const double runaway = 1e15;

/* Runs one block, and appends (output - idle) / scale. */
static Status take_step(Take *take, Analyser *analyser, const Take *idle, double scale)
{
    size_t start = take->length * take->channels;
    Status status = analyser_step(analyser);
    if (status)
        return status;
    take->length += analyser->block;
    take->samples =
        memory_require(reallocarray(take->samples, take->length * take->channels, sizeof(float)));
    for (size_t i = start; i < take->length * take->channels; i++) {
        double own = i < idle->length * idle->channels ? idle->samples[i] : 0;
        double value = (analyser->output[i - start] - own) / scale;
        if (!(fabs(value) < runaway))
            return report_error(STATUS_BAD_INPUT,
                                "the output of %s grows without bound; lower the gain of its loop",
                                analyser->trial->task.name);
        take->samples[i] = (float)value;
        take->peak = fmax(take->peak, fabs(value));
        if (fabs(value) > take->peak * negligible)
            take->ring = i / take->channels + 1;
    }
    return STATUS_DONE;
}

Status take_silence(Take *idle, Analyser *analyser)
{
    const Take nothing = {0};
    *idle = (Take){.channels = analyser->outputs};
    Status status = analyser_restart(analyser);
    while (!status && idle->length < analyser->patience)
        status = take_step(idle, analyser, &nothing, 1);
    return status;
}

bool take_is_noisy(const Take *idle)
{
    return idle->peak * clearance > quietest_impulse;
}

/* The task's own sound never dies away, and can be taken off only as far as it is known. */
static bool response_is_over(const Take *response, const Analyser *analyser, const Take *idle)
{
    if (idle->peak > quietest_impulse * negligible)
        return response->length >= idle->length;
    return response->length >= response->ring + analyser->patience;
}

Status take_impulse(Take *response, Analyser *analyser, const Take *idle, uint32_t opposed)
{
    double height = fmin(fmax(idle->peak * clearance, quietest_impulse), loudest_impulse);
    *response = (Take){.channels = analyser->outputs};
    Status status = analyser_restart(analyser);
    while (!status && !response_is_over(response, analyser, idle) &&
           response->length < analyser->longest) {
        analyser_put(analyser, 0, response->length == 0 ? height : 0, opposed);
        status = take_step(response, analyser, idle, height);
    }
    response->cut =
        response->length >= analyser->longest &&
        (analyser->patience == analyser->longest || response->ring > analyser->longest / 4 * 3);
    return status;
}

void take_warn_if_cut(const Take *response, const Analyser *analyser)
{
    if (response->cut)
        report_warning("%s still rings after %.0f s, where the measurement ends, so its "
                       "resonances may be higher than they appear",
                       analyser->trial->task.name, (double)response->length / analyser->rate);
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
