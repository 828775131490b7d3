#include "failure.h"

enum {
    EMPTY,
    BUSY,
    FULL,
};

static bool claim(Failure *failure, int state)
{
    return atomic_compare_exchange_strong(&failure->state, &state, BUSY);
}

void failure_raise(Failure *failure, const Problem *problem)
{
    if (!claim(failure, EMPTY))
        return;
    failure->problem = *problem;
    atomic_store(&failure->state, FULL);
}

bool failure_waits(const Failure *failure)
{
    return atomic_load(&failure->state) == FULL;
}

bool failure_take(Failure *failure, Problem *problem)
{
    if (!claim(failure, FULL))
        return false;
    *problem = failure->problem;
    atomic_store(&failure->state, EMPTY);
    return true;
}
