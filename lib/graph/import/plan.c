#include "plan.h"

#include <math.h>
#include <stdlib.h>

Band band_of_type(const char *type)
{
    return (Band){.type = type, .freq = NAN, .q = NAN, .octaves = NAN, .slope = NAN, .db = NAN};
}

Step *plan_append(Plan *plan, StepKind kind)
{
    if (plan->count == plan->capacity) {
        size_t capacity = 2 * plan->capacity + 16;
        Step *steps = realloc(plan->steps, capacity * sizeof *steps);
        if (!steps)
            return NULL;
        plan->steps = steps;
        plan->capacity = capacity;
    }
    plan->band_count += kind == STEP_BAND;
    plan->steps[plan->count] = (Step){.kind = kind};
    return &plan->steps[plan->count++];
}

void plan_free(Plan *plan)
{
    for (size_t i = 0; i < plan->count; i++) {
        free(plan->steps[i].origin);
        free(plan->steps[i].curve.points);
        free(plan->steps[i].response);
    }
    free(plan->steps);
}
