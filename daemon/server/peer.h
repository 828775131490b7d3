/* Clients' connections, as lines in and messages out. A peer's lines are taken one at a time, and
 * only while it reads its answers, so that it can hold up nobody but itself. */
#pragma once

#include "base/channel.h"
#include "manager/model/model.h"

#include <wire/problem.h>

typedef struct Peer Peer;

typedef struct PeerListener {
    void *context;
    /* The line lasts for the call, and may be changed. No other comes until peer_finish_line. */
    void (*on_line)(void *context, Peer *peer, char *line, size_t length);
    /* Messages were dropped, and it has now read all the others. */
    void (*on_caught_up)(void *context, Peer *peer);
    /* It has gone while it is busy. */
    void (*on_deserted)(void *context, Peer *peer);
    /* It has gone, and is not busy. True closes its socket; after false, this is told again. */
    bool (*on_gone)(void *context, Peer *peer);
    /* Asks for peers_attend to be called from the event loop. */
    void (*on_work)(void *context);
} PeerListener;

/* Fill in the first two members, and zero the rest. */
typedef struct Peers {
    uv_loop_t *loop;
    PeerListener listener;
    List all;
    List ready; /* served one line each in turn */
    size_t watchers, inbox_bytes;
} Peers;

struct Peer {
    Peers *peers;
    Channel *channel; /* NULL once it has closed */
    Client *client;
    Link link;
    Link ready_link;
    bool ready;     /* it is among those that have something to be looked at */
    bool busy;      /* its last line has not been finished with */
    bool deserted;  /* it has gone while it is busy */
    bool watching;  /* it has asked for the messages about others' tasks */
    size_t scanned; /* bytes of the inbox that are known to hold no newline */
    size_t counted; /* bytes of the inbox that the total includes */
    bool overlong;  /* the rest of this line is being thrown away */
    bool taking;    /* the line that is being started on is still in the inbox */
    bool lost_messages;
    unsigned files_unread;
};

/* Takes the socket over, and greets the client. NULL if memory runs out. */
Peer *peer_open(Peers *peers, int socket, Client *client);
void peer_free(Peer *peer);

/* Sends the error in place of the greeting, and closes the socket. */
void peer_turn_away(int socket, const Problem *problem);

/* Takes the message over. NULL, from a lack of memory, ends the connection. */
void peer_send(Peer *peer, cJSON *message, int file);

/* Drops the line if the client is far behind with its reading. */
void peer_post(Peer *peer, const char *line, size_t length);

/* Whether it may be sent one more descriptor, which holds memory until it is read. */
bool peer_can_take_file(Peer *peer, Problem *problem);

void peer_set_watching(Peer *peer, bool watching);
void peer_finish_line(Peer *peer);

/* Takes the next line of each peer that is ready, or closes it. */
void peers_attend(Peers *peers);
