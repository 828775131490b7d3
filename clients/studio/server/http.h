/* Answering requests. Each connection serves one. The results are libwebsockets' own: anything but
 * 0 closes the connection. */
#ifndef RTM_STUDIO_HTTP_H
#define RTM_STUDIO_HTTP_H

#include "guard.h"

/* What is left to send of an asset. */
typedef struct Download {
    const char *bytes;
    size_t size;
} Download;

int http_answer(Download *download, struct lws *wsi, const Guard *guard);
int http_continue(Download *download, struct lws *wsi);

/* Lets a request become a WebSocket, or refuses it. */
int http_confirm_upgrade(struct lws *wsi, const Guard *guard, const char *protocol);

#endif
