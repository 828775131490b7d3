#include "player.h"

#include <math.h>
#include <sys/param.h>

static size_t round_up(size_t value, size_t multiple)
{
    return (value + multiple - 1) / multiple * multiple;
}

/* Makes room for a frame and `reach` samples before it. */
static bool line_init(Line *line, DSPSetup *setup, size_t reach)
{
    *line = (Line){.channels = setup->channels, .frame = setup->scale};
    line->lap = (reach / line->frame + 2) * line->frame;
    line->stride = 2 * line->lap + FIR_PADDING;
    line->samples = DSPAllocate(setup, line->channels * line->stride * sizeof(float));
    return line->samples != NULL;
}

bool player_init(Player *player, DSPSetup *setup, size_t max_head, size_t reach)
{
    player->levels = kernels_choose(setup);
    if (!player->levels)
        return false;
    player->kernels = convolution_for(player->levels);
    player->channels = setup->channels;
    player->frame = setup->scale;
    player->stride = round_up(player->frame, FIR_PADDING);
    player->max_head = max_head;
    for (size_t v = 0; v < VOICES; v++) {
        player->voices[v].sum =
            DSPAllocate(setup, player->channels * player->stride * sizeof(float));
        if (!player->voices[v].sum)
            return false;
    }
    player->curve = DSPAllocate(setup, player->frame * sizeof(float));
    return player->curve && line_init(&player->line, setup, round_up(reach, FIR_TAP_MULTIPLE));
}

/* Of every path, so that all the instances that share the channels fade together. */
static uint64_t fingerprint(const Response *response)
{
    uint64_t hash = response->length * kdspMaxChannels + response->paths;
    for (size_t i = 0; i < response->paths * response->length; i++) {
        uint32_t bits;
        memcpy(&bits, &response->taps[i], sizeof bits);
        hash = (hash ^ bits) * UINT64_C(0x9e3779b97f4a7c15);
        hash ^= hash >> 32;
    }
    return hash;
}

/* A short frame leaves the kernel too few sums to work on at once. */
static double head_ns(const Player *player, const Filter *filter)
{
    const double idle_samples = 64;
    double taps = (double)(player->channels * filter->sources * filter->head_length);
    return taps * player->kernels->tap_ns * ((double)player->stride + idle_samples);
}

Filter *player_design(const Player *player, DSPSetup *setup, const Response *response, double db)
{
    Response own = response_own_paths(setup, response);
    size_t taps = MIN(own.length, player->max_head);
    size_t padded = round_up(taps, FIR_TAP_MULTIPLE);
    Filter *filter = DSPAllocate(setup, sizeof *filter);
    float *head = filter ? DSPAllocate(setup, own.paths * padded * sizeof *head) : NULL;
    if (!head)
        return NULL;
    for (size_t p = 0; p < own.paths; p++)
        memcpy(head + p * padded, own.taps + p * own.length, taps * sizeof *head);
    *filter = (Filter){.fingerprint = fingerprint(response),
                       .gain = pow(10, db / 20),
                       .paths = own.paths,
                       .sources = own.paths > player->channels ? player->channels : 1,
                       .head = head,
                       .head_length = padded};
    filter->frame_ns = (uint64_t)head_ns(player, filter);
    setup->design = filter;
    setup->latency = (uint32_t)response->latency;
    setup->tail = (uint32_t)response->length - 1;
    return filter;
}

double player_gpb_ns(const Player *player, const Filter *filter)
{
    const double fixed_ns = 3000;
    const double channel_ns = 300;
    const double curves_sample_ns = 8;
    const double mix_sample_ns = 1.5;
    double frame = (double)player->frame;
    /* A change of gain alone needs no second voice. */
    bool is_playing = filter->fingerprint == atomic_load(&player->sole_fingerprint);
    uint64_t held_ns = is_playing ? 0 : atomic_load(&player->held_ns);
    return fixed_ns + curves_sample_ns * frame +
           (channel_ns + mix_sample_ns * frame) * (double)player->channels +
           (double)(filter->frame_ns + held_ns);
}
