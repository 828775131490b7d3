#include "convolved.h"

enum {
    REFERENCE_PRODUCTS = 30000000,
    FADE = RIG_RATE / 50,
};

Signal response_noise(size_t paths, size_t length)
{
    Signal response = signal_noise(paths, length);
    for (size_t i = 0; i < paths * length; i++) {
        double decay = from_db(-20 * (double)(i % length) / (double)length);
        response.samples[i] *= (float)(7 * decay / sqrt((double)length));
    }
    return response;
}

void response_save(const char *name, Signal response, int rate, int format)
{
    Signal woven = signal_copy(response);
    for (size_t i = 0; i < response.channels * response.length; i++)
        woven.samples[i] =
            response.samples[i % response.channels * response.length + i / response.channels];
    SF_INFO info = {.samplerate = rate, .channels = (int)response.channels, .format = format};
    SNDFILE *file = sf_open(scratch_path(name), SFM_WRITE, &info);
    assert_non_null(file);
    assert_int_equal(sf_writef_float(file, woven.samples, (sf_count_t)woven.length), woven.length);
    sf_close(file);
    signal_free(woven);
}

double complex response_at(Signal response, double cycles)
{
    double complex delay = cexp(-2 * M_PI * cycles * I);
    double complex sum = 0;
    for (size_t i = response.length; i-- > 0;)
        sum = sum * delay + response.samples[i];
    return sum;
}

static double through_path(Signal input, size_t channel, Signal response, size_t path, size_t n)
{
    const float *x = input.samples + channel * input.length;
    const float *h = response.samples + path * response.length;
    double sum = 0;
    for (size_t k = 0; k < response.length && k <= n; k++)
        sum += (double)h[k] * x[n - k];
    return sum;
}

static double expected_at(Signal input, Signal response, size_t channel, size_t n)
{
    if (response.channels == 4 && input.channels == 2)
        return through_path(input, 0, response, channel, n) +
               through_path(input, 1, response, 2 + channel, n);
    return through_path(input, channel, response, response.channels == 1 ? 0 : channel, n);
}

double convolved_error_db(Signal input, Signal output, Signal response, size_t start)
{
    size_t products = (output.length - start) * input.channels * response.length;
    size_t step = products / REFERENCE_PRODUCTS | 1;
    double peak = 0;
    double error = 0;
    for (size_t c = 0; c < input.channels; c++) {
        for (size_t n = start; n < output.length; n += step) {
            double expected = expected_at(input, response, c, n);
            double miss = fabs(output.samples[c * output.length + n] - expected);
            peak = fmax(peak, fabs(expected));
            error = isnan(miss) || miss > error ? miss : error;
        }
    }
    return to_db(error / peak);
}

void rig_change_response(Rig *rig, Signal response)
{
    response_save("response.wav", response, RIG_RATE, SF_FORMAT_WAV | SF_FORMAT_FLOAT);
    rig_set_file(rig, "file", scratch_path("response.wav"));
    if (!rig_design(rig))
        fail_test("%s", rig->refusal);
}

Rig *rig_with_response(const char *module, RigShape shape, Signal response)
{
    Rig *rig = rig_open(module, shape);
    rig_change_response(rig, response);
    return rig;
}

Signal rig_filter(Rig *rig, Signal input)
{
    Signal output = signal_copy(input);
    rig_process(rig, output, 0, output.length - output.length % rig->setup.scale);
    return output;
}

static Signal filter_once(const char *module, Signal input, Signal response, size_t frame)
{
    Rig *rig = rig_with_response(module, (RigShape){input.channels, frame, frame % 2}, response);
    Signal output = rig_filter(rig, input);
    rig_close(rig);
    return output;
}

