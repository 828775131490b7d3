#include "measure.h"

#include <stdio.h>

const char *formatted(const char *format, ...)
{
    static char text[512];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(text, sizeof text, format, arguments);
    va_end(arguments);
    return text;
}

Signal measure_render(const char *use, const char *parameters, Signal input, CircuitShape shape)
{
    shape.channels = input.channels ? (uint32_t)input.channels : shape.channels;
    Circuit circuit = circuit_start(use, parameters, shape);
    Signal output = circuit_run(&circuit, input);
    circuit_close(&circuit);
    return output;
}

void measure_restart(const Circuit *circuit)
{
    ok(DSPSetTaskInactive(circuit->task));
    ok(DSPSetTaskActive(circuit->task));
}

Circuit measure_open_shared(const char *use, const char *parameters, CircuitShape shape,
                            const char *shared, void **data)
{
    DSPDevice *device = device_with(.rate = shape.rate, .frame = shape.frame,
                                    .channels = shape.channels, .no_admission = true);
    Stream stream = stream_new(device, use, OPTIONS(.parameters = parameters));
    ok(DSPDisposeFIFO(stream.in));
    ok(DSPDisposeFIFO(stream.out));
    ok(DSPNewFIFO(section(stream.module, "in"), 4 << 20, &stream.in));
    ok(DSPNewFIFO(section(stream.module, "out"), 4 << 20, &stream.out));
    ok(DSPGetSectionData(section(stream.module, shared), data, NULL));
    task_start_in(stream.task, kdspRealTimeList);
    return (Circuit){device,     stream.task, stream.module, stream.in,
                     stream.out, shape.frame, shape.channels};
}

void assert_load_refused(DSPDevice *device, const char *use, const char *parameters,
                         const char *text)
{
    DSPTask *task = task_new(device, "refused");
    DSPModule *module = NULL;
    refused(DSPLoadModule(task, use, OPTIONS(.parameters = parameters), &module), kdspBadParameter,
            text);
    ok(DSPDisposeTask(task));
}

void assert_repeatable(const char *use, const char *parameters)
{
    static const uint32_t frames[] = {241, kdspMaxFrame};
    Signal input = signal_noise(3, 9000);
    Signal expected = render(use, parameters, input, .frame = kdspMinFrame);
    assert_true(signal_rms(signal_channel(expected, 0)) > 0.001);

    for (size_t i = 0; i < COUNT(frames); i++) {
        Circuit circuit = circuit_open(use, parameters, .frame = frames[i], .channels = 3);
        for (int pass = 0; pass < 2; pass++) {
            Signal output = circuit_run(&circuit, input);
            assert_true(signal_same_bits(output, expected));
            signal_free(output);
            measure_restart(&circuit);
        }
        circuit_close(&circuit);
    }
    signal_free(input);
    signal_free(expected);
}

static Signal signal_part(Signal mono, size_t start, size_t length)
{
    return (Signal){1, length, mono.samples + start};
}

void assert_no_click(const char *use, const char *parameters, const char *const *changes,
                     size_t count)
{
    static const size_t gaps[] = {2, 30}; /* frames */
    const size_t quiet = 25 * FRAME;
    for (size_t g = 0; g < COUNT(gaps); g++) {
        size_t busy = (count + 1) * gaps[g] * FRAME;
        Signal input = signal_sine(1, quiet + busy + quiet, 200, -12);
        Circuit circuit = circuit_open(use, parameters, .channels = 1);
        Signal parts[3];
        parts[0] = circuit_run(&circuit, signal_part(input, 0, quiet));
        parts[1] = circuit_run_changing(&circuit, signal_part(input, quiet, busy), changes, count);
        parts[2] = circuit_run(&circuit, signal_part(input, quiet + busy, quiet));
        circuit_close(&circuit);

        float *next = input.samples;
        for (size_t i = 0; i < COUNT(parts); i++) {
            memcpy(next, parts[i].samples, parts[i].length * sizeof *next);
            next += parts[i].length;
            signal_free(parts[i]);
        }
        assert_below(click_db(input), -70);
        signal_free(input);
    }
}

Signal signal_channel(Signal signal, size_t channel)
{
    return signal_part(signal, channel * signal.length, signal.length);
}

static double mean_product(Signal a, Signal b)
{
    double sum = 0;
    for (size_t i = 0; i < a.length; i++)
        sum += (double)a.samples[i] * b.samples[i];
    return sum / (double)a.length;
}

double signal_rms(Signal mono)
{
    return sqrt(mean_product(mono, mono));
}

double signal_correlation(Signal a, Signal b)
{
    return mean_product(a, b) / (signal_rms(a) * signal_rms(b));
}

double signal_density(Signal mono, double cycles, size_t block)
{
    Signal basis = signal_silence(2, block);
    for (size_t i = 0; i < block; i++) {
        double hann = pow(sin(M_PI * (double)i / (double)block), 2);
        basis.samples[i] = (float)(hann * cos(2 * M_PI * cycles * (double)i));
        basis.samples[block + i] = (float)(hann * sin(2 * M_PI * cycles * (double)i));
    }
    double sum = 0;
    size_t blocks = 0;
    for (size_t start = 0; start + block <= mono.length; start += block / 2, blocks++)
        for (size_t part = 0; part < 2; part++)
            sum +=
                pow(mean_product(signal_channel(basis, part), signal_part(mono, start, block)), 2);
    signal_free(basis);
    const double hann_mean_square = 0.375;
    return sum / (double)blocks * (double)block / hann_mean_square;
}
