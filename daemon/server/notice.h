/* From the manager's notices to clients' messages. */
#pragma once

#include "dsp/pool.h"
#include "peer.h"

/* Posts it to whom it concerns. `caller`, who may be NULL, made the request that is running. */
void notice_publish(const Pool *pool, const Notice *notice, Peers *peers, const Peer *caller);

/* Sends it to one peer, however far behind that is with its reading. */
void notice_send(const Pool *pool, const Notice *notice, Peer *peer);
