/* What rtmd has sent to its clients. */
#ifndef RTM_TESTS_FUZZ_HEARING_H
#define RTM_TESTS_FUZZ_HEARING_H

#include "mock/cable.h"

#include <cJSON.h>

/* Takes all that was heard, and requires that it is JSON-RPC in UTF-8, with one answer at most.
 * Returns that, to be deleted, or NULL. */
cJSON *hearing_take_answer(Cable *cable);

#endif
