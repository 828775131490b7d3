#include "peer.h"

#include "base/descriptors.h"
#include "manager/manager.h"
#include "methods.h"
#include "rpc.h"
#include "server.h"

enum {
    READ_AHEAD = 64 << 10,
    MAX_BACKLOG = 256 << 10, /* beyond it, no request is taken and no message queued */
    MAX_INBOXES = 256 << 20, /* of all clients together */
    MAX_FILES_UNREAD = 32,
};

static void send_line(Peer *peer, const char *line, size_t length, int file)
{
    channel_queue(peer->channel, line, length, file);
    channel_flush(peer->channel);
}

void peer_send(Peer *peer, cJSON *message, int file)
{
    size_t length = 0;
    char *line = rpc_print(message, &length);
    if (line && peer->channel)
        send_line(peer, line, length, file);
    else if (peer->channel)
        shutdown(peer->channel->socket, SHUT_RDWR);
    peer->files_unread += file >= 0;
    free(line);
}

void peer_post(Peer *peer, const char *line, size_t length)
{
    if (!peer->channel)
        return;
    peer->lost_messages |= channel_backlog(peer->channel) > MAX_BACKLOG;
    if (!peer->lost_messages)
        send_line(peer, line, length, -1);
}

bool peer_can_take_file(Peer *peer, Problem *problem)
{
    if (channel_is_drained(peer->channel))
        peer->files_unread = 0;
    return peer->files_unread < MAX_FILES_UNREAD ||
           problem_set(problem, kdspLimitReached,
                       "%d answers with descriptors are unread; read them first", MAX_FILES_UNREAD);
}

static void make_ready(Peer *peer)
{
    if (!peer->ready)
        list_insert(&peer->server->ready, &peer->ready_link, NULL);
    peer->ready = true;
    server_wake(peer->server);
}

void peer_finish_request(Peer *peer)
{
    peer->request = NULL;
    const Channel *channel = peer->taking ? NULL : peer->channel;
    if (channel && (channel_waiting(channel) > 0 || channel->ended || !channel->reading))
        make_ready(peer);
}

/* ---- Reading ---- */

static void count_inbox(Peer *peer)
{
    size_t bytes = peer->channel ? channel_waiting(peer->channel) : 0;
    peer->server->inbox_bytes += bytes - peer->counted;
    peer->counted = bytes;
}

static char *find_newline(Peer *peer)
{
    size_t waiting = channel_waiting(peer->channel);
    char *data = channel_data(peer->channel);
    char *newline = waiting > peer->scanned
                        ? memchr(data + peer->scanned, '\n', waiting - peer->scanned)
                        : NULL;
    peer->scanned = newline ? (size_t)(newline - data) : waiting;
    return newline;
}

static void refuse_overlong(Peer *peer)
{
    Problem problem;
    if (peer->scanned > PROTOCOL_MAX_REQUEST)
        problem_set(&problem, kdspLimitReached, "a request can be %d MiB long at most",
                    PROTOCOL_MAX_REQUEST >> 20);
    else
        problem_set(&problem, kdspLimitReached, "rtmd holds too many long requests; try again");
    peer_send(peer, rpc_error(NULL, &problem), -1);
    peer->overlong = true;
}

static void take_line(Peer *peer)
{
    Channel *channel = peer->channel;
    const char *newline = find_newline(peer);
    size_t length = peer->scanned;
    bool crowded = length > READ_AHEAD && !newline && peer->server->inbox_bytes > MAX_INBOXES;
    if (!peer->overlong && (length > PROTOCOL_MAX_REQUEST || crowded))
        refuse_overlong(peer);
    if (!newline && !peer->overlong)
        return;
    peer->scanned = 0;
    char *line = channel_data(channel);
    bool blank = length == 0 || (length == 1 && *line == '\r');
    peer->taking = true;
    if (!peer->overlong && !blank)
        request_begin(peer, line, length);
    peer->taking = false;
    peer->overlong = peer->overlong && !newline;
    channel_take(channel, length + (newline != NULL));
    if (!peer->request)
        peer_finish_request(peer);
}

