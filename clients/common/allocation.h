/* Memory for a short-lived command, which can only give up if there is none. */
#pragma once

/* Gives `memory` back, or ends the program if it is NULL. */
__attribute__((returns_nonnull)) void *memory_require(void *memory);

/* As printf writes it, to be freed with free(). */
__attribute__((format(printf, 1, 2), returns_nonnull)) char *string_new(const char *format, ...);
