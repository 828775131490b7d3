/* An `rtm studio` of the test's own, and plain HTTP to it. */
#pragma once

#include "support/harness.h"

#define STEPPED ARGV("--clock", "stepped")

#define UPGRADE                                                                  \
    "Upgrade: websocket\r\nConnection: Upgrade\r\nSec-WebSocket-Version: 13\r\n" \
    "Sec-WebSocket-Key: cnRtIHN0dWRpbyB0ZXN0cw==\r\n"

typedef struct Studio {
    Process process;
    unsigned port;
    char host[32];
    char token[64];
} Studio;

/* The fixture's. Its teardown checks that it ends well, and has said nothing on stderr. */
extern Studio studio;
int studio_setup(void **state);
int studio_teardown(void **state);
#define studio_test(TEST) cmocka_unit_test_setup_teardown(TEST, studio_setup, studio_teardown)

/* Runs `argv`, and reads the address that it prints. */
void studio_start(Studio *server, const char *const argv[]);
void studio_stop(Studio *server);

/* A connection whose reads and writes fail after a minute. */
int studio_connect(void);

void connection_write(int connection, const void *data, size_t bytes);

/* False if it ends first. */
bool connection_read(int connection, void *data, size_t bytes);

typedef struct Response {
    int status; /* 0 if it hung up without a word */
    char head[2048];
} Response;

/* Sends `request`, with the studio's own values for HOST and TOKEN, and reads up to the body. */
Response connection_ask(int connection, const char *request);

/* The same on a connection of its own. */
Response studio_ask(const char *request);
