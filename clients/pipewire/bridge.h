/* Keeps the two nodes between rtmd and PipeWire, and waits for either while it is away. */
#pragma once

typedef struct BridgeOptions {
    const char *socket; /* rtmd's, or NULL */
    double headroom;    /* seconds */
} BridgeOptions;

/* Runs until SIGINT or SIGTERM, and gives the exit status. */
int bridge_run(const BridgeOptions *options);
