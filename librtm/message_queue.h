/* Messages that have arrived and are not yet dispatched, as JSON text. It has no lock of its own.
 *
 * Its size is bounded. Once a message has not fitted, all are dropped until the queue has been
 * emptied, and it ends with one that says so. */
#pragma once

#include <json/json.h>

typedef struct MessageQueue {
    cJSON texts; /* an array of strings */
    size_t count, bytes;
    bool overflowed;
    uint64_t overflow_frame;
    int bell; /* an eventfd, readable while the queue has something to give */
} MessageQueue;

/* False, with errno set, if there is no descriptor to be had. It must be freed even so. */
bool message_queue_init(MessageQueue *queue);
void message_queue_free(MessageQueue *queue);

/* Takes over `message`. */
void message_queue_push(MessageQueue *queue, cJSON *message);

/* The oldest, as a string that the caller deletes; or NULL. */
cJSON *message_queue_pop(MessageQueue *queue);

size_t message_queue_length(const MessageQueue *queue);
