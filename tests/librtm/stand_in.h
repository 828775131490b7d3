/* The test plays rtmd's part by hand, to bring about what a real one rarely does. It sends each
 * answer before the call that will read it, so most tests need no second thread. */
#pragma once

#include <rtm/rtm.h>
#include <wire/fifo_layout.h>

#include <stdio.h>

#define GREETING "{\"jsonrpc\":\"2.0\",\"method\":\"greeting\",\"params\":{\"protocol\":1}}\n"

typedef struct StandIn {
    DSPDevice *device;
    int socket;
    FILE *requests;
    char *request; /* the last that was read */
    size_t request_capacity;
    unsigned answers;
} StandIn;

/* cmocka fixtures, which include those of the scratch folder. The state is a signed-in StandIn. */
int stand_in_setup(void **state);
int stand_in_teardown(void **state);

#define stand_in_test(TEST) cmocka_unit_test_setup_teardown(TEST, stand_in_setup, stand_in_teardown)

/* Opens a device on $RTM_SOCKET, and meets it with `welcome`. Only GREETING lets it sign in. */
DSPError stand_in_open(StandIn *rtmd, const char *welcome);
void stand_in_close(StandIn *rtmd);

__attribute__((format(printf, 2, 3))) void stand_in_say(StandIn *rtmd, const char *format, ...);
void stand_in_answer(StandIn *rtmd, const char *result);
void stand_in_notify(StandIn *rtmd, const char *message);

/* Reads the next line from the library. */
const char *stand_in_hear(StandIn *rtmd);

/* Each makes an object through the library, and reads the request. */
DSPTask *stand_in_task(StandIn *rtmd, unsigned id);
DSPModule *stand_in_module(StandIn *rtmd, DSPTask *task, unsigned id);
/* The host both writes and reads it. `header` is rtmd's view, and is never unmapped. */
DSPFIFO *stand_in_fifo(StandIn *rtmd, size_t bytes, FifoHeader **header);
