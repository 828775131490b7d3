/* Who is let in: a request must name our address, and carry the token. */
#ifndef RTM_STUDIO_GUARD_H
#define RTM_STUDIO_GUARD_H

#include <libwebsockets.h>

#include <stdbool.h>

#define GUARD_ADDRESS "127.0.0.1"

enum {
    TOKEN_DIGITS = 32,
};

typedef struct Guard {
    char host[32];
    char origin[40];
    char prefix[TOKEN_DIGITS + 3]; /* "/TOKEN/" */
} Guard;

/* Draws a token. False, with errno set, if there is no randomness. */
bool guard_init(Guard *guard, int port);

typedef struct Verdict {
    unsigned status;    /* of HTTP; 0 if the request is let in */
    const char *reason; /* with a status */
    char path[256];     /* without one: what follows the token */
} Verdict;

/* Any Origin must be ours, and a WebSocket must have one. */
Verdict guard_judge(const Guard *guard, struct lws *wsi, bool is_upgrade);

#endif
