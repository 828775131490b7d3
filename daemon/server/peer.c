#include "peer.h"

#include "rpc.h"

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

void peer_set_watching(Peer *peer, bool watching)
{
    peer->peers->watchers -= peer->watching;
    peer->peers->watchers += watching;
    peer->watching = watching;
}

static void make_ready(Peer *peer)
{
    if (!peer->ready)
        list_insert(&peer->peers->ready, &peer->ready_link, NULL);
    peer->ready = true;
    peer->peers->listener.on_work(peer->peers->listener.context);
}

void peer_finish_line(Peer *peer)
{
    peer->busy = false;
    const Channel *channel = peer->taking ? NULL : peer->channel;
    if (channel && (channel_waiting(channel) > 0 || channel->ended || !channel->reading))
        make_ready(peer);
}

/* ---- Reading ---- */

static void count_inbox(Peer *peer)
{
    size_t bytes = peer->channel ? channel_waiting(peer->channel) : 0;
    peer->peers->inbox_bytes += bytes - peer->counted;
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
    bool crowded = length > READ_AHEAD && !newline && peer->peers->inbox_bytes > MAX_INBOXES;
    if (!peer->overlong && (length > PROTOCOL_MAX_REQUEST || crowded))
        refuse_overlong(peer);
    if (!newline && !peer->overlong)
        return;
    peer->scanned = 0;
    char *line = channel_data(channel);
    bool blank = length == 0 || (length == 1 && *line == '\r');
    peer->taking = true;
    peer->busy = !peer->overlong && !blank;
    if (peer->busy)
        peer->peers->listener.on_line(peer->peers->listener.context, peer, line, length);
    peer->taking = false;
    peer->overlong = peer->overlong && !newline;
    channel_take(channel, length + (newline != NULL));
    if (!peer->busy)
        peer_finish_line(peer);
}

static void hang_up(Peer *peer)
{
    if (peer->peers->listener.on_gone(peer->peers->listener.context, peer)) {
        channel_close(peer->channel);
        peer->channel = NULL;
    } else {
        make_ready(peer);
    }
}

static void attend(void *context)
{
    Peer *peer = context;
    const PeerListener *listener = &peer->peers->listener;
    Channel *channel = peer->channel;
    if (!channel)
        return;
    if (peer->lost_messages && channel_backlog(channel) == 0) {
        peer->lost_messages = false;
        listener->on_caught_up(listener->context, peer);
    }
    bool can_take = !peer->busy && channel_backlog(channel) <= MAX_BACKLOG;
    if (can_take && !channel->broken && !peer->ready)
        take_line(peer);
    channel_set_reading(channel, channel_waiting(channel) < READ_AHEAD ||
                                     (can_take && !peer->ready && !peer->busy));

    /* A client that has only finished writing still gets its answers. */
    bool spent = channel->ended && !peer->ready && channel_backlog(channel) == 0;
    peer->deserted = peer->busy && channel->ended && channel_hung_up(channel);
    if (peer->deserted)
        listener->on_deserted(listener->context, peer);
    else if (!peer->busy && (spent || channel->broken))
        hang_up(peer);
    count_inbox(peer);
}

void peers_attend(Peers *peers)
{
    /* Those that become ready again wait for the next round, after the loop has polled. */
    for (size_t count = peers->ready.count; count > 0 && peers->ready.first; count--) {
        Peer *peer = LIST_MEMBER(peers->ready.first, Peer, ready_link);
        list_remove(&peers->ready, &peer->ready_link);
        peer->ready = false;
        attend(peer);
    }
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

static void greet(Peer *peer)
{
    cJSON *params = NULL;
    cJSON *greeting = rpc_notification("greeting", &params);
    cJSON_AddNumberToObject(params, "protocol", PROTOCOL_VERSION);
    cJSON_AddStringToObject(params, "version", RTM_VERSION);
    cJSON_AddNumberToObject(params, "pid", getpid());
    peer_send(peer, greeting, -1);
}

Peer *peer_open(Peers *peers, int socket, Client *client)
{
    Peer *peer = malloc(sizeof *peer);
    if (!peer) {
        Problem problem;
        problem_no_memory(&problem);
        peer_turn_away(socket, &problem);
        return NULL;
    }
    *peer = (Peer){peers, channel_open(peers->loop, socket, attend, peer), .client = client};
    if (!peer->channel) {
        free(peer);
        return NULL;
    }
    list_insert(&peers->all, &peer->link, NULL);
    greet(peer);
    return peer;
}

void peer_free(Peer *peer)
{
    channel_close(peer->channel);
    peer->channel = NULL;
    count_inbox(peer);
    peer_set_watching(peer, false);
    if (peer->ready)
        list_remove(&peer->peers->ready, &peer->ready_link);
    list_remove(&peer->peers->all, &peer->link);
    free(peer);
}
