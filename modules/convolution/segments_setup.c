#include "segments.h"

#include <stdlib.h>

enum {
    GROWTH = 8,
    /* A further segment must save more than its transforms cost. */
    MAX_DEPTH_BEFORE_GROWTH = 128,
};

/* How many of a segment's partitions lie within the first `taps`. */
static size_t partitions_within(const Segment *segment, size_t taps)
{
    size_t blocks = (taps + segment->block - 1) / segment->block;
    return blocks > segment->lead ? blocks - segment->lead : 0;
}

static Segment segment_timed(size_t index, size_t block, size_t frame)
{
    if (index == 0 && frame >= block)
        return (Segment){.block = block, .lead = 1, .analysis_end = 1, .synthesis_end = 1};
    size_t turn = block * 3 / 8;
    return (Segment){.index = index,
                     .block = block,
                     .lead = 2,
                     .analysis_end = turn,
                     .synthesis_start = turn,
                     .synthesis_end = block};
}

static void lay_out(Convolver *convolver, size_t max_taps, size_t frame)
{
    for (size_t s = 0, block = ROW_LENGTH;; s++, block *= GROWTH) {
        Segment *segment = &convolver->segments[convolver->segment_count++];
        *segment = segment_timed(s, block, frame);
        segment->depth = partitions_within(segment, max_taps);
        if (s + 1 == MAX_SEGMENTS || (s > 0 && segment->depth <= MAX_DEPTH_BEFORE_GROWTH))
            return;
        segment->depth = partitions_within(segment, 2 * GROWTH * block);
    }
}

static bool segment_init(Segment *segment, DSPSetup *setup, const Player *player)
{
    size_t grid_size = segment->block * sizeof(Complex);
    for (size_t v = 0; v < VOICES; v++) {
        Synthesis *synthesis = &segment->voices[v];
        synthesis->sum = DSPAllocate(setup, sizeof(Row));
        synthesis->grid = DSPAllocate(setup, grid_size);
        synthesis->output =
            DSPAllocate(setup, player->channels * 2 * segment->block * sizeof(float));
        if (!synthesis->sum || !synthesis->grid || !synthesis->output)
            return false;
    }
    segment->grid = DSPAllocate(setup, grid_size);
    segment->past = DSPAllocate(setup, player->channels * segment->depth * grid_size);
    return segment->grid && segment->past &&
           transform_init(&segment->transform, setup, player->kernels, segment->block);
}

bool convolver_set_up(DSPSetup *setup, size_t max_taps)
{
    Convolver *convolver = DSPAllocate(setup, sizeof *convolver);
    if (!convolver)
        return false;
    lay_out(convolver, max_taps, setup->scale);
    size_t head = convolver->segments[0].lead * ROW_LENGTH;
    size_t reach = 3 * convolver->segments[convolver->segment_count - 1].block;
    bool ready = player_init(&convolver->player, setup, head, reach);
    for (size_t s = 0; ready && s < convolver->segment_count; s++)
        ready = segment_init(&convolver->segments[s], setup, &convolver->player);
    if (!ready)
        convolver_teardown(convolver);
    setup->instance = convolver;
    return ready;
}

void convolver_teardown(void *instance)
{
    Convolver *convolver = instance;
    for (size_t s = 0; s < convolver->segment_count; s++)
        transform_end(&convolver->segments[s].transform);
}

/* Fills the first of two blocks with one partition, scaled for the way back. */
static void cut_partition(float *samples, const Segment *segment, const Response *response,
                          size_t path, size_t partition)
{
    size_t block = segment->block;
    const float *taps = response->taps + path * response->length;
    for (size_t i = 0, tap = (partition + segment->lead) * block; i < block; i++, tap++)
        samples[i] = tap < response->length ? taps[tap] / (float)block : 0;
}

static bool transform_partitions(const Segment *segment, const Response *response,
                                 const Partitions *partitions)
{
    const Transform *transform = &segment->transform;
    size_t rows = transform->shape.rows;
    float *samples = calloc(2 * segment->block, sizeof *samples);
    Row *grid = aligned_alloc(_Alignof(Row), rows * sizeof *grid);
    bool ready = samples && grid;
    for (size_t path = 0; ready && path < response->paths; path++) {
        Row *spectra = partitions->spectra + path * rows * partitions->count;
        for (size_t p = 0; p < partitions->count; p++) {
            cut_partition(samples, segment, response, path, p);
            for (size_t strip = 0; strip < transform->strips; strip++)
                transform_strip(transform, grid, samples, strip);
            for (size_t r = 0; r < rows; r++)
                transform_row(transform, spectra + r * partitions->count + p, &grid[r]);
        }
    }
    free(samples);
    free(grid);
    return ready;
}

/* The samples that a frame pays for: steps are whole, so it may get one more than its share. */
static double paid_samples(const Player *player)
{
    return (double)(player->channels * player->frame + ROW_LENGTH);
}

static bool design_segment(const Player *player, const Segment *segment, DSPSetup *setup,
                           const Response *response, Filter *filter)
{
    Partitions *partitions = &filter->segments[segment->index];
    size_t count = partitions_within(segment, response->length);
    partitions->count = count < segment->depth ? count : segment->depth;
    if (count == 0)
        return true;
    partitions->spectra =
        DSPAllocate(setup, response->paths * partitions->count * segment->block * sizeof(Complex));
    if (!partitions->spectra)
        return false;
    if (!transform_partitions(segment, response, partitions))
        return DSPRefuse(setup, NULL, "there is not enough memory to prepare the response");

    double products = (double)(partitions->count * filter->sources);
    double sample_ns = player->kernels->transform_ns + products * player->kernels->product_ns;
    filter->frame_ns += (uint64_t)(sample_ns * paid_samples(player));
    filter->warm_up = segment->lead * segment->block;
    return true;
}

bool convolver_design(DSPSetup *setup, const Response *response, double db)
{
    const Convolver *convolver = setup->instance;
    const Player *player = &convolver->player;
    Filter *filter = player_design(player, setup, response, db);
    if (!filter)
        return false;
    Response own = response_own_paths(setup, response);
    for (size_t s = 0; s < convolver->segment_count; s++)
        if (!design_segment(player, &convolver->segments[s], setup, &own, filter))
            return false;
    /* Every segment analyses the input, used or not, and does so in a part of its time. */
    double analysis_ns = 2 * player->kernels->transform_ns * paid_samples(player);
    /* Its code and tables may have left the caches since the last frame. */
    const double cold_ns = 8000;
    setup->gpb_ns =
        player_gpb_ns(player, filter) + (double)convolver->segment_count * (analysis_ns + cold_ns);
    return true;
}
