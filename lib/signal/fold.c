#include "fold.h"

#include <math.h>
#include <stdio.h>

#define HALF_POWER M_SQRT1_2

/* Where a position's sound may go when no loudspeaker stands there. */
typedef struct Substitute {
    Position left, right; /* `right` is POSITION_NONE unless the sound is shared by a pair */
    double gain;
} Substitute;

enum {
    MOST_SUBSTITUTES = 3
};

/* The first substitute that the layout has is taken. Failing that the last is taken, and is itself
 * substituted. This gives the equations of ITU-R BS.775, which leave the LFE out. */
static const Substitute substitutes[POSITION_COUNT][MOST_SUBSTITUTES] = {
    [POSITION_FL] = {{POSITION_FC, 0, HALF_POWER}},
    [POSITION_FR] = {{POSITION_FC, 0, HALF_POWER}},
    [POSITION_FC] = {{POSITION_FL, POSITION_FR, HALF_POWER}},
    [POSITION_RL] = {{POSITION_SL, 0, 1},
                     {POSITION_RC, 0, HALF_POWER},
                     {POSITION_FL, 0, HALF_POWER}},
    [POSITION_RR] = {{POSITION_SR, 0, 1},
                     {POSITION_RC, 0, HALF_POWER},
                     {POSITION_FR, 0, HALF_POWER}},
    [POSITION_SL] = {{POSITION_RL, 0, 1},
                     {POSITION_RC, 0, HALF_POWER},
                     {POSITION_FL, 0, HALF_POWER}},
    [POSITION_SR] = {{POSITION_RR, 0, 1},
                     {POSITION_RC, 0, HALF_POWER},
                     {POSITION_FR, 0, HALF_POWER}},
    [POSITION_RC] = {{POSITION_RL, POSITION_RR, HALF_POWER},
                     {POSITION_SL, POSITION_SR, HALF_POWER}},
    [POSITION_FLC] = {{POSITION_FL, 0, 1}},
    [POSITION_FRC] = {{POSITION_FR, 0, 1}},
    [POSITION_TC] = {{POSITION_FC, 0, HALF_POWER}},
    [POSITION_TFL] = {{POSITION_FL, 0, HALF_POWER}},
    [POSITION_TFC] = {{POSITION_FC, 0, HALF_POWER}},
    [POSITION_TFR] = {{POSITION_FR, 0, HALF_POWER}},
    [POSITION_TRL] = {{POSITION_RL, 0, HALF_POWER}},
    [POSITION_TRC] = {{POSITION_RC, 0, HALF_POWER}},
    [POSITION_TRR] = {{POSITION_RR, 0, HALF_POWER}},
};

typedef struct Design {
    Fold *fold;
    Layout from, to;
} Design;

static bool layout_has(const Layout *layout, Position position)
{
    return position == POSITION_NONE || layout_find(layout, position) >= 0;
}

static const Substitute *substitute_choose(const Design *design, Position position)
{
    const Substitute *choice = substitutes[position];
    const Substitute *last = choice + MOST_SUBSTITUTES - 1;
    /* With both a side and a rear pair, the rear pair is nearer to the rear centre. */
    if ((position == POSITION_RL || position == POSITION_RR) &&
        layout_has(&design->from, choice->left) && layout_has(&design->to, POSITION_RC))
        return choice + 1;
    while (choice < last && choice[1].left &&
           !(layout_has(&design->to, choice->left) && layout_has(&design->to, choice->right)))
        choice++;
    return choice;
}

/* Sends an input to a position. `tried` has a bit for each position that was found missing on the
 * way, since the front pair and the centre stand in for each other. */
static void send(const Design *design, uint32_t input, Position position, double gain,
                 uint32_t tried)
{
    if (position == POSITION_NONE || tried >> position & 1)
        return;
    int output = layout_find(&design->to, position);
    if (output >= 0) {
        design->fold->gain[output][input] += gain;
        return;
    }
    const Substitute *choice = substitute_choose(design, position);
    tried |= 1U << position;
    send(design, input, choice->left, gain * choice->gain, tried);
    send(design, input, choice->right, gain * choice->gain, tried);
}

