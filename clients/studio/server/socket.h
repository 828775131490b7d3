/* A page's WebSocket, on the main thread. Each result is as in http.h. */
#pragma once

#include "page.h"

typedef struct Socket {
    LIST_ENTRY(Socket) entry;
    struct lws *wsi;
    Page *page; /* NULL unless it is open */
    char *text; /* the message that is arriving */
    size_t size, room;
} Socket;

int socket_open(Socket *socket, struct lws *wsi);

/* A zeroed Socket is allowed. */
void socket_close(Socket *socket);

int socket_receive(Socket *socket, const void *bytes, size_t size);
int socket_write(Socket *socket);

/* Has socket_write called for each that is open, once it has room. */
void sockets_wake(void);
