/* What lilv knows of the plugins that are installed. */
#ifndef PLUGINS_LV2_WORLD_H
#define PLUGINS_LV2_WORLD_H

#include <lilv/lilv.h>

/* With the bundles on $LV2_PATH loaded. NULL if memory ran out. */
LilvWorld *world_open(void);

/* NULL if no plugin has that URI. */
const LilvPlugin *world_find(LilvWorld *world, const char *uri);

#endif
