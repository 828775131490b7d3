#include "converter.h"

#include <math.h>
#include <sys/param.h>

void converter_restart(Converter *converter, double haste)
{
    ramp_jump(&converter->haste, haste);
    converter->next = converter->first;
    converter->next.on_cycle &= haste == 0;
    converter->held = converter->first_held;
    for (size_t c = 0; c < converter->channels; c++)
        memset(converter->inputs.samples + c * converter->inputs.stride, 0,
               converter->held * sizeof(float));
}

void converter_steer(Converter *converter, double haste)
{
    const double least_ramp_rate = 1000;
    ramp_aim(&converter->haste, haste, fmax(converter->shape.to, least_ramp_rate));
}

Planes converter_add_inputs(Converter *converter, size_t count)
{
    Planes room = {converter->inputs.samples + converter->held, converter->inputs.stride};
    converter->held += count;
    return room;
}

void converter_take_section(Converter *converter, const DSPFrame *frame, unsigned section)
{
    size_t count = GetSectionSize(frame, section);
    Planes room = converter_add_inputs(converter, count);
    for (size_t c = 0; c < converter->channels; c++)
        memcpy(room.samples + c * room.stride, GetChannelAddress(frame, section, c),
               count * sizeof(float));
}

/* Not weighed, which would lose negative zeros and denormals. */
static void convert_unchanged(const Converter *converter, Planes out)
{
    Planes in = converter->inputs;
    size_t centre = converter->bank.taps / 2 - 1;
    for (size_t c = 0; c < converter->channels; c++)
        memcpy(out.samples + c * out.stride, in.samples + c * in.stride + centre,
               converter->planned * sizeof(float));
}

/* Makes `count` outputs from that turn on, all of one block. The first one's window is at `start`.
 */
static void block_convert(const Converter *converter, Planes out, size_t turn, size_t start,
                          size_t count)
{
    const Cycle *cycle = &converter->bank.cycle;
    size_t lane = turn % RATE_BLOCK;
    const float *matrix = cycle->matrices + (turn - lane) * cycle->rows;
    size_t behind = cycle->starts[turn] - cycle->starts[turn - lane];
    Planes in = {converter->inputs.samples + start - behind, converter->inputs.stride};

    float block[kdspMaxChannels * RATE_BLOCK];
    bool whole = count == RATE_BLOCK;
    converter->kernels->transform(whole ? out : (Planes){block, RATE_BLOCK}, in,
                                  converter->channels, matrix, cycle->rows);
    for (size_t c = 0; !whole && c < converter->channels; c++)
        memcpy(out.samples + c * out.stride, block + c * RATE_BLOCK + lane, count * sizeof *block);
}

/* Makes the planned outputs that belong to the block at `first` in the cycle, lap after lap. The
 * matrices outgrow the L1 cache, so each is best used up once it has been fetched. */
static void laps_convert(const Converter *converter, Planes out, size_t first)
{
    const Cycle *cycle = &converter->bank.cycle;
    size_t begin = converter->planned_turn;
    size_t end = begin + converter->planned;
    size_t last = MIN(first + RATE_BLOCK, cycle->length);
    for (size_t lap = 0; lap * cycle->length + first < end; lap++) {
        size_t before = lap * cycle->length;
        size_t from = lap == 0 && first < begin ? begin : first;
        size_t to = MIN(last, end - before);
        if (from >= to)
            continue;
        size_t start = lap * cycle->starts[cycle->length] + cycle->starts[from];
        block_convert(converter, (Planes){out.samples + (before + from - begin), out.stride}, from,
                      start - cycle->starts[begin], to - from);
    }
}

static void convert_on_cycle(Converter *converter, Planes out)
{
    const Cycle *cycle = &converter->bank.cycle;
    Planes in = converter->inputs;
    for (size_t c = 0; c < converter->channels; c++)
        memset(in.samples + c * in.stride + converter->held, 0, converter->margin * sizeof(float));

    size_t blocks = (cycle->length + RATE_BLOCK - 1) / RATE_BLOCK;
    converter->backwards = !converter->backwards;
    for (size_t i = 0; i < blocks; i++)
        laps_convert(converter, out, (converter->backwards ? blocks - 1 - i : i) * RATE_BLOCK);
}

static void batch_blend(const Converter *converter, size_t first, size_t count)
{
    const Bank *bank = &converter->bank;
    /* One tick more keeps the last place inside the last segment. */
    double segments_a_tick = (double)bank->segments / (double)(converter->ratio.input_ticks + 1);
    for (size_t i = 0; i < count; i++) {
        double place = (double)(int64_t)converter->places[first + i] * segments_a_tick;
        int segment = (int)place;
        float *weights = converter->blended + i * bank->taps;
        converter->kernels->blend(weights, bank->cubics + (size_t)segment * 4 * bank->taps,
                                  (float)(2 * (place - segment) - 1), bank->taps);
        converter->windows[first + i].weights = weights;
    }
}

static void convert_off_cycle(const Converter *converter, Planes out)
{
    for (size_t first = 0; first < converter->planned; first += CONVERTER_BATCH) {
        size_t count = MIN(converter->planned - first, CONVERTER_BATCH);
        batch_blend(converter, first, count);
        converter->kernels->weigh((Planes){out.samples + first, out.stride}, converter->inputs,
                                  converter->channels, converter->windows + first, count,
                                  converter->bank.taps);
    }
}

static void inputs_drop_used(Converter *converter)
{
    size_t used = converter->next.start;
    converter->next.start = 0;
    converter->held -= used;
    for (size_t c = 0; used > 0 && c < converter->channels; c++) {
        float *samples = converter->inputs.samples + c * converter->inputs.stride;
        memmove(samples, samples + used, converter->held * sizeof *samples);
    }
}

void converter_convert(Converter *converter, Planes out)
{
    if (!converter->next.on_cycle)
        convert_off_cycle(converter, out);
    else if (converter->ratio.input_ticks == converter->ratio.output_ticks)
        convert_unchanged(converter, out);
    else
        convert_on_cycle(converter, out);
    inputs_drop_used(converter);
}
