/* The conversation with rtmd: requests and their answers, and the messages that come between.
 * Any thread may make any call but connection_open and connection_close. */
#pragma once

#include "daemon.h"
#include "inbox.h"
#include "message_queue.h"

#include <wire/futex.h>

#include <pthread.h>

/* A timeout as a time of monotonic_now, so that a wait can be taken up again. */
typedef int64_t Deadline;

#define DEADLINE_NEVER INT64_MAX

/* A negative timeout never ends. */
static inline Deadline deadline_after(int timeout_ms)
{
    return timeout_ms < 0 ? DEADLINE_NEVER : monotonic_now() + (int64_t)timeout_ms * 1000000;
}

/* As poll takes it: rounded up, 0 once it has passed, and -1 for never. */
static inline int deadline_left_ms(Deadline deadline)
{
    if (deadline == DEADLINE_NEVER)
        return -1;
    int64_t left = deadline - monotonic_now();
    return left > 0 ? (int)((left + 999999) / 1000000) : 0;
}

typedef struct Connection {
    Daemon daemon;
    int ready;       /* an epoll of the socket and the queue's bell */
    int patience_ms; /* with an rtmd that shows no sign of life; 0 for no limit */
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

/* Takes over `daemon` and waits for the greeting. It must be closed even if this fails. */
DSPError connection_open(Connection *connection, const Daemon *daemon, int patience_ms,
                         Deadline deadline);
void connection_close(Connection *connection);

/* Takes over `params`. On success the caller owns what is in `answer`. */
DSPError connection_ask(Connection *connection, const char *method, cJSON *params, Answer *answer);

typedef struct Arrivals {
    size_t waiting;
    uint64_t stops;
} Arrivals;

/* Queues the messages that have arrived, without waiting for more. */
Arrivals connection_collect(Connection *connection);

/* The oldest message, as message_queue_pop gives it. */
cJSON *connection_take_message(Connection *connection);

/* Neither blocks. */
void connection_wake_timeshare(Connection *connection);
DSPError connection_check_alive(const Connection *connection);
