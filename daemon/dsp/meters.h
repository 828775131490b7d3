/* The DSPs' time, as it is measured and as it is allowed. */
#ifndef RTM_DAEMON_METERS_H
#define RTM_DAEMON_METERS_H

#include "state.h"

/* Learning may leave the manager with orders. */
void pool_learn_costs(Pool *pool);
void pool_average_loads(Pool *pool);
void pool_publish_budgets(Pool *pool);

#endif
