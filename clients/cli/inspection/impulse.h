/* What an analyser's task makes of silence, and of an impulse. */
#pragma once

#include "analyser.h"

/* Free `samples` with free(), after an error too. */
typedef struct Take {
    float *samples; /* interleaved */
    uint32_t channels;
    size_t length;
    double peak;
    size_t ring; /* the length up to the last sample that matters */
    bool cut;    /* it had not died away by the analyser's longest */
} Take;

/* The sound that the task makes by itself. */
Status take_silence(Take *idle, Analyser *analyser);

/* Whether that sound is loud enough to disturb a measurement. */
bool take_is_noisy(const Take *idle);

/* The response to an impulse on every input at once, less `idle`, and scaled as if the impulse were
 * 1. It is really so small that dynamics leave it alone. `opposed` is as for analyser_put. */
Status take_impulse(Take *response, Analyser *analyser, const Take *idle, uint32_t opposed);

/* Says so if a response was cut. */
void take_warn_if_cut(const Take *response, const Analyser *analyser);

bool take_channel_is_silent(const Take *take, uint32_t channel);

/* The first channel that is the same as this one, which may be itself. */
uint32_t take_first_twin(const Take *take, uint32_t channel);
