#include "minimum_phase.h"

#include <fftw3.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

enum {
    MIN_TAPS = 256
};

/* A real transform, in both directions. The way back scales by `length`. */
typedef struct Fourier {
    size_t length;
    float *samples;
    fftwf_complex *bins;
    fftwf_plan forward, back;
} Fourier;

static bool fourier_init(Fourier *fourier, size_t length)
{
    *fourier = (Fourier){.length = length,
                         .samples = fftwf_alloc_real(length),
                         .bins = fftwf_alloc_complex(length / 2 + 1)};
    if (!fourier->samples || !fourier->bins)
        return false;
    int n = (int)length;
    fourier->forward = fftwf_plan_dft_r2c_1d(n, fourier->samples, fourier->bins, FFTW_ESTIMATE);
    fourier->back = fftwf_plan_dft_c2r_1d(n, fourier->bins, fourier->samples, FFTW_ESTIMATE);
    return true;
}

static void fourier_end(Fourier *fourier)
{
    fftwf_destroy_plan(fourier->forward);
    fftwf_destroy_plan(fourier->back);
    fftwf_free(fourier->samples);
    fftwf_free(fourier->bins);
}

/* Leaves the whole response in the samples. Its cepstrum is that of the gains, made causal. */
static void find_response(const Fourier *fourier, Gains gains)
{
    float scale = 1 / (float)fourier->length;
    for (size_t k = 0; k <= gains.steps; k++) {
        fourier->bins[k][0] = gains.db[k] * (float)(M_LN10 / 20) * scale;
        fourier->bins[k][1] = 0;
    }
    fftwf_execute(fourier->back);
    for (size_t i = 1; i < gains.steps; i++) {
        fourier->samples[i] *= 2;
        fourier->samples[fourier->length - i] = 0;
    }
    fftwf_execute(fourier->forward);
    for (size_t k = 0; k <= gains.steps; k++) {
        float size = expf(fourier->bins[k][0]) * scale;
        float phase = fourier->bins[k][1];
        fourier->bins[k][0] = size * cosf(phase);
        fourier->bins[k][1] = size * sinf(phase);
    }
    fftwf_execute(fourier->back);
}

/* Fades out the second half of the taps. `out` may be `whole`. */
static void shorten(float *out, const float *whole, size_t length)
{
    for (size_t i = 0; i < length; i++) {
        double faded = fmax(2 * (double)i / (double)length - 1, 0);
        out[i] = whole[i] * (float)(0.5 + 0.5 * cos(M_PI * faded));
    }
}

static Misfit measure(const Fourier *fourier, Gains gains, const float *whole, size_t length)
{
    memset(fourier->samples, 0, fourier->length * sizeof(float));
    shorten(fourier->samples, whole, length);
    fftwf_execute(fourier->forward);
    Misfit worst = {0};
    for (size_t k = gains.first_checked; k <= gains.steps; k++) {
        const float *bin = fourier->bins[k];
        float error = fabsf(10 * log10f(bin[0] * bin[0] + bin[1] * bin[1]) - gains.db[k]);
        if (error > worst.db)
            worst = (Misfit){error, k};
    }
    return worst;
}

bool minimum_phase_design(Gains gains, double tolerance_db, Response *response, Misfit *misfit)
{
    size_t max_taps = gains.steps / 2;
    Fourier fourier;
    float *taps = fourier_init(&fourier, 2 * gains.steps) ? calloc(max_taps, sizeof *taps) : NULL;
    if (taps) {
        find_response(&fourier, gains);
        memcpy(taps, fourier.samples, max_taps * sizeof *taps);
        size_t length = MIN_TAPS;
        while ((*misfit = measure(&fourier, gains, taps, length)).db > tolerance_db &&
               length < max_taps)
            length *= 2;
        shorten(taps, taps, length);
        *response = (Response){.taps = taps, .paths = 1, .length = length};
    }
    fourier_end(&fourier);
    return taps != NULL;
}
