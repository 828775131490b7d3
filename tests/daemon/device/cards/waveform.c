#include "waveform.h"

#include "support/test.h"

#include <math.h>

enum {
    NOISE_LENGTH = 4800,
    FLOAT_BITS = 24,
};

Clip waveform_noise(size_t channels, int bits, unsigned seed)
{
    int digits = bits < FLOAT_BITS ? bits : FLOAT_BITS;
    Clip clip = clip_silence(channels, NOISE_LENGTH);
    for (size_t i = 0; i < channels * NOISE_LENGTH; i++) {
        int value = rand_r(&seed) % (1 << digits) - (1 << (digits - 1));
        int quieter = rand_r(&seed) % (bits - digits + 1);
        clip.samples[i] = ldexp(value ? value : 1, 1 - digits - quieter);
    }
    clip.samples[0] = -1;
    clip.samples[1] = 1 - ldexp(1, 1 - digits);
    return clip;
}

Clip waveform_sine(int rate, double seconds)
{
    Clip clip = clip_silence(2, (size_t)(seconds * rate));
    clip.rate = rate;
    for (size_t i = 0; i < clip.length; i++)
        clip.samples[2 * i] = clip.samples[2 * i + 1] =
            sin(2 * M_PI * SINE_HZ * (double)i / rate) / 2;
    return clip;
}

bool waveform_contains(const Clip *whole, const Clip *part)
{
    assert_int_equal(whole->channels, part->channels);
    size_t count = part->length * part->channels;
    for (size_t start = 0; start + part->length <= whole->length; start++) {
        const double *samples = whole->samples + start * whole->channels;
        size_t same = 0;
        while (same < count && samples[same] == part->samples[same])
            same++;
        if (same == count)
            return true;
    }
    return false;
}

typedef struct Span {
    const double *first;
    size_t stride, length;
} Span;

static double span_at(const Span *span, size_t i)
{
    return span->first[i * span->stride];
}

/* In radians a sample. A sine's two neighbours add up to 2 cos(step) times the sample between. */
static double step_estimate(const Span *span)
{
    double product = 0;
    double power = 0;
    for (size_t i = 1; i + 1 < span->length; i++) {
        product += span_at(span, i) * (span_at(span, i - 1) + span_at(span, i + 1));
        power += span_at(span, i) * span_at(span, i);
    }
    return acos(product / power / 2);
}

SineFit waveform_fit(const Clip *clip, double from_seconds, double seconds)
{
    size_t first = (size_t)(from_seconds * clip->rate);
    Span span = {clip->samples + first * clip->channels, clip->channels,
                 (size_t)(seconds * clip->rate)};
    assert_in_range(first + span.length, 3, clip->length);
    double step = step_estimate(&span);

    /* Least squares, over the sums of products of the sine, the cosine and the signal. */
    double ss = 0, sc = 0, cc = 0, sx = 0, cx = 0; /* NOLINT(readability-isolate-declaration) */
    for (size_t i = 0; i < span.length; i++) {
        double s = sin(step * (double)i);
        double c = cos(step * (double)i);
        ss += s * s, sc += s * c, cc += c * c;
        sx += s * span_at(&span, i), cx += c * span_at(&span, i);
    }
    double a = (sx * cc - cx * sc) / (ss * cc - sc * sc);
    double b = (cx * ss - sx * sc) / (ss * cc - sc * sc);
    double residue = 0;
    for (size_t i = 0; i < span.length; i++) {
        double error = span_at(&span, i) - a * sin(step * (double)i) - b * cos(step * (double)i);
        residue += error * error;
    }
    return (SineFit){step * clip->rate / (2 * M_PI), hypot(a, b),
                     10 * log10(residue / (a * sx + b * cx))};
}
