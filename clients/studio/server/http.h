/* Answering requests. Each connection serves one. The results are libwebsockets' own: anything but
 * 0 closes the connection. */
#pragma once

#include <libwebsockets.h>

#include <stdbool.h>

#define GUARD_ADDRESS "127.0.0.1"

enum {
    TOKEN_DIGITS = 32,
};

/* Who is let in: a request must name our address, and carry the token. */
typedef struct Guard {
    char host[32];
    char origin[40];
    char prefix[TOKEN_DIGITS + 3]; /* "/TOKEN/" */
} Guard;

/* Draws a token. False, with errno set, if there is no randomness. */
bool guard_init(Guard *guard, int port);

/* What is left to send of an asset. */
typedef struct Download {
    const char *bytes;
    size_t size;
} Download;

int http_answer(Download *download, struct lws *wsi, const Guard *guard);
int http_continue(Download *download, struct lws *wsi);

/* Lets a request become a WebSocket, or refuses it. */
int http_confirm_upgrade(struct lws *wsi, const Guard *guard, const char *protocol);
