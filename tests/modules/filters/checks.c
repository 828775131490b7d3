#include "checks.h"

static size_t script_changes(const Script *script)
{
    size_t count = 0;
    while (count < COUNT(script->changes) && script->changes[count])
        count++;
    return count;
}

Signal script_run(const Script *script, CircuitShape shape, Signal input)
{
    shape.channels = (uint32_t)input.channels;
    Circuit circuit = circuit_start(script->use, script->parameters, shape);
    Signal output = circuit_run_changing(&circuit, input, script->changes, script_changes(script));
    circuit_close(&circuit);
    return output;
}

Signal circuit_run_afresh(Circuit *circuit, const char *changes, Signal input)
{
    ok(DSPSetTaskInactive(circuit->task));
    ok(DSPStepFrames(circuit->device, 1));
    if (changes)
        ok(DSPSetParameters(circuit->module, changes));
    ok(DSPSetTaskActive(circuit->task));
    return circuit_run(circuit, input);
}

/* The frame is no multiple of the tone's cycle, so the changes meet it in many phases. */
void check_no_click(const Script *script)
{
    const uint32_t frame = 250;
    Signal in = signal_sine(1, (script_changes(script) + 1) * 29 * frame, 200, -12);
    Signal out = script_run(script, (CircuitShape){.frame = frame}, in);
    for (size_t c = 0; c < out.channels; c++) {
        double click = click_db((Signal){1, out.length, signal_channel(out, c)});
        print_message("click: %.1f dB\n", click);
        assert_below(click, -70);
    }
    signal_free(in);
    signal_free(out);
}

static void check_frames_do_not_matter(const Script *script)
{
    static const uint32_t frames[] = {17, 459};
    const uint32_t share = 17 * 81;
    Signal in = signal_bursts(3, (script_changes(script) + 1) * share, -70, 6);
    Signal expected = script_run(script, (CircuitShape){.frame = share}, in);
    for (size_t i = 0; i < COUNT(frames); i++) {
        Signal out = script_run(script, (CircuitShape){.frame = frames[i]}, in);
        assert_true(signal_same_bits(out, expected));
        signal_free(out);
    }
    signal_free(in);
    signal_free(expected);
}

static void check_restart_forgets(const Script *script)
{
    Signal in = signal_bursts(2, 20 * (size_t)FRAME, -70, 6);
    Signal loud = signal_bursts(2, FRAME, 12, 12);
    Circuit circuit = circuit_open(script->use, script->parameters, .channels = 2);
    Signal first = circuit_run(&circuit, in);
    signal_free(circuit_run(&circuit, loud));
    Signal second = circuit_run_afresh(&circuit, NULL, in);
    assert_true(signal_same_bits(first, second));
    circuit_close(&circuit);
    signal_free(in);
    signal_free(loud);
    signal_free(first);
    signal_free(second);
}

void check_changes(const Script *script)
{
    check_no_click(script);
    check_frames_do_not_matter(script);
    check_restart_forgets(script);
}

void check_refused(DSPDevice *device, const char *use, const char *parameters, const char *path,
                   const char *cause)
{
    DSPTask *task = task_new(device, "refused");
    DSPModule *module = NULL;
    refused(DSPLoadModule(task, use, OPTIONS(.parameters = parameters), &module), kdspBadParameter,
            cause);
    assert_string_equal(DSPGetLastErrorParameter(), path);
    ok(DSPDisposeTask(task));
}

Signal signal_bursts(size_t channels, size_t length, double low_db, double high_db)
{
    Signal signal = signal_silence(channels, length);
    double level = 0;
    for (size_t i = 0, next = 0; i < channels * length; i++) {
        if (i == next) {
            level = from_db(random_between(low_db, high_db));
            next += (size_t)random_between(1, 900);
        }
        signal.samples[i] = (float)random_between(-level, level);
    }
    return signal;
}

Signal signal_impulse(size_t channels, size_t length)
{
    Signal signal = signal_silence(channels, length);
    for (size_t c = 0; c < channels; c++)
        *signal_channel(signal, c) = 1;
    return signal;
}

float *signal_channel(Signal signal, size_t channel)
{
    return signal.samples + channel * signal.length;
}

double complex signal_spectrum(Signal signal, size_t channel, double cycles)
{
    const float *samples = signal_channel(signal, channel);
    double complex delay = cexp(-2 * M_PI * cycles * (double complex)I);
    double complex sum = 0;
    for (size_t i = signal.length; i > 0; i--)
        sum = sum * delay + samples[i - 1];
    return sum;
}

double *signal_doubles(Signal signal)
{
    double *samples = calloc(signal.channels * signal.length, sizeof *samples);
    if (!samples)
        fail_test("out of memory");
    for (size_t i = 0; i < signal.channels * signal.length; i++)
        samples[i] = signal.samples[i];
    return samples;
}

double signal_error_db(Signal signal, const double *expected)
{
    double peak = 0;
    double error = 0;
    for (size_t i = 0; i < signal.channels * signal.length; i++) {
        if (isnan(signal.samples[i] - expected[i]))
            return NAN;
        peak = fmax(peak, fabs(expected[i]));
        error = fmax(error, fabs(signal.samples[i] - expected[i]));
    }
    return to_db(error / peak);
}
