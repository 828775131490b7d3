#include "tone.h"

#include "support/test.h"

#include <math.h>

enum {
    WINDOW = 9600 /* values, of both channels */
};

Clip tone_of(int rate, double hz, size_t length)
{
    Clip tone = clip_silence(2, length);
    tone.rate = rate;
    for (size_t i = 0; i < length; i++)
        tone.samples[2 * i] = tone.samples[2 * i + 1] = 0.5 * cos(2 * M_PI * hz * (double)i / rate);
    return tone;
}

/* Every sine obeys x[n-1] + x[n+1] = 2 cos(w) x[n]. */
double tone_worst_break(const Clip *clip, double hz, size_t first, size_t last)
{
    double worst = 0;
    assert_true(last < clip->length);
    for (const double *x = clip->samples + 2 * first; x < clip->samples + 2 * last; x += 2)
        worst = fmax(worst, fabs(x[-2] + x[2] - 2 * cos(2 * M_PI * hz / clip->rate) * x[0]));
    return worst;
}

double tone_frequency(const Clip *clip, size_t first, size_t last)
{
    double start = 0;
    double end = 0;
    double cycles = -1;
    for (size_t i = first; i < last; i++) {
        double before = clip->samples[2 * i];
        double after = clip->samples[2 * i + 2];
        if (before >= 0 || after < 0)
            continue;
        end = (double)i + before / (before - after);
        start = ++cycles == 0 ? end : start;
    }
    return cycles / (end - start) * clip->rate;
}

/* A tone at a quarter of the rate has nothing else in it if each sample undoes the last but one.
 * That sum doubles the power of noise. */
void assert_tone_pure(const Clip *clip, size_t first)
{
    double signal = 0;
    double residue = 0;
    assert_true(clip->length > first + WINDOW / 2 + 2);
    for (size_t i = 2 * first; i < 2 * first + WINDOW; i++) {
        signal += pow(clip->samples[i], 2);
        residue += pow(clip->samples[i] + clip->samples[i + 4], 2) / 2;
    }
    print_message("THD+N is %.1f dB\n", 10 * log10(residue / signal));
    assert_true(10 * log10(residue / signal) < -130);
    assert_true(fabs(signal / WINDOW - 0.125) < 1e-3);
}
