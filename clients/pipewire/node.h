/* The sink or the source: a stream in PipeWire's graph, and a task that is active while it runs. It
 * outlives its task, so that links and volume are as they were when rtmd comes back. */
#pragma once

#include "cycle.h"
#include "hold.h"

#include <stream/stream.h>

typedef struct NodeShape {
    bool records;
    Layout layout;
    uint32_t rate; /* until the graph says otherwise */
    double headroom;
    void (*on_lost)(void *context);
    void *context;
} NodeShape;

typedef struct Node {
    NodeShape shape;
    struct pw_loop *loop;
    struct pw_stream *stream;
    struct spa_hook listener;
    struct spa_source *upkeep;
    struct spa_source *volume_change;
    Cycler cycler;
    Hold hold;
    bool running;
    bool lost; /* PipeWire has removed the stream, or has given it up */

    DSPDevice *device; /* NULL while rtmd is away */
    Stream dsp;        /* its task and FIFO; zero while it has none */
    bool active;       /* the task has been started for this run */
    bool failing;      /* the user has been told why there is no task */
    unsigned ticks;
    double ppm; /* as last sent */
    double beyond,
        stated; /* the latency on the DSP's side of the FIFO, and the whole as reported */
} Node;

/* Close it even after a failure, which sets errno. A zeroed node may be closed. */
bool node_open(Node *node, struct pw_core *core, const NodeShape *shape);
void node_close(Node *node);

/* Builds its task afresh on `device`, or with NULL gives it up. */
void node_attach(Node *node, DSPDevice *device);

/* The context is the node. */
DSPMessageHandler node_hear;
