#include "bank.h"

#include <signal/kernels/kaiser.h>
#include <signal/kernels/rate.h>

enum {
    RISING_TAPS = 96,
    FALLING_TAPS = 2 * RISING_TAPS, /* for each input sample that an output lasts */
    SEGMENTS = 32,                  /* of a sample at the lower rate; the cubics err by -145 dB */
    MOST_CYCLE_WEIGHTS = 1 << 17,
};

static const double stop_band_db = 135;
static const double pass_band = 20000.0 / 22050;

typedef struct Filter {
    size_t taps;
    double cutoff;
} Filter;

static uint64_t common_divisor(uint64_t a, uint64_t b)
{
    return b ? common_divisor(b, a % b) : a;
}

Ratio ratio_between(double from, double to)
{
    const uint64_t fine_enough_for_drift = 1ULL << 46;
    uint64_t inputs = (uint64_t)llround(from * 1e6);
    uint64_t outputs = (uint64_t)llround(to * 1e6);
    uint64_t divisor = common_divisor(inputs, outputs);
    uint64_t period = outputs / divisor;
    uint64_t scale = fine_enough_for_drift / period + 1;
    return (Ratio){period * scale, inputs / divisor * scale, period};
}

/* `band` is the share of the input's band that the output can hold. */
static Filter filter_for(double band)
{
    if (band == 1)
        return (Filter){RISING_TAPS, 1};
    size_t groups = (size_t)ceil(FALLING_TAPS / band / RATE_TAP_GROUP);
    return (Filter){groups * RATE_TAP_GROUP, band * (1 + pass_band) / 2};
}

static double filter_weight(Filter filter, size_t tap, double place)
{
    double half = (double)filter.taps / 2;
    return kaiser_sinc((double)tap - (half - 1) - place, filter.cutoff, half,
                       kaiser_beta(stop_band_db));
}

/* Each cubic runs from x = -1 to 1, and meets the filter at both ends and at -1/2 and 1/2. */
static void segment_fit(float *cubics, Filter filter, double middle, double reach)
{
    for (size_t k = 0; k < filter.taps; k++) {
        double first = filter_weight(filter, k, middle - reach);
        double early = filter_weight(filter, k, middle - reach / 2);
        double late = filter_weight(filter, k, middle + reach / 2);
        double last = filter_weight(filter, k, middle + reach);
        double square = ((last + first) - (late + early)) * 2 / 3;
        double cube = ((last - first) - 2 * (late - early)) * 2 / 3;
        cubics[k] = (float)((last + first) / 2 - square);
        cubics[filter.taps + k] = (float)((last - first) / 2 - cube);
        cubics[2 * filter.taps + k] = (float)square;
        cubics[3 * filter.taps + k] = (float)cube;
    }
}

static bool cubics_design(Bank *bank, DSPSetup *setup, Filter filter)
{
    size_t segment_floats = 4 * bank->taps;
    double width = 1 / (double)bank->segments;
    bank->cubics = DSPAllocate(setup, bank->segments * segment_floats * sizeof(float));
    for (size_t i = 0; bank->cubics && i < bank->segments; i++)
        segment_fit(bank->cubics + i * segment_floats, filter, ((double)i + 0.5) * width,
                    width / 2);
    return bank->cubics != NULL;
}

/* As few periods as leave little of the last block unused. */
static uint64_t cycle_length_for(uint64_t period)
{
    uint64_t length = period;
    while (-length % RATE_BLOCK > length / 8)
        length += period;
    return length;
}

static void cycle_fill(Cycle *cycle, Filter filter, Ratio ratio)
{
    uint64_t ticks = 0;
    for (size_t i = 0; i < cycle->length; i++) {
        size_t lane = i % RATE_BLOCK;
        size_t first_row = cycle->starts[i] - cycle->starts[i - lane];
        float *matrix = cycle->matrices + (i - lane) * cycle->rows;
        double place = (double)ticks / (double)ratio.input_ticks;
        for (size_t k = 0; k < filter.taps; k++)
            matrix[matrix_index(first_row + k, lane)] = (float)filter_weight(filter, k, place);
        ticks += ratio.output_ticks;
        cycle->starts[i + 1] = cycle->starts[i] + ticks / ratio.input_ticks;
        ticks %= ratio.input_ticks;
    }
}

static bool cycle_design(Cycle *cycle, DSPSetup *setup, Filter filter, Ratio ratio)
{
    uint64_t length = cycle_length_for(ratio.period);
    size_t spread = (RATE_BLOCK - 1) * ratio.output_ticks / ratio.input_ticks + 1;
    size_t rows = filter.taps + (spread + RATE_ROW_GROUP - 1) / RATE_ROW_GROUP * RATE_ROW_GROUP;
    if (length > MOST_CYCLE_WEIGHTS / rows)
        return true;
    size_t columns = (length + RATE_BLOCK - 1) / RATE_BLOCK * RATE_BLOCK;
    *cycle = (Cycle){.length = length,
                     .starts = DSPAllocate(setup, (length + 1) * sizeof(size_t)),
                     .rows = rows,
                     .matrices = DSPAllocate(setup, columns * rows * sizeof(float))};
    if (!cycle->starts || !cycle->matrices)
        return false;
    cycle_fill(cycle, filter, ratio);
    return true;
}

bool bank_design(Bank *bank, DSPSetup *setup, Ratio ratio)
{
    double band = fmin(1, (double)ratio.input_ticks / (double)ratio.output_ticks);
    Filter filter = filter_for(band);
    *bank = (Bank){.taps = filter.taps, .segments = (size_t)ceil(SEGMENTS * band)};
    return cubics_design(bank, setup, filter) && cycle_design(&bank->cycle, setup, filter, ratio);
}