void assert_routes_channels(const char *module, size_t taps)
{
    static const struct {
        size_t channels, paths;
    } cases[] = {{3, 1}, {3, 3}, {2, 4}, {4, 4}};
    for (size_t i = 0; i < COUNT(cases); i++) {
        Signal input = signal_noise(cases[i].channels, (taps / FRAME + 10) * FRAME);
        Signal response = response_noise(cases[i].paths, taps);
        Signal output = filter_once(module, input, response, FRAME);
        assert_below(convolved_error_db(input, output, response, 0), -120);
        signal_free(input);
        signal_free(response);
        signal_free(output);
    }
}

void assert_same_at_frames(const char *module, size_t taps, const size_t *frames, size_t count)
{
    Signal input = signal_noise(1, 7 * 7680);
    Signal response = response_noise(1, taps);
    Signal expected = filter_once(module, input, response, frames[0]);
    assert_below(convolved_error_db(input, expected, response, 0), -120);
    for (size_t i = 1; i < count; i++) {
        Signal output = filter_once(module, input, response, frames[i]);
        if (!signal_same_bits(output, expected))
            fail_test("frames of %zu give another result", frames[i]);
        signal_free(output);
    }
    signal_free(input);
    signal_free(response);
    signal_free(expected);
}

void assert_change_reaches_the_past(const char *module, size_t taps, size_t delay)
{
    size_t change = (taps / FRAME + 3) * FRAME;
    size_t settled = change + ((delay + FADE) / FRAME + 1) * FRAME;
    Signal input = signal_noise(2, settled + 10 * FRAME);
    Signal output = signal_copy(input);
    Signal response = response_noise(4, taps);
    Rig *rig = rig_open(module, (RigShape){2, FRAME, true});
    rig_process(rig, output, 0, change);
    assert_true(signal_same_bits(output, input));
    rig_change_response(rig, response);
    rig_process(rig, output, change, output.length);
    assert_below(convolved_error_db(input, output, response, settled), -120);
    rig_close(rig);
    signal_free(input);
    signal_free(output);
    signal_free(response);
}

/* Some changes come in the middle of others, and some are of the gain alone. */
void assert_changes_without_a_click(const char *module, size_t taps)
{
    static const size_t pauses[] = {1, 2, 90, 1, 7, 30, 3, 90, 1, 1, 50, 180};
    Signal tone = signal_sine(1, 600 * FRAME, 200, -12);
    for (size_t i = 0; i < FADE; i++)
        tone.samples[i] *= (float)pow(sin(M_PI / 2 * (double)i / FADE), 2);
    Signal output = signal_copy(tone);
    Signal echo = signal_silence(1, taps);
    Rig *rig = rig_open(module, (RigShape){1, FRAME, false});
    size_t done = 100 * FRAME;
    rig_process(rig, output, 0, done);
    for (size_t i = 0; i < COUNT(pauses); done += pauses[i++] * FRAME) {
        echo.samples[0] = (float)(i / 2 % 3) - 1;
        echo.samples[taps - 1] = i / 2 % 2 ? 0.5F : -0.5F;
        rig_set(rig, "db", i % 2 ? 0 : -20);
        rig_change_response(rig, echo);
        rig_process(rig, output, done, done + pauses[i] * FRAME);
    }
    rig_process(rig, output, done, output.length);
    assert_below(click_db(output), -70);
    assert_below(convolved_error_db(tone, output, echo, done), -120);
    rig_close(rig);
    signal_free(tone);
    signal_free(output);
    signal_free(echo);
}

void assert_restart_forgets(const char *module, size_t taps)
{
    Signal input = signal_noise(2, 150 * FRAME);
    Signal response = response_noise(2, taps);
    Signal expected = filter_once(module, input, response, FRAME);
    Signal poison = signal_copy(input);
    for (size_t i = 0; i < poison.channels * poison.length; i++)
        poison.samples[i] = NAN;

    Rig *rig = rig_with_response(module, (RigShape){2, FRAME, false}, response);
    rig_process(rig, poison, 0, poison.length);
    rig->frame.restart = true;
    rig_process(rig, input, 0, input.length);
    assert_true(signal_same_bits(input, expected));
    rig_close(rig);
    signal_free(input);
    signal_free(response);
    signal_free(expected);
    signal_free(poison);
}
