#include "segments.h"

#include <stdlib.h>

enum {
    GROWTH = 8,
    /* A further stage must save more than its transforms cost. */
    MAX_SLOTS_BEFORE_GROWTH = 128,
};

/* How many of a stage's partitions lie within the first `taps`. */
static size_t partitions_within(const Stage *stage, size_t taps)
{
    size_t blocks = (taps + stage->block - 1) / stage->block;
    return blocks > stage->lead ? blocks - stage->lead : 0;
}

static Stage stage_timed(size_t index, size_t block, size_t frame)
{
    if (index == 0 && frame >= block)
        return (Stage){.block = block, .lead = 1, .analysis_end = 1, .synthesis_end = 1};
    size_t turn = block * 3 / 8;
    return (Stage){.index = index,
                   .block = block,
                   .lead = 2,
                   .analysis_end = turn,
                   .synthesis_start = turn,
                   .synthesis_end = block};
}

static void lay_out(Convolver *convolver, size_t max_taps, size_t frame)
{
    for (size_t s = 0, block = ROW_LENGTH;; s++, block *= GROWTH) {
        Stage *stage = &convolver->stages[convolver->stage_count++];
        *stage = stage_timed(s, block, frame);
        stage->slots = partitions_within(stage, max_taps);
        if (s + 1 == MAX_STAGES || (s > 0 && stage->slots <= MAX_SLOTS_BEFORE_GROWTH))
            return;
        stage->slots = partitions_within(stage, 2 * GROWTH * block);
    }
}

static bool stage_init(Stage *stage, DSPSetup *setup, const Player *player)
{
    size_t grid_size = stage->block * sizeof(Complex);
    for (size_t v = 0; v < VOICES; v++) {
        Synthesis *synthesis = &stage->voices[v];
        synthesis->sum = DSPAllocate(setup, sizeof(Row));
        synthesis->grid = DSPAllocate(setup, grid_size);
        synthesis->output = DSPAllocate(setup, player->channels * 2 * stage->block * sizeof(float));
        if (!synthesis->sum || !synthesis->grid || !synthesis->output)
            return false;
    }
    stage->grid = DSPAllocate(setup, grid_size);
    stage->past = DSPAllocate(setup, player->channels * stage->slots * grid_size);
    return stage->grid && stage->past &&
           transform_init(&stage->transform, setup, player->kernels, stage->block);
}

bool convolver_set_up(DSPSetup *setup, size_t max_taps)
{
    Convolver *convolver = DSPAllocate(setup, sizeof *convolver);
    if (!convolver)
        return false;
    lay_out(convolver, max_taps, setup->scale);
    size_t head = convolver->stages[0].lead * ROW_LENGTH;
    size_t reach = 3 * convolver->stages[convolver->stage_count - 1].block;
    bool ready = player_init(&convolver->player, setup, head, reach);
    for (size_t s = 0; ready && s < convolver->stage_count; s++)
        ready = stage_init(&convolver->stages[s], setup, &convolver->player);
    if (!ready)
        convolver_teardown(convolver);
    setup->instance = convolver;
    return ready;
}

void convolver_teardown(void *instance)
{
    Convolver *convolver = instance;
    for (size_t s = 0; s < convolver->stage_count; s++)
        transform_end(&convolver->stages[s].transform);
}

/* Fills the first of two blocks with one partition, scaled for the way back. */
static void cut_partition(float *samples, const Stage *stage, const Response *response, size_t path,
                          size_t partition)
{
    size_t block = stage->block;
    const float *taps = response->taps + path * response->length;
    for (size_t i = 0, tap = (partition + stage->lead) * block; i < block; i++, tap++)
        samples[i] = tap < response->length ? taps[tap] / (float)block : 0;
}

static bool transform_partitions(const Stage *stage, const Response *response,
                                 const Partitions *partitions)
{
    const Transform *transform = &stage->transform;
    size_t rows = transform->shape.rows;
    float *samples = calloc(2 * stage->block, sizeof *samples);
    Row *grid = aligned_alloc(_Alignof(Row), rows * sizeof *grid);
    bool ready = samples && grid;
    for (size_t path = 0; ready && path < response->paths; path++) {
        Row *spectra = partitions->spectra + path * rows * partitions->count;
        for (size_t p = 0; p < partitions->count; p++) {
            cut_partition(samples, stage, response, path, p);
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

static bool design_stage(const Player *player, const Stage *stage, DSPSetup *setup,
                         const Response *response, Filter *filter)
{
    Partitions *partitions = &filter->stages[stage->index];
    size_t count = partitions_within(stage, response->length);
    partitions->count = count < stage->slots ? count : stage->slots;
    if (count == 0)
        return true;
    partitions->spectra =
        DSPAllocate(setup, response->paths * partitions->count * stage->block * sizeof(Complex));
    if (!partitions->spectra)
        return false;
    if (!transform_partitions(stage, response, partitions))
        return DSPRefuse(setup, NULL, "there is not enough memory to prepare the response");

    double products = (double)(partitions->count * filter->sources);
    double sample_ns = player->kernels->transform_ns + products * player->kernels->product_ns;
    filter->frame_ns += (uint64_t)(sample_ns * paid_samples(player));
    filter->warm_up = stage->lead * stage->block;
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
    for (size_t s = 0; s < convolver->stage_count; s++)
        if (!design_stage(player, &convolver->stages[s], setup, &own, filter))
            return false;
    /* Every stage analyses the input, used or not, and does so in a part of its time. */
    double analysis_ns = 2 * player->kernels->transform_ns * paid_samples(player);
    /* Its code and tables may have left the caches since the last frame. */
    const double cold_ns = 8000;
    setup->gpb_ns =
        player_gpb_ns(player, filter) + (double)convolver->stage_count * (analysis_ns + cold_ns);
    return true;
}
