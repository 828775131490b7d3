/* All that rtmd would tell its clients, and the connections and accounts behind that, as text. */
#pragma once

#include "mock/rtmd.h"

/* To be freed with free(). It leaves out how often the DSPs were reset. */
char *snapshot_take(const Rtmd *rtmd);

/* Requires that a snapshot taken now is `expected`. `what` says what is wrong if it is not. */
void snapshot_require(const Rtmd *rtmd, const char *expected, const char *what);
