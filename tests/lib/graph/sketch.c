#include "sketch.h"

#include "support/test.h"

#include <stdio.h>

int sketch_draw(Sketch *sketch, int least, int most)
{
    sketch->random = sketch->random * 6364136223846793005U + 1442695040888963407U;
    return least + (int)((sketch->random >> 33) % (uint64_t)(most - least + 1));
}

static void shuffle(Sketch *sketch, int *order, int count)
{
    for (int i = 0; i < count; i++) {
        int other = sketch_draw(sketch, 0, i);
        order[i] = i;
        order[i] = order[other];
        order[other] = i;
    }
}

static Part part_new(Sketch *sketch, int usual_width)
{
    Part part = {.role = (Role)sketch_draw(sketch, ROLE_GAIN, ROLE_TONE)};
    part.inputs = sketch_draw(sketch, 0, 2) ? usual_width : sketch_draw(sketch, 1, MOST_WIDTH);
    part.outputs = part.role == ROLE_MIXER ? sketch_draw(sketch, 1, MOST_WIDTH) : part.inputs;
    part.amount = part.role == ROLE_GAIN   ? sketch_draw(sketch, -12, -1)
                  : part.role == ROLE_TONE ? sketch_draw(sketch, 200, 5000)
                                           : sketch_draw(sketch, 1, 70);
    return part;
}

static Span span_new(Sketch *sketch, int part, int width, int count)
{
    return (Span){part, sketch_draw(sketch, 0, width - count), count,
                  count < width || sketch_draw(sketch, 0, 5) == 0};
}

static void strand_add(Sketch *sketch, int from, int to)
{
    int given = sketch->parts[from].outputs;
    int taken = sketch->parts[to].inputs;
    int most = given < taken ? given : taken;
    int count = sketch_draw(sketch, 0, 2) ? most : sketch_draw(sketch, 1, most);
    Strand *strand = &sketch->strands[sketch->strand_count++];
    strand->from = span_new(sketch, from, given, count);
    strand->to = span_new(sketch, to, taken, count == 1 ? sketch_draw(sketch, 1, taken) : count);
}

static int target_draw(Sketch *sketch, int least, int most)
{
    int part = sketch_draw(sketch, least, most);
    while (sketch->parts[part].role == ROLE_TONE)
        part++;
    return part;
}

static bool part_leads_on(const Sketch *sketch, int part)
{
    for (int i = 0; i < sketch->strand_count; i++)
        if (sketch->strands[i].from.part == part)
            return true;
    return false;
}

/* Each part is fed from an earlier one and, unless it is a meter, feeds a later one. A few more
 * wires go anywhere, and make loops. */
static void strands_add(Sketch *sketch)
{
    int out = sketch->part_count - 1;
    for (int part = 1; part <= out; part++)
        if (sketch->parts[part].role != ROLE_TONE)
            strand_add(sketch,
                       sketch_draw(sketch, 0, 1) ? part - 1 : sketch_draw(sketch, 0, part - 1),
                       part);
    for (int part = 1; part < out; part++)
        if (sketch->parts[part].role != ROLE_METER && !part_leads_on(sketch, part))
            strand_add(sketch, part, target_draw(sketch, part + 1, out));
    for (int extra = sketch_draw(sketch, 0, 5); extra > 0; extra--) {
        int from = sketch_draw(sketch, 0, out - 1);
        strand_add(sketch, from,
                   target_draw(sketch, 1, from && sketch_draw(sketch, 0, 2) ? from : out));
    }
}

Sketch sketch_new(uint64_t seed, int width, int frame)
{
    Sketch sketch = {.random = seed * 0x9E3779B97F4A7C15U, .frame = frame};
    int names[MOST_PARTS];
    sketch.part_count = sketch_draw(&sketch, 4, MOST_PARTS);
    shuffle(&sketch, names, MOST_PARTS);
    for (int i = 1; i < sketch.part_count - 1; i++) {
        sketch.parts[i] = part_new(&sketch, width);
        snprintf(sketch.parts[i].id, sizeof sketch.parts[i].id, "m%c", 'a' + names[i]);
    }
    sketch.parts[0] = (Part){"in", ROLE_IN, .outputs = width};
    sketch.parts[sketch.part_count - 1] =
        (Part){"out", ROLE_OUT, .inputs = width, .outputs = width};
    strands_add(&sketch);
    return sketch;
}

/* ---- The file ---- */

/* Whether the widest of the wires that feed it gives its channels. */
static bool width_is_plain(const Sketch *sketch, int part)
{
    for (int i = 0; i < sketch->strand_count; i++) {
        const Strand *strand = &sketch->strands[i];
        int width = strand->to.written ? strand->to.first + strand->to.count : strand->from.count;
        if (strand->to.part == part && !strand->delayed && width == sketch->parts[part].inputs)
            return true;
    }
    return false;
}

static void use_print(FILE *file, const Part *part)
{
    switch (part->role) {
    case ROLE_GAIN:
        fprintf(file, "\"gain\", \"set\": {\"db\": %d}", part->amount);
        break;
    case ROLE_DELAY:
    case ROLE_LATENCY:
        fprintf(file, "\"delay\", \"set\": {\"samples\": %d, \"as_latency\": %s}", part->amount,
                part->role == ROLE_LATENCY ? "true" : "false");
        break;
    case ROLE_MIXER:
        fprintf(file, "\"mixer\", \"set\": {\"outputs\": %d, \"routes\": [", part->outputs);
        for (int c = 0; c < part->outputs; c++)
            fprintf(file, "{\"from\": %d, \"to\": %d},", c % part->inputs, c);
        fprintf(file, "]}");
        break;
    case ROLE_TONE:
        fprintf(file, "\"tone\", \"set\": {\"freq\": %d, \"db\": -20}", part->amount);
        break;
    default:
        fprintf(file, "\"meter\"");
    }
}

static void span_print(FILE *file, const Sketch *sketch, Span span)
{
    fprintf(file, "\"%s", sketch->parts[span.part].id);
    if (span.written && span.count == 1)
        fprintf(file, "[%d]", span.first);
    else if (span.written)
        fprintf(file, "[%d:%d]", span.first, span.first + span.count);
    fprintf(file, "\",");
}

void sketch_write(Sketch *sketch, const char *path)
{
    int order[MOST_STRANDS] = {0};
    FILE *file = fopen(path, "w");
    assert_non_null(file);
    fprintf(file, "{");
    if (sketch->split)
        fprintf(file, "\"split\": %d, ", sketch->split);
    fprintf(file, "\"modules\": [\n");
    shuffle(sketch, order, sketch->part_count - 2);
    for (int i = 0; i < sketch->part_count - 2; i++) {
        const Part *part = &sketch->parts[order[i] + 1];
        fprintf(file, "{\"id\": \"%s\", \"use\": ", part->id);
        use_print(file, part);
        if (!width_is_plain(sketch, order[i] + 1))
            fprintf(file, ", \"channels\": %d", part->inputs);
        if (part->gpb_us)
            fprintf(file, ", \"gpb_us\": %d", part->gpb_us);
        fprintf(file, "},\n");
    }
    fprintf(file, "], \"wires\": [\n");
    shuffle(sketch, order, sketch->strand_count);
    for (int i = 0; i < sketch->strand_count; i++) {
        fprintf(file, "[");
        span_print(file, sketch, sketch->strands[order[i]].from);
        span_print(file, sketch, sketch->strands[order[i]].to);
        fprintf(file, "], ");
    }
    fprintf(file, "]}\n");
    assert_int_equal(fclose(file), 0);
}
