#include "response_rate.h"

#include <stdlib.h>

#include <signal/kernels/kaiser.h>

enum {
    HALF_WIDTH = 64, /* in samples of the lower rate: flat to 94% of its band */
    PHASES = 1024,
    TABLE_LENGTH = HALF_WIDTH * PHASES + 2,
    ATTENUATION_DB = 120,
    MAX_RATIO = 64,
    /* What can be converted well within the time that a hook is given. */
    MAX_SAMPLES = 8 << 20,
};

_Static_assert(2 * HALF_WIDTH * MAX_RATIO + 2 <= RESPONSE_MAX_RINGING, "the ringing must fit");

/* A rate that was printed as a rounded sample interval still counts as the same. */
static bool is_same_rate(double a, double b)
{
    return fabs(a / b - 1) < 2e-5;
}

bool response_check_size(DSPSetup *setup, const Response *response, const char *parameter,
                         ResponseLimit limit)
{
    bool same = is_same_rate(response->rate, setup->rate);
    double ratio = same ? 1 : setup->rate / response->rate;
    double length = (double)response->length;
    if (ratio > MAX_RATIO || ratio * MAX_RATIO < 1)
        return DSPRefuse(setup, parameter, "its rate of %.0f Hz is too far from %.0f Hz to convert",
                         response->rate, setup->rate);
    if (floor(length * ratio) > (double)limit.taps)
        return DSPRefuse(setup, parameter, "it has %.0f taps at %.0f Hz, and the most is %zu; %s",
                         length * ratio, setup->rate, limit.taps, limit.remedy);
    if (!same && length * fmax(ratio, 1) * (double)response->paths > MAX_SAMPLES)
        return DSPRefuse(setup, parameter,
                         "it is too large to resample here; convert it to %.0f Hz", setup->rate);
    return true;
}

typedef struct Sinc {
    float table[TABLE_LENGTH];
    double bandwidth; /* as a share of the source's */
    double reach;     /* each way, in samples of the source */
    double gain;
    double weights[2 * HALF_WIDTH * MAX_RATIO + 1];
} Sinc;

static void sinc_init(Sinc *sinc, double ratio)
{
    for (size_t i = 0; i < TABLE_LENGTH; i++)
        sinc->table[i] =
            (float)kaiser_sinc((double)i / PHASES, 1, HALF_WIDTH, kaiser_beta(ATTENUATION_DB));
    sinc->bandwidth = fmin(ratio, 1);
    sinc->reach = HALF_WIDTH / sinc->bandwidth;
    /* More taps to the second must each be smaller. */
    sinc->gain = sinc->bandwidth / ratio;
}

static double sinc_at(const Sinc *sinc, double distance)
{
    double place = fabs(distance) * sinc->bandwidth * PHASES;
    int below = (int)place;
    return sinc->table[below] + (place - below) * (sinc->table[below + 1] - sinc->table[below]);
}

/* Makes tap `index` of every path of `to`, from what `from` holds around `centre`. */
static void interpolate(Response *to, size_t index, const Response *from, double centre, Sinc *sinc)
{
    double first = fmax(ceil(centre - sinc->reach), 0);
    double last = fmin(floor(centre + sinc->reach), (double)from->length - 1);
    if (last < first)
        return;
    int count = (int)(last - first) + 1;
    for (int k = 0; k < count; k++)
        sinc->weights[k] = sinc_at(sinc, first + k - centre);
    for (size_t path = 0; path < from->paths; path++) {
        const float *taps = from->taps + path * from->length + (size_t)first;
        double sum = 0;
        for (int k = 0; k < count; k++)
            sum += sinc->weights[k] * taps[k];
        to->taps[path * to->length + index] = (float)(sum * sinc->gain);
    }
}

bool response_resample(Response *response, double rate)
{
    if (is_same_rate(response->rate, rate))
        return true;
    double ratio = rate / response->rate;
    Response result = {.paths = response->paths, .rate = rate};
    result.latency = (size_t)ceil(HALF_WIDTH * fmax(ratio, 1));
    result.length = (size_t)((double)(response->length - 1) * ratio) + 1 + 2 * result.latency;
    result.taps = calloc(result.paths * result.length, sizeof *result.taps);
    Sinc *sinc = result.taps ? calloc(1, sizeof *sinc) : NULL;
    if (!sinc) {
        free(result.taps);
        return false;
    }
    sinc_init(sinc, ratio);
    for (size_t i = 0; i < result.length; i++)
        interpolate(&result, i, response, ((double)i - (double)result.latency) / ratio, sinc);
    free(sinc);
    free(response->taps);
    *response = result;
    return true;
}