static bool remove_client(Request *request)
{
    Client *client =
        handles_find(&request->manager->handles, (uint32_t)request->number, OBJECT_CLIENT);
    peer_free(client->peer);
    return true;
}

static void hang_up(Peer *peer)
{
    static const Method removal = {.run = remove_client};
    if (peer->is_private) {
        server_stop(peer->server, NULL);
    } else if (request_queue_own(peer->server, &removal, peer->client->object.handle)) {
        channel_close(peer->channel);
        peer->channel = NULL;
    } else {
        make_ready(peer);
    }
}

static void report_lost_messages(Peer *peer)
{
    peer->lost_messages = false;
    Notice notice = {kdspMessagesLostMessage,
                     .text = "messages were lost, because they were not read in time"};
    peer_send(peer, notice_to_json(peer->server, &notice), -1);
}

void peer_attend(Peer *peer)
{
    Channel *channel = peer->channel;
    if (!channel)
        return;
    if (peer->lost_messages && channel_backlog(channel) == 0)
        report_lost_messages(peer);
    bool can_take = !peer->request && channel_backlog(channel) <= MAX_BACKLOG;
    if (can_take && !channel->broken && !peer->ready)
        take_line(peer);
    channel_set_reading(channel, channel_waiting(channel) < READ_AHEAD ||
                                     (can_take && !peer->ready && !peer->request));

    /* A client that has only finished writing still gets its answers. */
    bool spent = channel->ended && !peer->ready && channel_backlog(channel) == 0;
    bool deserted = peer->request && channel->ended && channel_hung_up(channel);
    if (deserted && !peer->is_private)
        methods_cancel_steps(peer->request);
    else if (deserted || (!peer->request && (spent || channel->broken)))
        hang_up(peer);
    count_inbox(peer);
}

static void on_channel_change(void *context)
{
    peer_attend(context);
}

/* ---- Opening and closing ---- */

void peer_turn_away(int socket, const Problem *problem)
{
    size_t length = 0;
    char *line = rpc_print(rpc_error(NULL, problem), &length);
    if (line)
        send(socket, line, length, MSG_DONTWAIT | MSG_NOSIGNAL);
    free(line);
    close(socket);
}

static Client *admit(Server *server, int socket, Problem *problem)
{
    pid_t process = 0;
    return gate_check(&server->gate, socket, &process, problem) &&
                   descriptors_can_spare(socket, problem)
               ? client_new(server->manager, process, problem)
               : NULL;
}

static void greet(Peer *peer)
{
    cJSON *params = NULL;
    cJSON *greeting = rpc_notification("greeting", &params);
    cJSON_AddNumberToObject(params, "protocol", PROTOCOL_VERSION);
    cJSON_AddStringToObject(params, "version", RTM_VERSION);
    cJSON_AddNumberToObject(params, "pid", getpid());
    peer_send(peer, greeting, -1);
}

void peer_open(Server *server, int socket, bool is_private)
{
    Problem problem;
    problem_no_memory(&problem);
    Peer *peer = calloc(1, sizeof *peer);
    Client *client = peer ? admit(server, socket, &problem) : NULL;
    if (!client) {
        free(peer);
        peer_turn_away(socket, &problem);
        if (is_private)
            server_stop(server, &problem);
        return;
    }
    *peer = (Peer){.server = server, .client = client, .is_private = is_private};
    client->peer = peer;
    feedback_note_client(&server->feedback, server->pool, client->pid);
    list_insert(&server->peers, &peer->link, NULL);
    peer->channel = channel_open(server->loop, socket, on_channel_change, peer);
    if (peer->channel)
        greet(peer);
    else
        peer_free(peer);
}

void peer_free(Peer *peer)
{
    Server *server = peer->server;
    channel_close(peer->channel);
    peer->channel = NULL;
    count_inbox(peer);
    if (peer->ready)
        list_remove(&server->ready, &peer->ready_link);
    server->watchers -= peer->client->watching;
    list_remove(&server->peers, &peer->link);
    client_free(server->manager, peer->client);
    free(peer);
}
