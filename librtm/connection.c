#include "connection.h"

#include "last_error.h"
#include "rpc.h"

#include <errno.h>
#include <poll.h>
#include <sys/epoll.h>
#include <sys/socket.h>

static DSPError report_loss(const Connection *connection)
{
    if (atomic_load(&connection->frozen))
        return error_set(kdspDaemonLost,
                         "rtmd showed no sign of life for %g s: it may be stopped or stuck; "
                         "restart it, and open the device again",
                         connection->patience_ms / 1000.0);
    return error_set(kdspDaemonLost, "the connection to rtmd was lost: see that rtmd is running, "
                                     "and open the device again");
}

/* After the shutdown the socket polls as readable for ever, which tells every waiting thread. */
static void hang_up(Connection *connection)
{
    atomic_store(&connection->lost, true);
    shutdown(connection->daemon.socket, SHUT_RDWR);
}

DSPError connection_check_alive(const Connection *connection)
{
    struct pollfd peer = {.fd = connection->daemon.socket, .events = POLLRDHUP};
    return atomic_load(&connection->lost) || poll(&peer, 1, 0) > 0 ? report_loss(connection)
                                                                   : kdspNoError;
}

/* ---- Receiving, with the turn held ---- */

static bool receive(Connection *connection)
{
    InboxStatus status = inbox_receive(&connection->inbox, connection->daemon.socket);
    if (status == INBOX_FAILED)
        hang_up(connection);
    return status == INBOX_GREW;
}

static void knock_end(struct pollfd *knock)
{
    if (knock->fd >= 0)
        close(knock->fd);
    knock->fd = -1;
}

/* Waits for those events on the socket, and returns the ones that came: none if rtmd is frozen, and
 * not merely slow. Requests are answered in order, so a second one would prove nothing. But rtmd
 * greets every new connection at once, whatever it is working on.
 *
 * The patience is counted in turns, and not read from the clock. When the whole machine stalls, or
 * this process is stopped together with rtmd, that costs only one turn. */
static short poll_patiently(const Connection *connection, short events)
{
    const int turns = 10;
    int turn_ms = connection->patience_ms ? (connection->patience_ms - 1) / turns + 1 : -1;
    struct pollfd sources[] = {{connection->daemon.socket, events, 0}, {-1, POLLIN, 0}};
    struct pollfd *knock = &sources[1];
    for (int silent_turns = 0; silent_turns < turns && !sources->revents;) {
        if (silent_turns > 0 && knock->fd < 0)
            knock->fd = daemon_knock(&connection->daemon);
        Deadline end = deadline_after(turn_ms);
        knock->revents = 0;
        while (poll(sources, 2, deadline_left_ms(end)) < 0 && deadline_left_ms(end) != 0)
            continue;
        silent_turns = knock->revents ? 0 : silent_turns + 1;
        if (knock->revents)
            knock_end(knock);
    }
    knock_end(knock);
    return sources->revents;
}

/* The same, and takes in what has come. */
static void await_socket(Connection *connection, short events)
{
    short came = poll_patiently(connection, events);
    if (!came) {
        atomic_store(&connection->frozen, true);
        hang_up(connection);
    } else if (came & ~POLLOUT) {
        receive(connection);
    }
}

static void queue_message(Connection *connection, cJSON *line)
{
    cJSON *message = cJSON_DetachItemFromObjectCaseSensitive(line, "params");
    if (json_is(message, "kind", message_names[kdspTaskInactiveMessage]))
        connection->stops++;
    message_queue_push(&connection->messages, message);
}

/* Queues the messages in the inbox, up to a line that is a reply or the greeting. */
static cJSON *take_reply(Connection *connection)
{
    for (const char *text = NULL; (text = inbox_take_line(&connection->inbox));) {
        cJSON *line = json_parse(text);
        if (!line) {
            /* It may have been the answer, and then no other will come. */
            hang_up(connection);
            return NULL;
        }
        if (!json_get(line, "method") || json_is(line, "method", "greeting"))
            return line;
        if (json_is(line, "method", "message"))
            queue_message(connection, line);
        cJSON_Delete(line);
    }
    return NULL;
}

/* A line left in the inbox would not make the message descriptor readable. */
static void empty_inbox(Connection *connection)
{
    for (cJSON *stray = NULL; (stray = take_reply(connection));)
        cJSON_Delete(stray);
}

/* NULL if the connection is lost or the time runs out. */
static cJSON *await_reply(Connection *connection, Deadline deadline)
{
    for (;;) {
        cJSON *reply = take_reply(connection);
        int timeout = deadline_left_ms(deadline);
        if (reply || atomic_load(&connection->lost) || timeout == 0)
            return reply;
        if (timeout < 0)
            await_socket(connection, POLLIN);
        else if (poll(&(struct pollfd){.fd = connection->daemon.socket, .events = POLLIN}, 1,
                      timeout) > 0)
            receive(connection);
    }
}

Arrivals connection_collect(Connection *connection)
{
    /* More than the socket can hold, yet a flood cannot keep the turn for ever. */
    enum {
        MOST_READS = 64
    };
    pthread_mutex_lock(&connection->turn);
    for (int i = 0; i < MOST_READS && receive(connection); i++)
        empty_inbox(connection);
    Arrivals arrivals = {message_queue_length(&connection->messages), connection->stops};
    pthread_mutex_unlock(&connection->turn);
    return arrivals;
}

