#include "modules/measure.h"

#include "support/daemon.h"

#include <rtm/modules/spectrum.h>

#include <signal.h>

enum {
    SIZE = 1024,
    BINS = SIZE / 2 + 1,
    INTERVAL = 2400
};

typedef struct Spectrum {
    DSPSpectrumShared about;
    float db[kdspMaxChannels * BINS];
} Spectrum;

/* It lasts until the next call. */
static const Spectrum *analyse(Signal input, const char *window, uint32_t frame)
{
    static Spectrum spectrum;
    void *shared = NULL;
    const char *parameters = formatted("{\"size\": %d, \"window\": \"%s\"}", SIZE, window);
    CircuitShape shape = {RIG_RATE, frame, (uint32_t)input.channels};
    Circuit circuit = measure_open_shared("spectrum", parameters, shape, "spectrum", &shared);
    assert_false(DSPSpectrumRead(shared, &spectrum.about, spectrum.db, COUNT(spectrum.db)));

    Signal output = circuit_run(&circuit, input);
    assert_true(signal_same_bits(input, output));
    assert_false(DSPSpectrumRead(shared, &spectrum.about, spectrum.db, input.channels * BINS - 1));
    assert_true(DSPSpectrumRead(shared, &spectrum.about, spectrum.db, input.channels * BINS));
    signal_free(output);
    circuit_close(&circuit);
    return &spectrum;
}

static void a_full_scale_sine_reads_0_db_in_every_window(void **state)
{
    (void)state;
    static const char *const windows[] = {"hann", "blackman_harris", "flat_top", "rectangular"};
    Signal input = signal_sine(3, INTERVAL, 100.0 * RIG_RATE / SIZE, 0);
    for (size_t i = 0; i < INTERVAL; i++) {
        signal_channel(input, 1).samples[i] = i % 2 ? 1 : -1;
        signal_channel(input, 2).samples[i] = 0;
    }
    for (size_t w = 0; w < COUNT(windows); w++) {
        const Spectrum *spectrum = analyse(input, windows[w], FRAME);
        assert_near(spectrum->db[100], 0, 0.001);
        assert_below(spectrum->db[110], -120);
        assert_near(spectrum->db[2 * BINS - 1], 0, 0.001);
        assert_true(spectrum->db[2 * BINS] == kdspSpectrumFloorDB);
    }
    signal_free(input);
}

static void between_bins_each_window_does_what_it_is_for(void **state)
{
    (void)state;
    Signal input = signal_sine(1, INTERVAL, 100.5 * RIG_RATE / SIZE, 0);
    assert_near(analyse(input, "flat_top", FRAME)->db[100], 0, 0.02);
    const Spectrum *spectrum = analyse(input, "blackman_harris", FRAME);
    for (size_t k = 105; k < BINS; k++)
        assert_below(spectrum->db[k], -92);
    signal_free(input);
}

static void it_matches_a_plain_transform_at_any_frame(void **state)
{
    (void)state;
    static const CircuitShape shapes[] = {{0, 16, 1}, {0, 333, 64}, {0, INTERVAL, 2}};
    for (size_t s = 0; s < COUNT(shapes); s++) {
        Signal input = signal_noise(shapes[s].channels, 2 * INTERVAL);
        const Spectrum *spectrum = analyse(input, "hann", shapes[s].frame);
        assert_int_equal(spectrum->about.position, 2 * INTERVAL);
        assert_int_equal(spectrum->about.channels, input.channels);
        assert_int_equal(spectrum->about.bins, BINS);
        assert_true(spectrum->about.bin_hz == (double)RIG_RATE / SIZE);

        for (size_t k = 1; k < BINS - 1; k++) {
            size_t c = k % input.channels;
            Signal window = {1, SIZE, signal_channel(input, c).samples + 2 * INTERVAL - SIZE};
            /* A sine of amplitude 1 has this density in a Hann window. */
            double amplitude = sqrt(signal_density(window, (double)k / SIZE, SIZE) / (SIZE / 6.0));
            assert_near(from_db(spectrum->db[c * BINS + k]), amplitude, from_db(-140));
        }
        signal_free(input);
    }
}

static void a_restart_forgets_the_past(void **state)
{
    (void)state;
    static Spectrum spectrum;
    void *shared = NULL;
    Circuit circuit = measure_open_shared("spectrum", "{\"interval_ms\": 5}",
                                          (CircuitShape){RIG_RATE, FRAME, 1}, "spectrum", &shared);
    Signal input = signal_noise(1, INTERVAL);
    signal_free(circuit_run(&circuit, input));
    signal_free(input);
    measure_restart(&circuit);
    ok(DSPStepFrames(circuit.device, 1));

    assert_true(DSPSpectrumRead(shared, &spectrum.about, spectrum.db, COUNT(spectrum.db)));
    assert_int_equal(spectrum.about.position, FRAME);
    for (size_t k = 0; k < spectrum.about.bins; k++)
        assert_true(spectrum.db[k] == kdspSpectrumFloorDB);
}

static void fftw_allocates_nothing_in_a_frame(void **state)
{
    (void)state;
#ifdef RTM_SANITIZED
    skip(); /* a sanitizer's allocator cannot be watched */
#endif
    Process daemon;
    setenv("LD_PRELOAD", BUILD_DIR "/tests/fixtures/liballocation_alarm.so", 1);
    daemon_start(&daemon, ARGV("--clock", "stepped", "--channels", "1"));
    unsetenv("LD_PRELOAD");

    DSPDevice *device = device_join();
    DSPTask *task = task_new(device, "every size");
    for (int size = 64; size <= 32768; size *= 2)
        module_load(task, "spectrum", OPTIONS(.parameters = formatted("{\"size\": %d}", size)));
    task_start_in(task, kdspRealTimeList);
    ok(DSPStepFrames(device, INTERVAL / FRAME));

    process_stop(&daemon, SIGKILL);
    assert_null(strstr(daemon.err.text, "ALLOCATION"));
    assert_null(strstr(daemon.err.text, "LD_PRELOAD"));
    process_free(&daemon);
}

static void a_size_must_be_a_power_of_two(void **state)
{
    (void)state;
    assert_load_refused(mono_device(), "spectrum", "{\"size\": 1000}", "power of two");
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        api_test(a_full_scale_sine_reads_0_db_in_every_window),
        api_test(between_bins_each_window_does_what_it_is_for),
        api_test(it_matches_a_plain_transform_at_any_frame),
        api_test(a_restart_forgets_the_past),
        api_test(fftw_allocates_nothing_in_a_frame),
        api_test(a_size_must_be_a_power_of_two),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
