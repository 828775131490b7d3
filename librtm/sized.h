/* Structs that begin with their size, from a caller that may be older or newer than the library. */
#pragma once

#include <rtm/error.h>

/* Refuses NULL, and a struct whose size was never set. */
DSPError sized_check(const void *theirs, const char *name);

/* Copies the caller's options, or NULL, over zeros. Refuses options newer than the library. */
DSPError sized_read(void *ours, size_t size, const void *theirs);

/* Fills in the members that both sides know. `theirs` has passed sized_check. */
void sized_write(void *theirs, const void *ours, size_t size);
