#include "player.h"

#include "common/control.h"
#include "common/sections.h"

static void line_push(Line *line, const DSPFrame *frame)
{
    line->end = (line->end == line->lap ? 0 : line->end) + line->frame;
    if (line->known < line->lap)
        line->known += line->frame;
    for (size_t c = 0; c < line->channels; c++) {
        const float *in = GetChannelAddress(frame, IN, c);
        memcpy(line_frame(line, c), in, line->frame * sizeof *in);
        memcpy(line_frame(line, c) - line->lap, in, line->frame * sizeof *in);
    }
}

void line_recall(Line *line, size_t reach)
{
    size_t wanted = reach + line->frame;
    if (wanted <= line->known)
        return;
    for (size_t c = 0; c < line->channels; c++)
        memset(line_frame(line, c) - reach, 0, (wanted - line->known) * sizeof(float));
    line->known = wanted;
}

static void voice_free(Voice *voice)
{
    *voice = (Voice){.sum = voice->sum};
}

static void restart(Player *player, const Filter *newest)
{
    player->line.end = player->line.known = 0;
    player->time = 0;
    player->leader = 0;
    for (size_t v = 0; v < VOICES; v++)
        voice_free(&player->voices[v]);
    player->voices[0].filter = newest;
    ramp_jump(&player->voices[0].gain, newest->gain);
}

/* A change that finds both voices busy waits, and is overtaken by any later one. */
static void follow(Player *player, const Filter *newest, double rate)
{
    Voice *leader = &player->voices[player->leader];
    Voice *other = &player->voices[1 - player->leader];
    bool is_leading = newest->fingerprint == leader->filter->fingerprint;
    if (other->filter && (other->warming ? is_leading : other->gain.left == 0))
        voice_free(other);

    if (is_leading) {
        leader->filter = newest;
        ramp_aim(&leader->gain, newest->gain, rate);
    } else if (!other->filter) {
        other->filter = newest;
        other->warming = true;
        other->warm_at = player->time + newest->warm_up;
    }

    if (other->filter && other->warming && player->time >= other->warm_at) {
        other->warming = false;
        ramp_aim(&other->gain, other->filter->gain, rate);
        ramp_aim(&leader->gain, 0, rate);
        player->leader = 1 - player->leader;
    }
}

static void hold_filters(Player *player, DSPFrame *frame)
{
    const Filter *newest = frame->design;
    uint64_t held_ns = newest->frame_ns;
    for (size_t v = 0; v < VOICES; v++) {
        const Filter *filter = player->voices[v].filter;
        if (filter)
            KeepDesign(frame, filter);
        if (filter && filter != newest)
            held_ns += filter->frame_ns;
    }
    atomic_store_explicit(&player->held_ns, held_ns, memory_order_relaxed);
    atomic_store_explicit(&player->sole_fingerprint,
                          player->voices[1 - player->leader].filter ? 0 : newest->fingerprint,
                          memory_order_relaxed);
}

static void apply_head(Player *player, const Voice *voice)
{
    const Filter *filter = voice->filter;
    line_recall(&player->line, filter->head_length);
    for (size_t c = 0; c < player->channels; c++) {
        float *sum = voice->sum + c * player->stride;
        memset(sum, 0, player->stride * sizeof *sum);
        for (size_t source = 0; source < filter->sources; source++) {
            Route route = filter_route(filter, c, source);
            player->kernels->fir(sum, line_frame(&player->line, route.input),
                                 filter->head + route.path * filter->head_length,
                                 filter->head_length, player->frame);
        }
    }
}

static bool is_heard(const Voice *voice)
{
    return voice->filter && !voice->warming;
}

void player_begin(Player *player, DSPFrame *frame)
{
    if (frame->restart)
        restart(player, frame->design);
    follow(player, frame->design, frame->rate);
    hold_filters(player, frame);
    line_push(&player->line, frame);
    for (size_t v = 0; v < VOICES; v++)
        if (is_heard(&player->voices[v]))
            apply_head(player, &player->voices[v]);
}

static void write_voice(Player *player, const DSPFrame *frame, Voice *voice)
{
    bool ramps = voice->gain.left;
    if (ramps)
        control_draw(&voice->gain, player->curve, player->frame);
    for (size_t c = 0; c < player->channels; c++) {
        float *out = GetChannelAddress(frame, OUT, c);
        const float *sum = voice->sum + c * player->stride;
        if (ramps)
            player->levels->multiply(out, sum, player->curve, player->frame);
        else
            player->levels->scale(out, sum, (float)voice->gain.target, player->frame);
    }
}

static void add_voice(Player *player, const DSPFrame *frame, Voice *voice)
{
    control_draw(&voice->gain, player->curve, player->frame);
    for (size_t c = 0; c < player->channels; c++) {
        float *out = GetChannelAddress(frame, OUT, c);
        const float *sum = voice->sum + c * player->stride;
        for (size_t i = 0; i < player->frame; i++)
            out[i] += sum[i] * player->curve[i];
    }
}

void player_finish(Player *player, const DSPFrame *frame)
{
    Voice *other = &player->voices[1 - player->leader];
    write_voice(player, frame, &player->voices[player->leader]);
    if (is_heard(other))
        add_voice(player, frame, other);
    player->time += player->frame;
}
