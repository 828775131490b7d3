/* What has arrived on the socket: lines, and the descriptor that came with one of them. */
#pragma once

#include <stddef.h>

typedef struct Inbox {
    char *bytes;
    size_t capacity;
    size_t start, searched, end; /* there is no newline from `start` up to `searched` */
    int descriptor;              /* -1 if none waits */
} Inbox;

typedef enum InboxStatus {
    INBOX_GREW,
    INBOX_DRY,
    INBOX_FAILED, /* the socket is closed, or memory ran out */
} InboxStatus;

void inbox_free(Inbox *inbox);

/* Reads once, without waiting. */
InboxStatus inbox_receive(Inbox *inbox, int socket);

/* The next whole line, which lasts until inbox_receive; or NULL. */
const char *inbox_take_line(Inbox *inbox);

/* The caller comes to own it. -1 if none waits. */
int inbox_take_descriptor(Inbox *inbox);
