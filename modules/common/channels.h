/* For a separable module, whose instance may have only some of the user's channels. */
#pragma once

#include <rtm/module.h>

/* How many the user has. A host that never shares them out need not say. */
static inline uint32_t channels_in_all(const DSPSetup *setup)
{
    return setup->all_channels ? setup->all_channels : setup->channels;
}
