/* What rtmd has sent to its clients. */
#pragma once

#include "mock/cable.h"

#include <cJSON.h>

/* Takes all that was heard, and requires that it is JSON-RPC in UTF-8, with one answer at most.
 * Returns that, to be deleted, or NULL. */
cJSON *hearing_take_answer(Cable *cable);
