/* An application's stereo stream in the test's PipeWire. */
#pragma once

#include "support/clip.h"

#include <pipewire/pipewire.h>

#include <stdatomic.h>

typedef struct PeerShape {
    const char *target;
    Clip *clip; /* to play, or to record into; it gives the rate */
    bool records;
    bool grouped; /* all that are share one driver */
    double ppm;   /* if not 0, it drives the graph, this much too fast */
} PeerShape;

typedef struct Peer {
    PeerShape shape;
    struct pw_thread_loop *thread;
    struct pw_loop *data_loop;
    struct pw_stream *stream;
    struct spa_io_position *_Atomic position;
    struct spa_source *timer;
    double due_ns;
    _Atomic bool streaming, unfinished;
    _Atomic long done; /* samples of the clip; it goes on past the end */
    _Atomic uint64_t quantum;
    _Atomic double origin; /* the earliest time for the clip's start that any cycle implies */
} Peer;

/* The clip begins after two cycles, when every channel has its link. */
void peer_start(Peer *peer, const PeerShape *shape);

/* Waits until it is that many samples from the clip's start. */
void peer_await(Peer *peer, size_t samples);

void peer_pause(Peer *peer);

/* Goes on from the clip's start, in its very first cycle. */
void peer_replay(Peer *peer);

/* Sends an error about an object to the client that owns it, as a session manager may. */
void peer_complain(Peer *peer, uint32_t client_id, uint32_t object_id, const char *text);

/* A zeroed peer is allowed. */
void peer_stop(Peer *peer);
