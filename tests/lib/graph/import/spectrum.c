/* The reference is the Cookbook's analogue prototypes at a warped frequency, so it shares no
 * coefficient with the module. */
#include "spectrum.h"

#include "support/harness.h"

#include <math.h>

#define QUIETEST_COMPARED 1e-3 /* below it, a float's rounding shows */

enum {
    SWEEP_STEPS = 40,
};

const int spectrum_rates[3] = {16000, 48000, 96000};

Clip impulse_render(const char *task, int rate, size_t channels, double seconds)
{
    Clip impulse = clip_silence(channels, (size_t)(seconds * rate));
    impulse.rate = rate;
    for (size_t channel = 0; channel < channels; channel++)
        impulse.samples[channel] = 1;
    clip_write(&impulse, "impulse.wav");
    clip_free(&impulse);
    expect_exit(0, RTM_ARGV("render", task, "impulse.wav", "played.wav"));
    return clip_read("played.wav");
}

/* Goertzel's recurrence, run from the last sample to the first. */
static double complex played_at(const Clip *played, size_t channel, double freq)
{
    double w = 2 * M_PI * freq / played->rate;
    double twice_cos = 2 * cos(w);
    double newer = 0;
    double older = 0;
    for (size_t i = played->length; i-- > 0;) {
        double next = played->samples[i * played->channels + channel] - older + twice_cos * newer;
        older = newer;
        newer = next;
    }
    return newer - older * cexp(w * I);
}

static double complex prototype_at(Shape shape, double complex s, double A, double q)
{
    double complex poles = s * s + s / q + 1;
    double complex middle = sqrt(A) / q * s;
    switch (shape) {
    case PEAK:
        return (s * s + s * A / q + 1) / (s * s + s / (A * q) + 1);
    case LOW_SHELF:
        return A * (s * s + middle + A) / (A * s * s + middle + 1);
    case HIGH_SHELF:
        return A * (A * s * s + middle + 1) / (s * s + middle + A);
    case LOW_PASS:
        return 1 / poles;
    case HIGH_PASS:
        return s * s / poles;
    case BAND_PASS:
        return s / q / poles;
    case NOTCH:
        return (s * s + 1) / poles;
    case ALL_PASS:
        return (s * s - s / q + 1) / poles;
    default:
        return A * A;
    }
}

double complex formula_at(Formula formula, double freq, double rate)
{
    double A = pow(10, formula.db / 40);
    double centre = formula.freq;
    if (formula.corner != 0) {
        double per_slope =
            formula.slope > 0 ? 1 / formula.slope : (pow(formula.q, -2) - 2) / (A + 1 / A) + 1;
        double k = pow(10, fabs(formula.db) * per_slope / 80);
        centre = formula.corner > 0 ? centre * k : centre / k;
    }
    if (formula.shape == FLAT)
        return A * A;
    if (centre >= rate / 2)
        return 1;

    double w = 2 * M_PI * centre / rate;
    double q = formula.q;
    if (formula.slope > 0)
        q = pow((A + 1 / A) * (1 / formula.slope - 1) + 2, -0.5);
    if (formula.octaves > 0)
        q = 0.5 / sinh(log(2) / 2 * formula.octaves * w / sin(w));
    return prototype_at(formula.shape, tan(M_PI * freq / rate) / tan(w / 2) * I, A, q);
}

static double sweep_freq(size_t step, int rate)
{
    return 20 * pow(0.49 * rate / 20, (double)step / (SWEEP_STEPS - 1));
}

static double miss_check(double miss, double allowed, const Clip *played, size_t channel,
                         double freq)
{
    if (!(miss <= allowed))
        fail_test("channel %zu at %d Hz misses %g Hz by %g dB", channel, played->rate, freq, miss);
    return miss;
}

/* A narrow band could fall between the steps of the sweep, so each one's own Fc is added. */
double assert_formulas(const Clip *played, size_t channel, const Formula *formulas, size_t count)
{
    double worst = 0;
    for (size_t i = 0; i < SWEEP_STEPS + count; i++) {
        double freq = i < count ? formulas[i].freq : sweep_freq(i - count, played->rate);
        double complex wanted = 1;
        for (size_t f = 0; f < count; f++)
            wanted *= formula_at(formulas[f], freq, played->rate);
        if (2 * freq >= played->rate || cabs(wanted) < QUIETEST_COMPARED)
            continue;
        double miss = 20 * log10(1 + cabs(played_at(played, channel, freq) / wanted - 1));
        worst = fmax(worst, miss_check(miss, 0.01, played, channel, freq));
    }
    return worst;
}

static double curve_at(const Point *points, size_t count, double freq)
{
    if (freq <= points[0].freq)
        return points[0].db;
    for (const Point *high = points + 1; high < points + count; high++) {
        if (freq <= high->freq) {
            double share = log2(high->freq / freq) / log2(high->freq / high[-1].freq);
            return share * high[-1].db + (1 - share) * high->db;
        }
    }
    return points[count - 1].db;
}

double assert_curve(const Clip *played, size_t channel, const Point *points, size_t count)
{
    double worst = 0;
    for (size_t i = 0; i < SWEEP_STEPS + count; i++) {
        double freq = i < count ? points[i].freq : sweep_freq(i - count, played->rate);
        if (2 * freq >= played->rate)
            continue;
        double db = 20 * log10(cabs(played_at(played, channel, freq)));
        double miss = fabs(db - curve_at(points, count, freq));
        worst = fmax(worst, miss_check(miss, 0.2, played, channel, freq));
    }
    return worst;
}

void assert_untouched(const Clip *played, size_t channel)
{
    for (size_t i = 0; i < played->length; i++)
        assert_true(played->samples[i * played->channels + channel] == (i == 0));
}
