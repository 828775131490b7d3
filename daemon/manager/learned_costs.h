/* GPB preferences: the costs that were learned, kept so that the next load is admitted by them. */
#ifndef RTM_DAEMON_PREFERENCES_H
#define RTM_DAEMON_PREFERENCES_H

#include "model.h"

enum {
    PREFERENCES_VERSION = 1
};

void preferences_note(Manager *manager, const Module *module);

/* What is known of the module with this instance and design, as the start of its learning. */
Learning preferences_recall(const Manager *manager, const Module *module, const Instance *instance,
                            const Design *design);

/* Leaves the table empty if the text is not whole. kdspProtocolError means a later version. */
bool preferences_parse(Preferences *preferences, const char *text, size_t bytes, Problem *problem);

/* To be freed with free(). NULL if memory runs out. */
char *preferences_print(const Preferences *preferences);

#endif
