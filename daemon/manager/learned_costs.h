/* The costs that were learned, kept so that the next load is admitted by them. */
#pragma once

#include "manager/model/model.h"

enum {
    LEARNED_COSTS_VERSION = 1
};

void learned_costs_name_processor(Manager *manager, const char *name);
void learned_costs_note(Manager *manager, const Module *module);

/* What is known of the module with this instance and design, as the start of its learning. */
Learning learned_costs_recall(const Manager *manager, const Module *module,
                              const Instance *instance, const Design *design);

/* Leaves the table empty if the text is not whole. kdspProtocolError means a later version. */
bool learned_costs_parse(LearnedCosts *costs, const char *text, size_t bytes, Problem *problem);

/* To be freed with free(). NULL if memory runs out. */
char *learned_costs_print(const LearnedCosts *costs);
/* A text for the caller to free, or NULL if they have not changed since it was last taken. */
char *learned_costs_take_text(Manager *manager);
