/* The conversation with rtmd: requests and their answers, and the messages that come between.
 * Any thread may make any call but connection_open and connection_close. */
#ifndef RTM_LIBRTM_CONNECTION_H
#define RTM_LIBRTM_CONNECTION_H

#include "deadline.h"
#include "inbox.h"
#include "message_queue.h"
#include "vigil.h"

#include <rtm/error.h>

#include <pthread.h>
#include <stdatomic.h>

typedef struct Connection {
    int socket;
    int ready; /* an epoll of the socket and the queue's bell */
    Vigil vigil;
    atomic_bool lost;
    atomic_bool frozen; /* it was lost because rtmd showed no sign of life */
    uint64_t greeter;   /* rtmd's process, which the socket cannot tell if systemd made it */

    /* Held from a request to its answer, and by whoever reads the socket. Guards what follows. */
    pthread_mutex_t turn;
    uint64_t last_id;
    Inbox inbox;
    MessageQueue messages;
    uint64_t stops; /* how many task-inactive messages have arrived */

    /* Held while a line is being sent, so that a wake-up cannot land inside it. */
    pthread_mutex_t sending;
    atomic_bool wake_owed;
} Connection;

typedef struct Answer {
    cJSON *result;
    int descriptor; /* -1 if none came with it */
} Answer;

/* Takes over `socket` and waits for the greeting. It must be closed even if this fails. */
DSPError connection_open(Connection *connection, int socket, Vigil vigil, Deadline deadline);
void connection_close(Connection *connection);

/* Takes over `params`. On success the caller owns what is in `answer`. */
DSPError connection_ask(Connection *connection, const char *method, cJSON *params, Answer *answer);

typedef struct Arrivals {
    size_t waiting;
    uint64_t stops;
} Arrivals;

/* Queues the messages that have arrived, without waiting for more. */
Arrivals connection_collect(Connection *connection);

/* The oldest message, to be freed with free(); or NULL. */
QueuedMessage *connection_take_message(Connection *connection);

/* Neither blocks. */
void connection_wake_timeshare(Connection *connection);
DSPError connection_check_alive(const Connection *connection);

#endif
