#include "segments.h"

#include <sys/param.h>

/* The part of a frame that lies within one of a segment's blocks. */
typedef struct Span {
    uint64_t block;    /* its number since the restart */
    size_t start, end; /* within the block */
    size_t offset;     /* of `start`, within the frame */
    size_t place;      /* of the input that is analysed in this block */
} Span;

typedef struct Steps {
    size_t next, end;
} Steps;

/* Which of `count` steps fall in the span, if they are spread from `from` to `to` in the block. */
static Steps steps_due(Span span, size_t count, size_t from, size_t to)
{
    if (span.end <= from || span.start >= to)
        return (Steps){0};
    if (span.start <= from && span.end >= to)
        return (Steps){0, count};
    size_t before = span.start > from ? span.start - from : 0;
    size_t after = MIN(span.end, to) - from;
    return (Steps){count * before / (to - from), count * after / (to - from)};
}

static Row *past_row(const Segment *segment, size_t channel, size_t row)
{
    return segment->past + (channel * segment->transform.shape.rows + row) * segment->depth;
}

/* For each channel: a step for each strip, then as many steps that share out the rows. */
static void analyse(Player *player, const Segment *segment, Span span)
{
    const Transform *transform = &segment->transform;
    size_t strips = transform->strips;
    size_t rows_in_step = transform->shape.rows / strips;
    size_t back = 2 * segment->block + span.start; /* from the span to the input that is due */
    line_recall(&player->line, back > span.offset ? back - span.offset : 0);

    Steps steps = steps_due(span, player->channels * 2 * strips, 0, segment->analysis_end);
    for (; steps.next < steps.end; steps.next++) {
        size_t channel = steps.next / (2 * strips);
        size_t step = steps.next % (2 * strips);
        if (step < strips) {
            const float *now = line_frame(&player->line, channel) + span.offset;
            transform_strip(transform, segment->grid, now - back, step);
            continue;
        }
        size_t first = (step - strips) * rows_in_step;
        for (size_t r = first; r < first + rows_in_step; r++)
            transform_row(transform, past_row(segment, channel, r) + span.place, &segment->grid[r]);
    }
}

/* One voice's work in one span. */
typedef struct Job {
    const Segment *segment;
    const Synthesis *synthesis;
    const Filter *filter;
    Span span;
    size_t groups; /* steps that share out the partitions of one row of one path */
} Job;

static float *output_block(const Job *job, size_t channel, uint64_t block)
{
    return job->synthesis->output + (2 * channel + block % 2) * job->segment->block;
}

static void accumulate_group(const Job *job, Route route, size_t row, size_t group,
                             const Row *start)
{
    const Segment *segment = job->segment;
    const ConvolutionKernels *kernels = segment->transform.kernels;
    const Partitions *partitions = &job->filter->segments[segment->index];
    const Row *past = past_row(segment, route.input, row);
    const Row *spectra = partitions->spectra +
                         (route.path * segment->transform.shape.rows + row) * partitions->count;
    /* Places that have not been filled since the restart stand for silence. */
    size_t end = MIN(partitions->count * (group + 1) / job->groups, job->span.block);

    for (size_t p = partitions->count * group / job->groups; p < end;) {
        size_t place = job->span.place + p;
        place -= place < segment->depth ? 0 : segment->depth;
        size_t count = MIN(end - p, segment->depth - place);
        kernels->accumulate(job->synthesis->sum, start, past + place, spectra + p, count);
        start = job->synthesis->sum;
        p += count;
    }
}

static void synthesise_row(const Job *job, size_t channel, size_t row, size_t step)
{
    static const Row zeros;
    const Synthesis *synthesis = job->synthesis;
    accumulate_group(job, filter_route(job->filter, channel, step / job->groups), row,
                     step % job->groups, step == 0 ? &zeros : synthesis->sum);
    if (step + 1 == job->filter->sources * job->groups)
        transform_row_back(&job->segment->transform, &synthesis->grid[row], synthesis->sum);
}

/* For each channel: the steps of every row, then a step for each strip. */
static void synthesise(const Player *player, const Job *job)
{
    const Segment *segment = job->segment;
    size_t in_row = job->filter->sources * job->groups;
    size_t in_rows = segment->transform.shape.rows * in_row;
    size_t in_channel = in_rows + segment->transform.strips;

    Steps steps = steps_due(job->span, player->channels * in_channel, segment->synthesis_start,
                            segment->synthesis_end);
    for (; steps.next < steps.end; steps.next++) {
        size_t channel = steps.next / in_channel;
        size_t step = steps.next % in_channel;
        if (step < in_rows)
            synthesise_row(job, channel, step / in_row, step % in_row);
        else
            transform_strip_back(&segment->transform, output_block(job, channel, job->span.block),
                                 job->synthesis->grid, step - in_rows);
    }
}

static void play(const Player *player, const Job *job, const Voice *voice)
{
    Span span = job->span;
    for (size_t c = 0; c < player->channels; c++) {
        const float *output =
            output_block(job, c, span.block + 1 - job->segment->lead) + span.start;
        player->kernels->add(voice->sum + c * player->stride + span.offset, output,
                             span.end - span.start);
    }
}

/* A voice that starts within a block makes nonsense of that block, but is not yet heard. */
static void run_span(Player *player, const Segment *segment, Span span)
{
    analyse(player, segment, span);
    for (size_t v = 0; v < VOICES; v++) {
        const Voice *voice = &player->voices[v];
        size_t count = voice->filter ? voice->filter->segments[segment->index].count : 0;
        if (count == 0)
            continue;
        Job job = {segment, &segment->voices[v], voice->filter, span,
                   (count + PARTITIONS_IN_STEP - 1) / PARTITIONS_IN_STEP};
        synthesise(player, &job);
        if (span.block >= segment->lead && !voice->warming)
            play(player, &job, voice);
    }
}

static void run_segment(Player *player, const Segment *segment)
{
    for (size_t offset = 0; offset < player->frame;) {
        uint64_t time = player->time + offset;
        Span span = {
            .block = time / segment->block, .start = time % segment->block, .offset = offset};
        span.end = MIN(segment->block, span.start + player->frame - offset);
        /* Places fill downwards, so that older input meets later partitions in rising order. */
        span.place = segment->depth - 1 - span.block % segment->depth;
        if (span.block > 0)
            run_span(player, segment, span);
        offset += span.end - span.start;
    }
}

void convolver_run(DSPFrame *frame)
{
    Convolver *convolver = frame->instance;
    player_begin(&convolver->player, frame);
    for (size_t s = 0; s < convolver->segment_count; s++)
        run_segment(&convolver->player, &convolver->segments[s]);
    player_finish(&convolver->player, frame);
}
