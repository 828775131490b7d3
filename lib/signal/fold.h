/* A fold takes a signal from one layout to another, wider or narrower. docs/reference/channels.md
 * has the rules. */
#pragma once

#include "layout.h"

typedef struct Fold {
    uint32_t inputs, outputs;
    double gain[kdspMaxChannels][kdspMaxChannels]; /* [to][from] */
} Fold;

/* The gains of each output add up to 1 at most, so a fold cannot clip. */
void fold_design(Fold *fold, const Layout *from, const Layout *to);

/* Channel N goes to channel N, and nothing is mixed: for signals that are wired by number. */
void fold_design_straight(Fold *fold, uint32_t inputs, uint32_t outputs);

/* Whether each channel would go, unchanged, to the channel of the same number. */
bool fold_is_needless(const Layout *from, const Layout *to);

/* The values that make the module `mixer` do this fold on the DSP, as JSON. */
typedef struct FoldValues {
    char text[2 * kdspLayoutSize + 64];
} FoldValues;

FoldValues fold_values(const Layout *from, const Layout *to);

/* Whether any of that input is heard. */
bool fold_keeps(const Fold *fold, uint32_t input);

/* [real time] Folds `count` interleaved samples of each channel. `to` and `from` do not overlap. A
 * channel that is only moved keeps every bit. */
void fold_run(const Fold *fold, float *to, const float *from, size_t count);
