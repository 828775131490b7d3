/* A plan as a task file that people can read and edit. */
#ifndef RTM_GRAPH_IMPORT_PRINT_H
#define RTM_GRAPH_IMPORT_PRINT_H

#include "plan.h"

#include <json/source.h>

/* Replaces the source's text, and gives it origins. Needs the C locale. */
DSPError plan_print(const Plan *plan, Source *source);

#endif
