#include "tone.h"

#include "support/test.h"

#include <math.h>

void tone_fill(float *samples, size_t first, size_t count, double frequency)
{
    for (size_t i = 0; i < count; i++) {
        samples[2 * i] = (float)(0.9 * cos(2 * M_PI * frequency * (double)(first + i)));
        samples[2 * i + 1] = (float)(0.9 * sin(2 * M_PI * frequency * (double)(first + i)));
    }
}

double tone_phase(const float *sample)
{
    return atan2((double)sample[1], (double)sample[0]) / (2 * M_PI);
}

/* A straight line through the phase, by least squares. */
ToneFit tone_fit(const float *samples, size_t count)
{
    double middle = ((double)count - 1) / 2;
    double phase = 0;
    double mean = 0;
    double moment = 0;
    double spread = 0;
    ToneFit fit = {0};
    for (size_t i = 0; i < count; i++) {
        double place = (double)i - middle;
        double wrapped = tone_phase(samples + 2 * i);
        phase = wrapped + round(phase - wrapped);
        mean += phase / (double)count;
        moment += phase * place;
        spread += place * place;
        fit.level += hypot((double)samples[2 * i], (double)samples[2 * i + 1]) / (double)count;
    }
    fit.frequency = moment / spread;
    double power = 0;
    for (size_t i = 0; i < count; i++) {
        double angle = 2 * M_PI * (mean + fit.frequency * ((double)i - middle));
        power += pow(samples[2 * i] - fit.level * cos(angle), 2) +
                 pow(samples[2 * i + 1] - fit.level * sin(angle), 2);
    }
    fit.noise_db = 10 * log10(power / (double)count / (fit.level * fit.level));
    return fit;
}
