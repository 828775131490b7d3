/* Keeps the two nodes between rtmd and PipeWire, and waits for either while it is away. */
#ifndef RTM_PIPEWIRE_BRIDGE_H
#define RTM_PIPEWIRE_BRIDGE_H

typedef struct BridgeOptions {
    const char *socket; /* rtmd's, or NULL */
    double headroom;    /* seconds */
} BridgeOptions;

/* Runs until SIGINT or SIGTERM, and gives the exit status. */
int bridge_run(const BridgeOptions *options);

#endif