/* A channel with no position has a place only if the output of its number has none either. */
static void design_by_position(const Design *design)
{
    for (uint32_t c = 0; c < design->from.channels; c++) {
        if (design->from.positions[c] != POSITION_NONE)
            send(design, c, design->from.positions[c], 1, 0);
        else if (c < design->to.channels && design->to.positions[c] == POSITION_NONE)
            design->fold->gain[c][c] = 1;
    }
}

/* Mono goes to every output. Otherwise the inputs are dealt to the outputs in turn. */
static void design_by_number(Fold *fold)
{
    for (uint32_t to = 0; to < fold->outputs; to++) {
        uint32_t first = fold->inputs == 1 ? 0 : to;
        uint32_t sharing = (fold->inputs + fold->outputs - 1 - first) / fold->outputs;
        for (uint32_t from = first; from < fold->inputs; from += fold->outputs)
            fold->gain[to][from] = 1 / (double)sharing;
    }
}

/* All outputs are scaled alike, which keeps the balance. Mono is raised to its own level. */
static void level_set(Fold *fold)
{
    double peak = 0;
    for (uint32_t to = 0; to < fold->outputs; to++) {
        double sum = 0;
        for (uint32_t from = 0; from < fold->inputs; from++)
            sum += fold->gain[to][from];
        peak = sum > peak ? sum : peak;
    }
    if (peak > 1 || (peak > 0 && fold->inputs == 1))
        for (uint32_t to = 0; to < fold->outputs; to++)
            for (uint32_t from = 0; from < fold->inputs; from++)
                fold->gain[to][from] /= peak;
}

/* A single channel is mono, whatever position it was given. */
static Layout single_as_mono(const Layout *layout)
{
    return layout->channels == 1 && layout_mask(layout) ? layout_usual(1) : *layout;
}

bool fold_is_needless(const Layout *from, const Layout *to)
{
    return from->channels == to->channels && (from->channels == 1 || !layout_mask(from) ||
                                              !layout_mask(to) || layout_equals(from, to));
}

void fold_design(Fold *fold, const Layout *from, const Layout *to)
{
    *fold = (Fold){.inputs = from->channels, .outputs = to->channels};
    if (!layout_mask(from) || !layout_mask(to) || fold_is_needless(from, to)) {
        design_by_number(fold);
        return;
    }
    design_by_position(&(Design){fold, single_as_mono(from), single_as_mono(to)});
    level_set(fold);
}

void fold_design_straight(Fold *fold, uint32_t inputs, uint32_t outputs)
{
    *fold = (Fold){.inputs = inputs, .outputs = outputs};
    for (uint32_t c = 0; c < inputs && c < outputs; c++)
        fold->gain[c][c] = 1;
}

FoldValues fold_values(const Layout *from, const Layout *to)
{
    FoldValues values;
    snprintf(values.text, sizeof values.text, "{\"from\": \"%s\", \"to\": \"%s\", \"outputs\": %u}",
             layout_print(from).text, layout_print(to).text, to->channels);
    return values;
}

bool fold_keeps(const Fold *fold, uint32_t input)
{
    for (uint32_t to = 0; to < fold->outputs; to++)
        if (fold->gain[to][input] != 0)
            return true;
    return false;
}

/* Unity is copied, since a product would flush denormals. */
static void output_run(const Fold *fold, const double *gains, float *to, const float *from,
                       size_t count)
{
    size_t inputs = fold->inputs;
    size_t outputs = fold->outputs;
    bool written = false;
    for (size_t c = 0; c < inputs; c++) {
        float gain = (float)gains[c];
        for (size_t i = 0; gain != 0 && i < count; i++) {
            float part = gain == 1 ? from[i * inputs + c] : gain * from[i * inputs + c];
            to[i * outputs] = written ? to[i * outputs] + part : part;
        }
        written |= gain != 0;
    }
    for (size_t i = 0; !written && i < count; i++)
        to[i * outputs] = 0;
}

void fold_run(const Fold *fold, float *to, const float *from, size_t count)
{
    for (uint32_t c = 0; c < fold->outputs; c++)
        output_run(fold, fold->gain[c], to + c, from, count);
}
