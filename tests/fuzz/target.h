/* What a fuzz target gives to libFuzzer, or to replay.c. */
#pragma once

#include <stdbool.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

/* Aborts unless the property holds. The rest is a format and its arguments. */
#define require(PROPERTY, ...)                                                 \
    do {                                                                       \
        if (!(PROPERTY)) {                                                     \
            fprintf(stderr, "%s:%d: not %s: ", __FILE__, __LINE__, #PROPERTY); \
            fprintf(stderr, __VA_ARGS__);                                      \
            fputc('\n', stderr);                                               \
            abort();                                                           \
        }                                                                      \
    } while (0)

/* The name of the function that takes the calls to NAME, once meson.build has the linker wrap it.
 * DECLARE_WRAP gives it, and the real one, the type of NAME. */
#define WRAP(NAME) __wrap_##NAME
#define REAL(NAME) __real_##NAME
#define DECLARE_WRAP(NAME) __typeof__(NAME) WRAP(NAME), REAL(NAME)
