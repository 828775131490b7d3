/* The queue of messages, and waiting for them beside other threads. */
#include "stand_in.h"

#include "support/test.h"

#include <poll.h>
#include <pthread.h>
#include <sys/socket.h>

typedef struct Tally {
    size_t count, lost;
    DSPMessage last; /* its pointers to text and data are stale */
    char data[kdspMaxMessageSize];
} Tally;

static void tally_message(const DSPMessage *message, void *context)
{
    Tally *tally = context;
    tally->count++;
    tally->lost += message->kind == kdspMessagesLostMessage;
    tally->last = *message;
    if (message->data)
        memcpy(tally->data, message->data, message->data_size);
}

static Tally dispatch(const StandIn *rtmd)
{
    Tally tally = {0};
    assert_int_equal(DSPDispatchMessages(rtmd->device, 0, tally_message, &tally), kdspNoError);
    return tally;
}

static bool is_readable(const StandIn *rtmd)
{
    struct pollfd ready = {.fd = DSPGetMessageDescriptor(rtmd->device), .events = POLLIN};
    return poll(&ready, 1, 0) == 1;
}

static void a_message_behind_an_answer_makes_the_descriptor_readable(void **state)
{
    StandIn *rtmd = *state;
    DSPModule *module = stand_in_module(rtmd, stand_in_task(rtmd, 1), 2);
    assert_false(is_readable(rtmd));
    stand_in_answer(rtmd, "{}");
    stand_in_notify(rtmd, "{\"kind\":\"module\",\"frame\":7,\"module\":2,\"data\":\"00fe41\"}");
    assert_int_equal(DSPStepFrames(rtmd->device, 1), kdspNoError);
    assert_true(is_readable(rtmd));

    Tally tally = dispatch(rtmd);
    assert_false(is_readable(rtmd));
    assert_int_equal(tally.last.kind, kdspModuleMessage);
    assert_int_equal(tally.last.frame, 7);
    assert_ptr_equal(tally.last.module, module);
    assert_int_equal(tally.last.data_size, 3);
    assert_memory_equal(tally.data, "\0\376A", 3);
}

static void a_message_names_no_handle_that_has_been_freed(void **state)
{
    StandIn *rtmd = *state;
    DSPTask *task = stand_in_task(rtmd, 1);
    stand_in_module(rtmd, task, 2);
    stand_in_notify(rtmd, "{\"kind\":\"of-the-future\",\"task\":1,\"module\":2}");
    stand_in_answer(rtmd, "{}");
    assert_int_equal(DSPDisposeTask(task), kdspNoError);
    Tally tally = dispatch(rtmd);
    assert_int_equal(tally.count, 1);
    assert_int_equal(tally.last.kind, kdspUnknownMessage);
    assert_null(tally.last.task);
    assert_null(tally.last.module);
}

static void a_reason_from_a_later_daemon_is_still_a_reason(void **state)
{
    StandIn *rtmd = *state;
    stand_in_notify(rtmd, "{\"kind\":\"task-inactive\",\"reason\":\"of-the-future\"}");
    assert_int_equal(dispatch(rtmd).last.reason, kdspStopUnknown);
    stand_in_notify(rtmd, "{\"kind\":\"task-active\"}");
    assert_int_equal(dispatch(rtmd).last.reason, kdspNotStopped);

    DSPTask *task = stand_in_task(rtmd, 1);
    DSPTaskInfo info = {DSP_SIZED(DSPTaskInfo)};
    stand_in_answer(rtmd, "{\"state\":\"inactive\",\"reason\":\"of-the-future\"}");
    assert_int_equal(DSPGetTaskInfo(task, &info), kdspNoError);
    assert_int_equal(info.reason, kdspStopUnknown);
}

static void a_flood_ends_with_one_notice_of_loss(void **state)
{
    enum {
        SENT = 1000
    };
    StandIn *rtmd = *state;
    for (int i = 0; i < SENT; i++) {
        stand_in_say(rtmd, "{\"method\":\"message\",\"params\":{\"text\":\"%020000d\"}}\n", i);
        stand_in_task(rtmd, 1);
    }
    Tally tally = dispatch(rtmd);
    assert_in_range(tally.count, 100, SENT / 2);
    assert_int_equal(tally.lost, 1);
    assert_int_equal(tally.last.kind, kdspMessagesLostMessage);

    stand_in_notify(rtmd, "{\"kind\":\"gear\"}");
    assert_int_equal(dispatch(rtmd).last.kind, kdspGearMessage);
}

static void the_last_messages_come_before_the_loss_of_the_daemon(void **state)
{
    StandIn *rtmd = *state;
    stand_in_notify(rtmd, "{\"kind\":\"gear\"}");
    shutdown(rtmd->socket, SHUT_RDWR);
    assert_int_equal(dispatch(rtmd).count, 1);
    assert_true(is_readable(rtmd));
    assert_int_equal(DSPDispatchMessages(rtmd->device, -1, NULL, NULL), kdspDaemonLost);
}

static void *dispatch_until_lost(void *device)
{
    static Tally tally;
    while (DSPDispatchMessages(device, -1, tally_message, &tally) == kdspNoError)
        continue;
    return &tally;
}

typedef struct Caller {
    DSPDevice *device;
    int calls, failures;
} Caller;

static void *make_calls(void *argument)
{
    Caller *caller = argument;
    for (int i = 0; i < caller->calls; i++)
        caller->failures += DSPStepFrames(caller->device, 1) != kdspNoError;
    return NULL;
}

static void calls_go_on_while_a_thread_waits_for_messages(void **state)
{
    enum {
        CALLS = 500
    };
    StandIn *rtmd = *state;
    Caller callers[2] = {{rtmd->device, CALLS, 0}, {rtmd->device, CALLS, 0}};
    pthread_t threads[3];
    pthread_create(&threads[0], NULL, make_calls, &callers[0]);
    pthread_create(&threads[1], NULL, make_calls, &callers[1]);
    pthread_create(&threads[2], NULL, dispatch_until_lost, rtmd->device);
    for (int i = 0; i < 2 * CALLS; i++) {
        stand_in_hear(rtmd);
        stand_in_notify(rtmd, "{\"kind\":\"gear\"}");
        stand_in_answer(rtmd, "{}");
    }
    shutdown(rtmd->socket, SHUT_RDWR);
    void *tally = NULL;
    for (int i = 0; i < 3; i++)
        pthread_join(threads[i], &tally);
    assert_int_equal(callers[0].failures + callers[1].failures, 0);
    assert_int_equal(((Tally *)tally)->count, 2 * CALLS);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        stand_in_test(a_message_behind_an_answer_makes_the_descriptor_readable),
        stand_in_test(a_message_names_no_handle_that_has_been_freed),
        stand_in_test(a_reason_from_a_later_daemon_is_still_a_reason),
        stand_in_test(a_flood_ends_with_one_notice_of_loss),
        stand_in_test(the_last_messages_come_before_the_loss_of_the_daemon),
        stand_in_test(calls_go_on_while_a_thread_waits_for_messages),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
