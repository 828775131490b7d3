/* Stands between the program and malloc, cJSON included, to count what is held and to fail a call.
 */
#pragma once

#include <stdbool.h>
#include <stddef.h>

/* The `nth` allocation from now fails, counting from 1. With 0, none does. */
void allocator_fail(size_t nth);
bool allocator_has_failed(void);

/* How many bytes are held. */
size_t allocator_held(void);
