/* The host's end of a FIFO. */
#include "stand_in.h"

#include "support/test.h"

#include <poll.h>
#include <pthread.h>
#include <sys/socket.h>

static size_t put(DSPFIFO *fifo, const char *text)
{
    size_t done = 0;
    assert_int_equal(DSPFIFOWrite(fifo, text, strlen(text), &done), kdspNoError);
    return done;
}

static void expect_contents(DSPFIFO *fifo, const char *expected)
{
    char text[32] = "";
    assert_int_equal(DSPFIFOGetReadCount(fifo), strlen(expected));
    assert_int_equal(DSPFIFORead(fifo, text, sizeof text - 1, NULL), kdspNoError);
    assert_string_equal(text, expected);
}

static void bytes_go_round_the_ring(void **state)
{
    FifoHeader *header = NULL;
    DSPFIFO *fifo = stand_in_fifo(*state, 12, &header);
    put(fifo, "abcdefg");
    expect_contents(fifo, "abcdefg");

    void *span = NULL;
    size_t bytes = 0;
    assert_int_equal(DSPFIFOBeginWrite(fifo, &span, &bytes), kdspNoError);
    assert_int_equal(bytes, 5);
    *(char *)span = 'h';
    assert_int_equal(DSPFIFOEndWrite(fifo, 6), kdspBadArgument);
    assert_int_equal(DSPFIFOEndWrite(fifo, 1), kdspNoError);
    assert_int_equal(put(fifo, "ijklmnopqrstuvw"), 11);
    expect_contents(fifo, "hijklmnopqrs");
}

static void the_host_keeps_to_its_own_ends(void **state)
{
    FifoHeader *header = NULL;
    DSPFIFO *fifo = stand_in_fifo(*state, 12, &header);
    char byte = 0;
    header->reader_mask = 2;
    assert_int_equal(DSPFIFORead(fifo, &byte, 1, NULL), kdspWrongState);
    assert_int_equal(DSPFIFOFinish(fifo), kdspNoError);
    assert_int_equal(DSPFIFOWrite(fifo, &byte, 1, NULL), kdspWrongState);
    header->finished = 0;
    header->dsp_writes = 1;
    assert_int_equal(DSPFIFOWrite(fifo, &byte, 1, NULL), kdspWrongState);
    assert_int_equal(DSPFIFOFinish(fifo), kdspWrongState);
}

static void wild_positions_stay_inside_the_ring(void **state)
{
    FifoHeader *header = NULL;
    DSPFIFO *fifo = stand_in_fifo(*state, 12, &header);
    put(fifo, "abcdefghijkl");
    header->writer.position = UINT64_MAX / 3;
    expect_contents(fifo, "abcdefghijkl");
}

static void a_stalled_fifo_tells_that_the_daemon_is_gone(void **state)
{
    StandIn *rtmd = *state;
    FifoHeader *header = NULL;
    DSPFIFO *fifo = stand_in_fifo(rtmd, 4, &header);
    put(fifo, "abcd");
    assert_int_equal(put(fifo, "e"), 0);
    shutdown(rtmd->socket, SHUT_RDWR);
    char byte = 0;
    assert_int_equal(DSPFIFOWrite(fifo, &byte, 1, NULL), kdspDaemonLost);
    expect_contents(fifo, "abcd");
    assert_int_equal(DSPFIFORead(fifo, &byte, 1, NULL), kdspDaemonLost);
}

static void waking_never_blocks_on_a_daemon_that_does_not_read(void **state)
{
    FifoHeader *header = NULL;
    DSPFIFO *fifo = stand_in_fifo(*state, 100000, &header);
    while (DSPFIFOGetWriteCount(fifo) > 0) {
        header->sleeper = 1;
        put(fifo, "x");
        assert_int_equal(header->sleeper, 0);
    }
    assert_contains(stand_in_hear(*state), "timeshare.wake");
}

static void *make_long_call(void *device)
{
    static char params[1 << 22];
    snprintf(params, sizeof params, "{\"text\":\"%0*d\"}", (int)sizeof params - 16, 0);
    return DSPCall(device, "long", params, NULL) ? NULL : device;
}

static void a_wake_up_waits_for_the_end_of_a_long_request(void **state)
{
    StandIn *rtmd = *state;
    FifoHeader *header = NULL;
    DSPFIFO *fifo = stand_in_fifo(rtmd, 4, &header);
    pthread_t caller;
    pthread_create(&caller, NULL, make_long_call, rtmd->device);
    poll(&(struct pollfd){.fd = rtmd->socket, .events = POLLIN}, 1, -1);
    header->sleeper = 1;
    put(fifo, "x");

    assert_null(strstr(stand_in_hear(rtmd), "timeshare.wake"));
    stand_in_answer(rtmd, "{}");
    void *answered = NULL;
    pthread_join(caller, &answered);
    assert_non_null(answered);
    assert_contains(stand_in_hear(rtmd), "timeshare.wake");
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        stand_in_test(bytes_go_round_the_ring),
        stand_in_test(the_host_keeps_to_its_own_ends),
        stand_in_test(wild_positions_stay_inside_the_ring),
        stand_in_test(a_stalled_fifo_tells_that_the_daemon_is_gone),
        stand_in_test(waking_never_blocks_on_a_daemon_that_does_not_read),
        stand_in_test(a_wake_up_waits_for_the_end_of_a_long_request),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
