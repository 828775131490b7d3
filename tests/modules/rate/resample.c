/* Both converters at a steady ratio. The reference is the tone itself, worked out at the new rate.
 */
#include "bed.h"

enum {
    MEASURED = 2000
};

static const double pass_band = 20000.0 / 44100;

static void assert_tones_kept(BedShape shape)
{
    static const double shares[] = {0.002, 0.3, 0.9, 0.99, 1};
    Bed bed = bed_start(shape);
    for (size_t i = 0; i < COUNT(shares); i++) {
        double hz = shares[i] * pass_band * fmin(shape.from, shape.to);
        const float *out = bed_convert_tone(&bed, hz, MEASURED);
        assert_below(phasor_error_db(out, MEASURED, hz / shape.to, -(double)bed.delay), -125);
        assert_below(phasor_noise_db(out, MEASURED, hz / shape.to), -130);
    }
    bed_close(&bed);
}

static void tones_keep_their_level_and_come_after_the_declared_delay(void **state)
{
    (void)state;
    static const BedShape shapes[] = {
        {PLAYING, .from = 44100, .to = 48000},
        {PLAYING, .from = 22254.54, .to = 48000, .frame = 17},
        {PLAYING, .from = 1234, .to = 384000, .frame = 16},
        {PLAYING, .from = 96000, .to = 44100, .frame = 8192},
        {PLAYING, .from = 384000, .to = 8000},
        {RECORDING, .from = 48000, .to = 44100},
        {RECORDING, .from = 48000, .to = 22254.54, .frame = 8191},
        {RECORDING, .from = 48000, .to = 1234, .frame = 16},
        {RECORDING, .from = 8000, .to = 44100, .frame = 33},
    };
    for (size_t i = 0; i < COUNT(shapes); i++)
        assert_tones_kept(shapes[i]);
}

static void what_the_output_cannot_hold_is_rejected(void **state)
{
    (void)state;
    static const double rates[] = {44100, 22254.54, 8000};
    for (size_t i = 0; i < COUNT(rates); i++) {
        Bed bed = bed_open(RECORDING, .from = 48000, .to = rates[i]);
        for (int step = 0; step <= 8; step++) {
            double hz = rates[i] / 2 + (24000 - rates[i] / 2) * pow(step / 8.0, 3);
            assert_below(phasor_power_db(bed_convert_tone(&bed, hz, 500), 500), -130);
        }
        bed_close(&bed);
    }
}

enum {
    NOISE_LENGTH = 3000,
    MOST_CHANNELS = 5,
};

/* Gives the declared delay. The second channel, or the only one, is the same whatever their count,
 * and is all that `out` gets. */
static size_t noise_convert(BedShape shape, float out[NOISE_LENGTH])
{
    static float samples[2 * NOISE_LENGTH * MOST_CHANNELS];
    static float kept[2 * NOISE_LENGTH];
    Bed bed = bed_start(shape);
    size_t channels = bed.shape.channels;
    size_t channel = channels > 1;
    noise(samples, COUNT(samples), 1);
    noise(kept, COUNT(kept), 2);
    for (size_t i = 0; i < COUNT(kept); i++)
        samples[i * channels + channel] = kept[i];
    fifo_put(bed.circuit.in, samples, COUNT(kept) * channels);
    bed_take(&bed, samples, NOISE_LENGTH);
    for (size_t i = 0; i < NOISE_LENGTH; i++)
        out[i] = samples[i * channels + channel];
    bed_close(&bed);
    return bed.delay;
}

static void the_bits_do_not_depend_on_frame_channels_direction_or_trim(void **state)
{
    (void)state;
    static const double rates[][2] = {{44100, 48000}, {48000, 44101}};
    static const BedShape others[] = {
        {PLAYING, .frame = 17, .channels = 1},
        {RECORDING, .frame = 1023, .channels = 3},
        {PLAYING, .frame = 16, .channels = MOST_CHANNELS, .trim = true},
        {RECORDING, .frame = 19, .trim = true},
    };
    float wanted[NOISE_LENGTH];
    float got[NOISE_LENGTH];
    for (size_t r = 0; r < COUNT(rates); r++) {
        size_t delay =
            noise_convert((BedShape){PLAYING, .from = rates[r][0], .to = rates[r][1]}, wanted);
        for (size_t i = 0; i < COUNT(others); i++) {
            BedShape shape = others[i];
            shape.from = rates[r][0];
            shape.to = rates[r][1];
            size_t trimmed = delay - noise_convert(shape, got);
            assert_int_equal(trimmed, shape.trim ? delay : 0);
            assert_memory_equal(got, wanted + trimmed, (NOISE_LENGTH - trimmed) * sizeof *got);
        }
    }
}

static void equal_rates_pass_the_bits(void **state)
{
    (void)state;
    float in[2 * FRAME];
    float delay[2 * FRAME];
    noise(in, COUNT(in), 3);
    in[5] = -0.0F;
    in[6] = 1e-40F;
    for (Direction direction = PLAYING; direction <= RECORDING; direction++) {
        Bed bed = bed_open(direction, .from = 48000, .to = 48000);
        fifo_put(bed.circuit.in, in, COUNT(in));
        bed_take(&bed, delay, bed.delay);
        ok(DSPStepFrames(bed.circuit.device, 1));
        assert_fifo_gives(bed.circuit.out, in, COUNT(in));
        bed_close(&bed);
    }
}

