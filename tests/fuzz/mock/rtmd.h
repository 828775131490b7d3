/* rtmd inside this process. Its server, manager and pool are the real ones, and the other files of
 * this folder stand in for the world. There is one at a time. */
#pragma once

#include "cable.h"
#include "clock/transport.h"
#include "server/server.h"

enum {
    RTMD_DSPS = 2,
    RTMD_CLIENTS = 2,
};

typedef struct Connection {
    Cable *cable; /* NULL while there is none */
    Peer *peer;
} Connection;

typedef struct Rtmd {
    uv_loop_t loop;
    Server server;
    Transport transport;
    Pool pool;
    Connection connections[RTMD_CLIENTS];
    size_t held_before;
    int free_file_before;
} Rtmd;

/* It restores what is on the machine's disk. */
void rtmd_open(Rtmd *rtmd, bool stepped);

/* The same, failing that allocation unless it is 0. False if rtmd gives up; close it even so. */
bool rtmd_try_open(Rtmd *rtmd, bool stepped, size_t failing);

/* Requires that all is given back: in rtmd's books, on the DSPs, to malloc and to the kernel. */
void rtmd_close(Rtmd *rtmd);

/* Runs it until nothing is left to do. A timer that it would wait for ends at once. */
void rtmd_settle(Rtmd *rtmd);

void rtmd_connect(Rtmd *rtmd, size_t client);
void rtmd_hang_up(Rtmd *rtmd, size_t client);

/* Sends one line, which has no newline, and settles. */
void rtmd_send(Rtmd *rtmd, size_t client, const char *line, size_t length);
