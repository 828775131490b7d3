/* The DSPs' time, as it is measured and as it is allowed. */
#pragma once

#include "state.h"

/* Learning may leave the manager with orders. */
void pool_learn_costs(Pool *pool);
void pool_average_loads(Pool *pool);
void pool_publish_budgets(Pool *pool);
