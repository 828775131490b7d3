#include "common/history.h"
#include "listener.h"

#include <rtm/modules/spectrum.h>

#include <fftw3.h>

enum {
    SPECTRUM = OUT + 1
};

enum {
    WINDOW_TERMS = 5
};

typedef struct Settings {
    int32_t size, window;
    double interval_ms;
} Settings;

typedef struct Design {
    uint64_t interval;
    float window[]; /* scaled so that a sine's bin holds its amplitude */
} Design;

typedef struct Analyser {
    History history;
    uint64_t elapsed; /* samples since the last spectrum */
    size_t size, bins;
    float *block;
    fftwf_complex *transform;
    fftwf_plan plan;
} Analyser;

static const char *const window_names[] = {"hann", "blackman_harris", "flat_top", "rectangular",
                                           NULL};

/* The weight of each harmonic's cosine. */
static const double window_terms[][WINDOW_TERMS] = {
    {0.5, -0.5},
    {0.35875, -0.48829, 0.14128, -0.01168},
    {0.21557895, -0.41663158, 0.277263158, -0.083578947, 0.006947368},
    {1},
};

/* ---- Running ---- */

static void analyse_channel(const Analyser *analyser, const float *window, size_t channel,
                            int64_t end, float *amplitudes)
{
    float *block = analyser->block;
    history_read(&analyser->history, channel, end - (int64_t)analyser->size, block, analyser->size);
    for (size_t i = 0; i < analyser->size; i++)
        block[i] *= window[i];
    fftwf_execute(analyser->plan);

    for (size_t k = 0; k < analyser->bins; k++) {
        const float *bin = analyser->transform[k];
        amplitudes[k] = sqrtf(bin[0] * bin[0] + bin[1] * bin[1]);
    }
    /* These two have no twin among the negative frequencies. */
    amplitudes[0] /= 2;
    amplitudes[analyser->bins - 1] /= 2;
}

static void analyse(const Analyser *analyser, const DSPFrame *frame, int64_t end)
{
    const Design *design = frame->design;
    DSPSpectrumShared *shared = GetSectionAddress(frame, SPECTRUM);
    float *amplitudes = (float *)(shared + 1);
    size_t channels = GetSectionChannels(frame, IN);

    DSPSequenceBeginWrite(&shared->sequence);
    shared->position = (uint64_t)end;
    shared->bin_hz = frame->rate / (double)analyser->size;
    shared->channels = (uint32_t)channels;
    shared->bins = (uint32_t)analyser->bins;
    for (size_t c = 0; c < channels; c++)
        analyse_channel(analyser, design->window, c, end, amplitudes + c * analyser->bins);
    DSPSequenceEndWrite(&shared->sequence);
}

static void run(DSPFrame *frame)
{
    const Design *design = frame->design;
    Analyser *analyser = frame->instance;
    if (frame->restart)
        analyser->elapsed = 0;
    history_record(&analyser->history, frame, IN);

    size_t length = GetSectionSize(frame, IN);
    uint64_t due = listener_due(design->interval, analyser->elapsed);
    analyser->elapsed += length;
    if (due <= length) {
        analyse(analyser, frame, analyser->history.start + (int64_t)due);
        analyser->elapsed = length - due;
        GPBSetUseActual(frame);
    }
    input_pass(frame, 0);
}

/* ---- Designing ---- */

static void window_draw(float *window, size_t size, const double *terms)
{
    for (size_t i = 0; i < size; i++) {
        double sum = 0;
        for (size_t k = 0; k < WINDOW_TERMS; k++)
            sum += terms[k] * cos(2 * M_PI * (double)(k * i) / (double)size);
        window[i] = (float)(2 * sum / (terms[0] * (double)size));
    }
}

static bool design(DSPSetup *setup)
{
    const Settings *settings = setup->settings;
    size_t size = (size_t)settings->size;
    Design *made = DSPAllocate(setup, sizeof *made + size * sizeof(float));
    if (!made)
        return false;
    made->interval = listener_interval(setup, settings->interval_ms);
    window_draw(made->window, size, window_terms[settings->window]);
    setup->design = made;

    /* The costliest frame transforms every channel, with code and tables that have gone cold. */
    const double cold_point_ns = 2.5;
    const double point_ns = 2.5;
    setup->gpb_ns += (cold_point_ns + point_ns * setup->channels) * (double)size;
    return true;
}

static bool set_up(DSPSetup *setup)
{
    const Settings *settings = setup->settings;
    size_t size = (size_t)settings->size;
    if (size & (size - 1))
        return DSPRefuse(setup, "size", "%zu is not a power of two", size);

    Analyser *analyser = DSPAllocate(setup, sizeof *analyser);
    if (!analyser)
        return false;
    setup->instance = analyser;
    analyser->size = size;
    analyser->bins = size / 2 + 1;
    analyser->block = DSPAllocate(setup, size * sizeof(float));
    analyser->transform = DSPAllocate(setup, analyser->bins * sizeof(fftwf_complex));
    if (!analyser->block || !analyser->transform ||
        !history_set_up(&analyser->history, setup, size))
        return false;

    size_t amplitudes = setup->channels * analyser->bins;
    setup->sections[SPECTRUM].length += (uint32_t)(amplitudes * sizeof(float));
    analyser->plan =
        fftwf_plan_dft_r2c_1d(settings->size, analyser->block, analyser->transform, FFTW_ESTIMATE);
    return analyser->plan || DSPRefuse(setup, "size", "FFTW has no plan for %zu points", size);
}

static void tear_down(void *instance)
{
    const Analyser *analyser = instance;
    fftwf_destroy_plan(analyser->plan);
}

static const DSPSectionDescriptor sections[] = {
    [IN] = DSP_INPUT("in"),
    [OUT] = DSP_IN_PLACE_OUTPUT("out"),
    [SPECTRUM] = DSP_SHARED("spectrum", DSPSpectrumShared),
    DSP_END,
};

static const DSPParameterDescriptor parameters[] = {
    DSP_INTEGER(Settings, size, "samples", 64, 32768, 4096,
                "The length of the window, a power of two", .flags = kdspFixedParameter),
    DSP_CHOICE(Settings, window, window_names, 0, "The shape of the window"),
    DSP_NUMBER(Settings, interval_ms, "ms", 1, 60000, 50,
               "The time from one spectrum to the next, and a frame at least",
               .flags = kdspLogarithmicParameter),
    DSP_END,
};

DSP_MODULE(.name = "spectrum", .summary = "Measures each channel's spectrum",
           .details =
               "The audio passes unchanged. The newest spectrum is kept in the shared section "
               "spectrum, which rtm/modules/spectrum.h describes. A full-scale sine at the centre "
               "of a bin reads 0 dB in every window; flat_top keeps that true between bins, and "
               "blackman_harris leaks least. All channels are transformed in one frame, and that "
               "frame's cost is what the module reserves.",
           .sections = sections, .parameters = parameters, .settings_size = sizeof(Settings),
           .frame_ns = 13000, .sample_ns = 0.6, .setup = set_up, .design = design, .run = run,
           .teardown = tear_down);
