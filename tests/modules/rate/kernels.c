/* The rate kernels of every instruction set, against float64 and against the plain ones. */
#include "support/suite.h"

#include <signal/kernels/rate.h>

enum {
    MOST_WINDOWS = 19,
    SPREAD = 37, /* of the windows' starts */
};

static const double tolerance = 1e-6; /* for each group of taps */

static Signal weigh_with(const RateKernels *kernels, Signal in, const Window *windows, size_t count,
                         size_t taps)
{
    Signal out = signal_silence(in.channels, count + 1);
    kernels->weigh((Planes){out.samples, out.length}, (Planes){in.samples, in.length}, in.channels,
                   windows, count, taps);
    return out;
}

static double window_sum(const float *in, Window window, size_t taps)
{
    double sum = 0;
    for (size_t k = 0; k < taps; k++)
        sum += (double)in[window.start + k] * window.weights[k];
    return sum;
}

static void assert_weighs(const RateKernels *kernels, size_t channels, size_t count, size_t groups)
{
    size_t taps = groups * RATE_TAP_GROUP;
    Signal in = signal_noise(channels, taps + SPREAD);
    Signal weights = signal_noise(MOST_WINDOWS, taps + 1);
    Window windows[MOST_WINDOWS];
    for (size_t i = 0; i < count; i++)
        windows[i] = (Window){weights.samples + i * weights.length, SPREAD - i * 7 % SPREAD};

    Signal out = weigh_with(kernels, in, windows, count, taps);
    Signal plain = weigh_with(&rate_kernels_plain, in, windows, count, taps);
    for (size_t c = 0; c < channels; c++) {
        const float *got = out.samples + c * out.length;
        for (size_t i = 0; i < count; i++) {
            double exact = window_sum(in.samples + c * in.length, windows[i], taps);
            assert_below(fabs(got[i] - exact), tolerance * (double)groups);
            assert_below(fabsf(got[i] - plain.samples[c * out.length + i]),
                         tolerance * (double)groups);
        }
        assert_true(got[count] == 0);
    }
    signal_free(in);
    signal_free(weights);
    signal_free(out);
    signal_free(plain);
}

static void weigh_agrees_at_any_count_of_windows_and_channels(void **state)
{
    for (size_t channels = 1; channels <= 7; channels++)
        for (size_t count = 0; count <= MOST_WINDOWS; count++)
            assert_weighs(rate_kernels_for(*state), channels, count, 1 + (count + channels) % 7);
}

/* Equal terms round the same way each time, so one running sum would be off by 1e-4. */
static void a_very_long_window_stays_exact(void **state)
{
    Signal in = signal_silence(1, 100 * RATE_TAP_SPAN + RATE_TAP_GROUP);
    for (size_t k = 0; k < in.length; k++)
        in.samples[k] = 0.3F;
    Window window = {in.samples, 0};
    Signal out = weigh_with(rate_kernels_for(*state), in, &window, 1, in.length);
    assert_below(fabs(out.samples[0] / window_sum(in.samples, window, in.length) - 1), 5e-6);
    signal_free(in);
    signal_free(out);
}

static void assert_transforms(const RateKernels *kernels, size_t channels, size_t rows)
{
    Signal in = signal_noise(channels, rows + 1);
    Signal matrix = signal_noise(rows, RATE_BLOCK);
    Signal out = signal_silence(channels, RATE_BLOCK + 1);
    kernels->transform((Planes){out.samples, out.length}, (Planes){in.samples, in.length}, channels,
                       matrix.samples, rows);
    for (size_t i = 0; i < channels * out.length; i++) {
        const float *samples = in.samples + i / out.length * in.length;
        size_t lane = i % out.length;
        double exact = 0;
        for (size_t row = 0; lane < RATE_BLOCK && row < rows; row++)
            exact += (double)samples[row] * matrix.samples[matrix_index(row, lane)];
        assert_below(fabs(out.samples[i] - exact), tolerance);
    }
    signal_free(in);
    signal_free(matrix);
    signal_free(out);
}

static void transform_agrees_at_any_count_of_rows_and_channels(void **state)
{
    for (size_t channels = 1; channels <= 7; channels++)
        for (size_t groups = 1; groups <= 5; groups++)
            assert_transforms(rate_kernels_for(*state), channels, groups * RATE_ROW_GROUP);
}

static void blend_evaluates_each_cubic(void **state)
{
    for (size_t taps = RATE_TAP_GROUP; taps <= 7 * RATE_TAP_GROUP; taps += RATE_TAP_GROUP) {
        Signal cubics = signal_noise(4, taps);
        Signal weights = signal_silence(1, taps + 1);
        float x = (float)random_between(-1, 1);
        rate_kernels_for(*state)->blend(weights.samples, cubics.samples, x, taps);
        for (size_t k = 0; k < taps; k++) {
            double exact = 0;
            for (size_t power = 0; power < 4; power++)
                exact += cubics.samples[power * taps + k] * pow(x, (double)power);
            assert_below(fabs(weights.samples[k] - exact), tolerance);
        }
        assert_true(weights.samples[taps] == 0);
        signal_free(cubics);
        signal_free(weights);
    }
}

int main(void)
{
    struct CMUnitTest tests[] = {
        cmocka_unit_test(weigh_agrees_at_any_count_of_windows_and_channels),
        cmocka_unit_test(a_very_long_window_stays_exact),
        cmocka_unit_test(transform_agrees_at_any_count_of_rows_and_channels),
        cmocka_unit_test(blend_evaluates_each_cubic),
    };
    return run_on_every_isa(tests, COUNT(tests));
}
