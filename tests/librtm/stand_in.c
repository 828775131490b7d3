#include "stand_in.h"

#include "support/scratch.h"
#include "support/test.h"

#include <pthread.h>
#include <sys/mman.h>
#include <sys/socket.h>
#include <sys/un.h>
#include <unistd.h>

typedef struct Door {
    int listener, accepted;
    const char *welcome;
} Door;

static void *answer_door(void *argument)
{
    Door *door = argument;
    door->accepted = accept4(door->listener, NULL, NULL, SOCK_CLOEXEC);
    send(door->accepted, door->welcome, strlen(door->welcome), MSG_NOSIGNAL);
    static const char signed_in[] = "{\"id\":1,\"result\":{}}\n";
    if (strcmp(door->welcome, GREETING) == 0 && recv(door->accepted, &(char){0}, 1, MSG_PEEK) == 1)
        send(door->accepted, signed_in, strlen(signed_in), MSG_NOSIGNAL);
    else
        shutdown(door->accepted, SHUT_RDWR);
    return NULL;
}

DSPError stand_in_open(StandIn *rtmd, const char *welcome)
{
    struct sockaddr_un address = {AF_UNIX, "socket"};
    Door door = {socket(AF_UNIX, SOCK_STREAM | SOCK_CLOEXEC, 0), -1, welcome};
    unlink(address.sun_path);
    assert_int_equal(bind(door.listener, (struct sockaddr *)&address, sizeof address), 0);
    assert_int_equal(listen(door.listener, 1), 0);

    pthread_t thread;
    assert_int_equal(pthread_create(&thread, NULL, answer_door, &door), 0);
    *rtmd = (StandIn){.answers = 1};
    DSPError error = DSPOpenCPUDevice(NULL, &rtmd->device);
    pthread_join(thread, NULL);
    close(door.listener);
    rtmd->socket = door.accepted;
    rtmd->requests = fdopen(door.accepted, "r");
    return error;
}

void stand_in_close(StandIn *rtmd)
{
    fclose(rtmd->requests);
    free(rtmd->request);
    DSPCloseCPUDevice(rtmd->device);
}

int stand_in_setup(void **state)
{
    static StandIn rtmd;
    if (scratch_setup(state) || stand_in_open(&rtmd, GREETING))
        return -1;
    assert_contains(stand_in_hear(&rtmd), "client.open");
    *state = &rtmd;
    return 0;
}

int stand_in_teardown(void **state)
{
    stand_in_close(*state);
    return scratch_teardown(state);
}

void stand_in_say(StandIn *rtmd, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    vdprintf(rtmd->socket, format, arguments);
    va_end(arguments);
}

void stand_in_answer(StandIn *rtmd, const char *result)
{
    stand_in_say(rtmd, "{\"id\":%u,\"result\":%s}\n", ++rtmd->answers, result);
}

void stand_in_notify(StandIn *rtmd, const char *message)
{
    stand_in_say(rtmd, "{\"method\":\"message\",\"params\":%s}\n", message);
}

const char *stand_in_hear(StandIn *rtmd)
{
    assert_true(getline(&rtmd->request, &rtmd->request_capacity, rtmd->requests) > 0);
    return rtmd->request;
}

static void answer_with_handle(StandIn *rtmd, const char *key, unsigned id)
{
    char result[64];
    snprintf(result, sizeof result, "{\"%s\":%u}", key, id);
    stand_in_answer(rtmd, result);
}

DSPTask *stand_in_task(StandIn *rtmd, unsigned id)
{
    DSPTask *task = NULL;
    answer_with_handle(rtmd, "task", id);
    assert_int_equal(DSPFindTask(rtmd->device, "task", &task), kdspNoError);
    stand_in_hear(rtmd);
    return task;
}

DSPModule *stand_in_module(StandIn *rtmd, DSPTask *task, unsigned id)
{
    DSPModule *module = NULL;
    answer_with_handle(rtmd, "module", id);
    assert_int_equal(DSPFindModule(task, "module", &module), kdspNoError);
    stand_in_hear(rtmd);
    return module;
}

/* The descriptor goes with the first byte of a line. */
static void send_descriptor(const StandIn *rtmd, int descriptor)
{
    _Alignas(struct cmsghdr) char space[CMSG_SPACE(sizeof descriptor)] = {0};
    struct msghdr message = {.msg_iov = &(struct iovec){" ", 1},
                             .msg_iovlen = 1,
                             .msg_control = space,
                             .msg_controllen = sizeof space};
    struct cmsghdr *control = (struct cmsghdr *)space;
    control->cmsg_len = CMSG_LEN(sizeof descriptor);
    control->cmsg_level = SOL_SOCKET;
    control->cmsg_type = SCM_RIGHTS;
    memcpy(CMSG_DATA(control), &descriptor, sizeof descriptor);
    assert_int_equal(sendmsg(rtmd->socket, &message, 0), 1);
}

DSPFIFO *stand_in_fifo(StandIn *rtmd, size_t bytes, FifoHeader **header)
{
    int memory = memfd_create("fifo", MFD_CLOEXEC);
    assert_int_equal(ftruncate(memory, (off_t)(FIFO_DATA_OFFSET + bytes)), 0);
    *header = mmap(NULL, FIFO_DATA_OFFSET, PROT_READ | PROT_WRITE, MAP_SHARED, memory, 0);
    (*header)->reader_mask = 1 << FIFO_HOST_READER;
    send_descriptor(rtmd, memory);
    close(memory);

    char result[64];
    snprintf(result, sizeof result, "{\"fifo\":9,\"bytes\":%zu}", bytes);
    stand_in_answer(rtmd, result);
    DSPFIFO *fifo = NULL;
    assert_int_equal(DSPNewSpareFIFO(rtmd->device, bytes, &fifo), kdspNoError);
    stand_in_hear(rtmd);
    return fifo;
}
