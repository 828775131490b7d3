/* Why a call failed, in words for the user. */
#ifndef RTM_DAEMON_PROBLEM_H
#define RTM_DAEMON_PROBLEM_H

#include <rtm/error.h>

typedef struct Problem {
    int code; /* a DSPError, or one of JSON-RPC's own */
    char text[1024];
    char parameter[256];         /* with kdspBadParameter */
    uint64_t needed_ns, free_ns; /* with kdspNotEnoughGPB */
} Problem;

/* Each returns false, so that a caller can return it. */
__attribute__((format(printf, 3, 4))) bool problem_set(Problem *problem, int code,
                                                       const char *format, ...);
/* Puts the place, and a colon, before what the problem already says. */
__attribute__((format(printf, 2, 3))) bool problem_locate(Problem *problem, const char *format,
                                                          ...);
bool problem_no_memory(Problem *problem);

#endif
