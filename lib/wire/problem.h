/* Why a call failed: in words for the user, and as data for a program. */
#pragma once

#include <rtm/error.h>

typedef struct Problem {
    int code; /* a DSPError, or one of JSON-RPC's own */
    char text[2048];
    size_t cause; /* the offset in `text` at which the places end and the cause starts */

    /* What is at fault. Each is empty or zero where it does not apply. */
    char module[kdspNameSize];
    char parameter[256];
    uint32_t wire;               /* of a task file, counted from 1 */
    uint64_t needed_ns, free_ns; /* with kdspNotEnoughGPB */

    /* For a mistake in a JSON text. */
    bool is_in_text;
    size_t offset;
    char path[256]; /* as in "modules[1].set" */
} Problem;

/* Each returns false, so that a caller can return it. The arguments may point into `problem`. */
__attribute__((format(printf, 3, 4))) bool problem_set(Problem *problem, int code,
                                                       const char *format, ...);
bool problem_no_memory(Problem *problem);

/* Puts a place, and a colon, before what the problem already says. */
__attribute__((format(printf, 2, 3))) bool problem_locate(Problem *problem, const char *format,
                                                          ...);
/* The same for a module's id and a parameter's path, which are also kept as data. */
bool problem_in_module(Problem *problem, const char *id);
bool problem_in_parameter(Problem *problem, const char *path);
