/* Having the DSPs run the hooks of drafts. */
#pragma once

#include "state.h"

/* Each DSP gets the shards that are its own. The drafts must not move until they are freed. */
void dsp_send_drafts(Dsp *dsp, Drafts *drafts);
void pool_send_drafts(Pool *pool, Drafts *drafts);

/* Frees them, here and on the DSPs. */
void pool_free_drafts(Pool *pool, Drafts *drafts);
