/* Where a frame's outputs fall among the inputs. */
#include "converter.h"

/* How long an output lasts. */
typedef struct Stride {
    size_t inputs;
    uint64_t ticks;
} Stride;

static Stride stride_at(Ratio ratio, double haste)
{
    uint64_t ticks = ratio.output_ticks + (uint64_t)(int64_t)((double)ratio.output_ticks * haste);
    return (Stride){ticks / ratio.input_ticks, ticks % ratio.input_ticks};
}

static void position_advance(Position *position, Stride stride, uint64_t input_ticks)
{
    uint64_t ticks = position->ticks + stride.ticks;
    bool carries = ticks >= input_ticks;
    position->ticks = carries ? ticks - input_ticks : ticks;
    position->start += stride.inputs + carries;
}

/* Of the output that is `count` after the next, on the cycle. */
static Position position_after(const Converter *converter, size_t count)
{
    const Cycle *cycle = &converter->bank.cycle;
    Ratio ratio = converter->ratio;
    Position position = converter->next;
    ManyTicks ticks = position.ticks + (ManyTicks)count * ratio.output_ticks;
    position.start += (size_t)(ticks / ratio.input_ticks);
    position.ticks = (uint64_t)(ticks % ratio.input_ticks);
    position.turn = (position.turn + count) % cycle->length;
    return position;
}

/* How many outputs on the cycle have windows that start before `end`. */
static size_t count_before(const Converter *converter, size_t end)
{
    Ratio ratio = converter->ratio;
    Position next = converter->next;
    if (end <= next.start)
        return 0;
    ManyTicks ticks = (ManyTicks)(end - next.start) * ratio.input_ticks - next.ticks;
    return (size_t)((ticks + ratio.output_ticks - 1) / ratio.output_ticks);
}

static void plan_on_cycle(Converter *converter, size_t count)
{
    converter->planned = count;
    converter->planned_turn = converter->next.turn;
    converter->next = position_after(converter, count);
}

/* Plans up to `most` outputs whose windows start before `end`. */
static void plan_off_cycle(Converter *converter, size_t most, size_t end)
{
    const Ratio ratio = converter->ratio;
    Ramp haste = converter->haste;
    Stride stride = stride_at(ratio, haste.value);
    Position next = converter->next;
    size_t count = 0;
    for (; count < most && next.start < end; count++) {
        converter->windows[count].start = next.start;
        converter->places[count] = next.ticks;
        if (haste.left)
            stride = stride_at(ratio, ramp_next(&haste));
        position_advance(&next, stride, ratio.input_ticks);
    }
    converter->haste = haste;
    converter->next = next;
    converter->planned = count;
}

/* Only a plan leaves the cycle, so steering does not disturb outputs that are planned already. */
static bool stays_on_cycle(Converter *converter)
{
    converter->next.on_cycle &= converter->haste.target == 0;
    return converter->next.on_cycle;
}

size_t converter_plan_outputs(Converter *converter, size_t count)
{
    size_t needed = converter->bank.taps;
    if (stays_on_cycle(converter)) {
        needed += position_after(converter, count - 1).start;
        plan_on_cycle(converter, count);
    } else {
        plan_off_cycle(converter, count, SIZE_MAX);
        needed += converter->windows[count - 1].start;
    }
    return needed > converter->held ? needed - converter->held : 0;
}

size_t converter_plan_rest(Converter *converter)
{
    size_t taps = converter->bank.taps;
    size_t end = converter->held < taps ? 0 : converter->held - taps + 1;
    if (stays_on_cycle(converter))
        plan_on_cycle(converter, count_before(converter, end));
    else
        plan_off_cycle(converter, converter->shape.most_outputs, end);
    return converter->planned;
}
