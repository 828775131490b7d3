/* One client's connection. Its requests are taken one at a time, and only while it reads its
 * answers, so that it can hold up nobody but itself. */
#ifndef RTM_DAEMON_PEER_H
#define RTM_DAEMON_PEER_H

#include "base/channel.h"
#include "request.h"

struct Peer {
    Server *server;
    Channel *channel; /* NULL once it has closed */
    Client *client;
    Link link;
    Link ready_link;
    bool ready; /* it is among those that have something to be looked at */
    bool is_private;
    Request *request;
    size_t scanned; /* bytes of the inbox that are known to hold no newline */
    size_t counted; /* bytes of the inbox that the server's total includes */
    bool overlong;  /* the rest of this line is being thrown away */
    bool taking;    /* the line that is being started on is still in the inbox */
    bool lost_messages;
    unsigned files_unread;
};

/* Takes the socket over. */
void peer_open(Server *server, int socket, bool is_private);

/* Sends the error in place of the greeting. */
void peer_turn_away(int socket, const Problem *problem);

/* Takes the message over. NULL, from a lack of memory, ends the connection. */
void peer_send(Peer *peer, cJSON *message, int file);

/* Drops the line if the client is far behind with its reading. */
void peer_post(Peer *peer, const char *line, size_t length);

/* Whether it may be sent one more descriptor, which holds memory until it is read. */
bool peer_can_take_file(Peer *peer, Problem *problem);

void peer_finish_request(Peer *peer);

/* Takes its next request, or closes it. */
void peer_attend(Peer *peer);
void peer_free(Peer *peer);

#endif
