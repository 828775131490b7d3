#include "bed.h"

#include <stdio.h>

static float scratch[1 << 20];

Bed bed_start(BedShape shape)
{
    bool plays = shape.direction == PLAYING;
    shape.frame = shape.frame ? shape.frame : FRAME;
    shape.channels = shape.channels ? shape.channels : 2;
    char parameters[128];
    snprintf(parameters, sizeof parameters, "{\"%s\": %f, \"ppm\": %f, \"trim\": %s}",
             plays ? "from" : "to", plays ? shape.from : shape.to, shape.ppm,
             shape.trim ? "true" : "false");
    Circuit circuit = circuit_open(plays ? "resample" : "resample_to", parameters,
                                   .rate = (uint32_t)(plays ? shape.to : shape.from),
                                   .frame = shape.frame, .channels = shape.channels);
    return (Bed){shape, circuit, module_info(circuit.module).latency};
}

void bed_close(Bed *bed)
{
    circuit_close(&bed->circuit);
}

void bed_start_tone(Bed *bed, double hz, size_t length)
{
    assert_true(2 * length <= COUNT(scratch));
    ok(DSPSetTaskInactive(bed->circuit.task));
    ok(DSPFIFOReset(bed->circuit.in));
    ok(DSPFIFOReset(bed->circuit.out));
    phasor_fill(scratch, length, hz / bed->shape.from);
    fifo_put(bed->circuit.in, scratch, 2 * length);
    ok(DSPSetTaskActive(bed->circuit.task));
}

void bed_take(Bed *bed, float *samples, size_t length)
{
    BedShape shape = bed->shape;
    double per_frame = shape.frame * (shape.direction == PLAYING ? 1 : shape.to / shape.from);
    size_t stride = shape.channels * sizeof *samples;
    for (size_t ready; (ready = DSPFIFOGetReadCount(bed->circuit.out) / stride) < length;)
        ok(DSPStepFrames(bed->circuit.device,
                         (uint64_t)ceil((double)(length - ready) / per_frame)));
    fifo_get(bed->circuit.out, samples, length * shape.channels);
}

const float *bed_convert_tone(Bed *bed, double hz, size_t length)
{
    size_t skipped = 2 * bed->delay;
    double inputs = 1.02 * (double)(skipped + length) * bed->shape.from / bed->shape.to;
    bed_start_tone(bed, hz, (size_t)inputs + 2);
    bed_take(bed, scratch, skipped + length);
    return scratch + 2 * skipped;
}
