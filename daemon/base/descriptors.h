/* The descriptors that clients make rtmd hold. */
#pragma once

#include <wire/problem.h>

/* Puts /dev/null in the place of any of 0, 1 and 2 that is closed. libuv aborts when it closes one
 * of those numbers, and the log would be written into whatever had taken number 2. */
void descriptors_fill_standard(void);

/* Raises the process's limit as far as it may. */
void descriptors_raise_limit(void);

/* Whether keeping `file` leaves rtmd enough descriptors for its own work. */
bool descriptors_can_spare(int file, Problem *problem);

/* A memfd whose size nobody can change. With `contents`, nobody can write it either. -1 on failure.
 */
int descriptors_new_memory(const char *name, const void *contents, size_t bytes, Problem *problem);
