/* A PipeWire of the test's own, with WirePlumber to link its streams, and with no devices and no
 * D-Bus. Its socket and configuration are in the scratch folder, and the environment leads every
 * PipeWire client that the test starts there. */
#pragma once

#include "support/process.h"

typedef struct PipeWireServer {
    Process daemon, policy;
} PipeWireServer;

/* Sets the environment alone, for a client that is to start before the server. */
void pipewire_prepare(void);

/* Starts it and waits until it listens. `snippet` is a file for pipewire.conf.d, or NULL. The graph
 * runs at 48 kHz with a quantum of 2048, unless that says otherwise. */
void pipewire_start(PipeWireServer *server, const char *snippet);

/* Waits until what `pw-dump NAME` prints holds `text`. With NULL it prints everything. */
void pipewire_await(const char *name, const char *text);

/* A zeroed server is allowed. */
void pipewire_stop(PipeWireServer *server);