cJSON *connection_take_message(Connection *connection)
{
    pthread_mutex_lock(&connection->turn);
    cJSON *message = message_queue_pop(&connection->messages);
    pthread_mutex_unlock(&connection->turn);
    return message;
}

/* ---- Sending ---- */

/* Whoever releases `sending` calls this, so a thread that finds it held can leave the debt.
 *
 * A Unix socket takes a line this short whole or not at all. If it is full, it holds either an
 * earlier wake-up, which serves as well, or a request, whose caller pays once it is answered. */
static void pay_wake(Connection *connection)
{
    static const char line[] = "{\"jsonrpc\":\"2.0\",\"method\":\"timeshare.wake\"}\n";
    while (atomic_load(&connection->wake_owed) && !pthread_mutex_trylock(&connection->sending)) {
        atomic_store(&connection->wake_owed, false);
        bool sent =
            send(connection->daemon.socket, line, sizeof line - 1, MSG_DONTWAIT | MSG_NOSIGNAL) > 0;
        if (!sent)
            atomic_store(&connection->wake_owed, true);
        pthread_mutex_unlock(&connection->sending);
        if (!sent)
            return;
    }
}

void connection_wake_timeshare(Connection *connection)
{
    atomic_store(&connection->wake_owed, true);
    pay_wake(connection);
}

static void send_line(Connection *connection, const char *line, size_t length)
{
    pthread_mutex_lock(&connection->sending);
    while (length > 0) {
        ssize_t sent = send(connection->daemon.socket, line, length, MSG_DONTWAIT | MSG_NOSIGNAL);
        if (sent >= 0) {
            line += sent;
            length -= (size_t)sent;
        } else if (errno == EAGAIN || errno == EINTR) {
            /* rtmd may not read on until its own lines have been taken. */
            await_socket(connection, POLLIN | POLLOUT);
        } else {
            /* Reading goes on, for rtmd may have said why it hung up. */
            shutdown(connection->daemon.socket, SHUT_WR);
            break;
        }
    }
    pthread_mutex_unlock(&connection->sending);
    pay_wake(connection);
}

static DSPError read_answer(Connection *connection, Answer *answer)
{
    cJSON *reply = await_reply(connection, DEADLINE_NEVER);
    if (!reply)
        return report_loss(connection);
    int descriptor = inbox_take_descriptor(&connection->inbox);
    DSPError error = rpc_take_result(reply, connection->last_id, &answer->result);
    cJSON_Delete(reply);
    if (!error)
        answer->descriptor = descriptor;
    else if (descriptor >= 0)
        close(descriptor);
    return error;
}

DSPError connection_ask(Connection *connection, const char *method, cJSON *params, Answer *answer)
{
    pthread_mutex_lock(&connection->turn);
    char *line = NULL;
    size_t length = 0;
    DSPError error = rpc_print_request(connection->last_id + 1, method, params, &line, &length);
    if (!error) {
        connection->last_id++;
        send_line(connection, line, length);
        error = read_answer(connection, answer);
        empty_inbox(connection);
        pay_wake(connection);
    }
    pthread_mutex_unlock(&connection->turn);
    free(line);
    return error;
}

/* ---- Opening and closing ---- */

static DSPError await_greeting(Connection *connection, Deadline deadline)
{
    cJSON *greeting = await_reply(connection, deadline);
    if (!greeting && atomic_load(&connection->lost))
        return error_set(kdspNoDaemon, "rtmd hung up without a greeting");
    if (!greeting)
        return error_set(kdspTimeout, "rtmd sent no greeting in time: it may be stopped or stuck");
    DSPError error = rpc_check_greeting(greeting);
    connection->greeter = json_count(json_get(greeting, "params"), "pid");
    cJSON_Delete(greeting);
    empty_inbox(connection);
    return error;
}

static bool watch(int epoll, int descriptor)
{
    struct epoll_event event = {.events = EPOLLIN};
    return epoll_ctl(epoll, EPOLL_CTL_ADD, descriptor, &event) == 0;
}

DSPError connection_open(Connection *connection, const Daemon *daemon, int patience_ms,
                         Deadline deadline)
{
    *connection = (Connection){.daemon = *daemon,
                               .patience_ms = patience_ms,
                               .inbox.descriptor = -1,
                               .ready = epoll_create1(EPOLL_CLOEXEC),
                               .turn = PTHREAD_MUTEX_INITIALIZER,
                               .sending = PTHREAD_MUTEX_INITIALIZER};
    if (!message_queue_init(&connection->messages) || connection->ready < 0 ||
        !watch(connection->ready, daemon->socket) ||
        !watch(connection->ready, connection->messages.bell))
        return error_set(kdspSystemError, "cannot make the message descriptor: %m");
    return await_greeting(connection, deadline);
}

void connection_close(Connection *connection)
{
    /* Closing alone would not do, if a forked child holds a copy of the socket. */
    hang_up(connection);
    close(connection->daemon.socket);
    daemon_reap(&connection->daemon);
    if (connection->ready >= 0)
        close(connection->ready);
    message_queue_free(&connection->messages);
    inbox_free(&connection->inbox);
    pthread_mutex_destroy(&connection->sending);
    pthread_mutex_destroy(&connection->turn);
}
