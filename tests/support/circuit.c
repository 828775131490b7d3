#include "circuit.h"

enum {
    FIFO_BYTES = 4 << 20
};

static DSPFIFO *fifo_if_present(DSPModule *module, const char *name)
{
    DSPSection *found = NULL;
    DSPFIFO *fifo = NULL;
    if (DSPGetSection(module, name, &found) == kdspNoError)
        ok(DSPNewFIFO(found, FIFO_BYTES, &fifo));
    return fifo;
}

Circuit circuit_start(const char *use, const char *parameters, CircuitShape shape)
{
    Circuit circuit = {.frame = shape.frame ? shape.frame : FRAME};
    circuit.device =
        device_with(.rate = shape.rate, .frame = (uint32_t)circuit.frame,
                    .channels = shape.channels ? shape.channels : 1, .no_admission = true);
    circuit.task = task_new(circuit.device, "circuit");
    circuit.module = module_load(circuit.task, use, OPTIONS(.parameters = parameters));
    circuit.in = fifo_if_present(circuit.module, "in");
    circuit.out = fifo_if_present(circuit.module, "out");
    if (circuit.out)
        circuit.out_channels = section_info(section(circuit.module, "out")).channels;
    task_start_in(circuit.task, kdspRealTimeList);
    return circuit;
}

void circuit_close(Circuit *circuit)
{
    device_close(circuit->device);
    *circuit = (Circuit){0};
}

static void run_frames(Circuit *circuit, Signal input, Signal output, size_t start, size_t frames)
{
    static float block[FIFO_BYTES / sizeof(float)];
    size_t length = frames * circuit->frame;
    for (size_t i = 0; i < length; i++)
        for (size_t c = 0; c < input.channels; c++)
            block[i * input.channels + c] =
                start + i < input.length ? input.samples[c * input.length + start + i] : 0;
    if (circuit->in)
        fifo_put(circuit->in, block, length * input.channels);
    ok(DSPStepFrames(circuit->device, frames));
    if (circuit->out)
        fifo_get(circuit->out, block, length * output.channels);
    for (size_t i = 0; i < length && start + i < output.length; i++)
        for (size_t c = 0; c < output.channels; c++)
            output.samples[c * output.length + start + i] = block[i * output.channels + c];
}

static void run_range(Circuit *circuit, Signal input, Signal output, size_t first, size_t end)
{
    size_t widest = input.channels > output.channels ? input.channels : output.channels;
    size_t most = FIFO_BYTES / sizeof(float) / widest / circuit->frame;
    for (size_t frame = first; frame < end; frame += most)
        run_frames(circuit, input, output, frame * circuit->frame,
                   end - frame < most ? end - frame : most);
}

Signal circuit_run_changing(Circuit *circuit, Signal input, const char *const *changes,
                            size_t count)
{
    Signal output = signal_silence(circuit->out_channels, input.length);
    size_t frames = (input.length + circuit->frame - 1) / circuit->frame;
    for (size_t i = 0; i <= count; i++) {
        run_range(circuit, input, output, frames * i / (count + 1), frames * (i + 1) / (count + 1));
        if (i < count)
            ok(DSPSetParameters(circuit->module, changes[i]));
    }
    return output;
}

Signal circuit_run(Circuit *circuit, Signal input)
{
    return circuit_run_changing(circuit, input, NULL, 0);
}