static void a_restart_forgets_the_past(void **state)
{
    (void)state;
    float first[2 * FRAME];
    float second[2 * FRAME];
    Bed bed = bed_open(PLAYING, .from = 44100, .to = 48000);
    bed_start_tone(&bed, 1000, 1000);
    bed_take(&bed, first, FRAME);
    bed_start_tone(&bed, 1000, 1000);
    bed_take(&bed, second, FRAME);
    assert_memory_equal(first, second, sizeof first);
}

/* A constant's samples add up to its duration, if none is lost. */
static void assert_all_heard(Circuit *circuit, DSPFIFO *in, size_t length, double ratio)
{
    static float samples[8000];
    for (size_t i = 0; i < length; i++)
        samples[i] = 1;
    fifo_put(in, samples, length);
    ok(DSPFIFOFinish(in));
    ok(DSPFIFOSetMessageMode(in, kdspSetTaskInactiveOnUnderrun));
    ok(DSPStepFrames(circuit->device, COUNT(samples) / circuit->frame));
    assert_stopped(circuit->task, kdspStopFinished);

    size_t count = DSPFIFOGetReadCount(circuit->out) / sizeof *samples;
    fifo_get(circuit->out, samples, count);
    double sum = 0;
    for (size_t i = 0; i < count; i++)
        sum += samples[i];
    assert_below(fabs(sum / ((double)length * ratio) - 1), 1e-6);
}

static void the_end_of_a_stream_is_heard_whole(void **state)
{
    (void)state;
    static const BedShape shapes[] = {
        {PLAYING, .from = 44100, .to = 48000, .channels = 1},
        {PLAYING, .from = 8000, .to = 48000, .channels = 1, .frame = 16},
    };
    for (size_t i = 0; i < COUNT(shapes); i++) {
        Bed bed = bed_start(shapes[i]);
        assert_all_heard(&bed.circuit, bed.circuit.in, 441, shapes[i].to / shapes[i].from);
        bed_close(&bed);
    }
}

static void it_follows_a_module_at_another_rate(void **state)
{
    (void)state;
    Circuit circuit = {.device = mono_device(), .frame = FRAME};
    circuit.task = task_new(circuit.device, "speech");
    DSPModule *source = module_load(circuit.task, "pass", OPTIONS(.rate = 16000));
    circuit.module =
        module_load(circuit.task, "resample", OPTIONS(.parameters = "{\"from\": 16000}"));
    join(section(source, "out"), section(circuit.module, "in"));
    circuit.in = fifo_on(section(source, "in"));
    circuit.out = fifo_on(section(circuit.module, "out"));
    task_start_in(circuit.task, kdspRealTimeList);
    assert_all_heard(&circuit, circuit.in, 800, 3);
}

static void a_module_at_another_rate_can_follow_it(void **state)
{
    (void)state;
    static float samples[2 * 10 * FRAME];
    DSPDevice *device = device_with(.channels = 2);
    DSPTask *task = task_new(device, "speech");
    DSPModule *module = module_load(task, "resample_to", OPTIONS(.parameters = "{\"to\": 16000}"));
    DSPModule *sink = module_load(task, "pass", OPTIONS(.rate = 16000));
    join(section(module, "out"), section(sink, "in"));
    DSPFIFO *out = fifo_on(section(sink, "out"));
    phasor_fill(samples, COUNT(samples) / 2, 1000.0 / 48000);
    fifo_put(fifo_on(section(module, "in")), samples, COUNT(samples));
    task_start_in(task, kdspRealTimeList);
    ok(DSPStepFrames(device, 10));
    fifo_get(out, samples, COUNT(samples) / 3);
    double origin = module_info(module).latency - 300.0;
    assert_below(phasor_error_db(samples + 2 * 300, 500, 1000.0 / 16000, origin), -125);
}

static void impossible_rates_are_refused(void **state)
{
    (void)state;
    DSPTask *task = task_new(mono_device(), "bad");
    refused(DSPLoadModule(task, "resample", OPTIONS(.parameters = "{\"from\": 0.5}"), NULL),
            kdspBadParameter, "at least 1 Hz");
    refused(DSPLoadModule(task, "resample_to", OPTIONS(.parameters = "{\"to\": 40}"), NULL),
            kdspBadParameter, "in two steps");
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        api_test(tones_keep_their_level_and_come_after_the_declared_delay),
        api_test(what_the_output_cannot_hold_is_rejected),
        api_test(the_bits_do_not_depend_on_frame_channels_direction_or_trim),
        api_test(equal_rates_pass_the_bits),
        api_test(a_restart_forgets_the_past),
        api_test(the_end_of_a_stream_is_heard_whole),
        api_test(it_follows_a_module_at_another_rate),
        api_test(a_module_at_another_rate_can_follow_it),
        api_test(impossible_rates_are_refused),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
