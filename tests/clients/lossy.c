#include "lossy.h"

#include "support/test.h"

#include <poll.h>
#include <signal.h>
#include <stdbool.h>
#include <stdio.h>
#include <string.h>
#include <sys/prctl.h>
#include <sys/socket.h>
#include <sys/un.h>
#include <sys/wait.h>
#include <unistd.h>

#define LOSS                                                                                       \
    "{\"jsonrpc\":\"2.0\",\"method\":\"message\",\"params\":{\"kind\":\"messages-lost\",\"text\":" \
    "\"messages were lost\"}}\n"

static const struct sockaddr_un front = {AF_UNIX, "socket"};
static const struct sockaddr_un back = {AF_UNIX, "daemon-socket"};

/* What rtmd has said. A descriptor goes on with the next whole line. */
typedef struct Pending {
    char text[1 << 20];
    size_t size;
    _Alignas(struct cmsghdr) char control[CMSG_SPACE(sizeof(int))];
    size_t control_size;
} Pending;

static bool pending_receive(Pending *pending, int rtmd)
{
    struct iovec room = {pending->text + pending->size, sizeof pending->text - pending->size};
    _Alignas(struct cmsghdr) char control[sizeof pending->control] = {0};
    struct msghdr message = {.msg_iov = &room,
                             .msg_iovlen = 1,
                             .msg_control = control,
                             .msg_controllen = sizeof control};
    ssize_t got = recvmsg(rtmd, &message, 0);
    if (got <= 0)
        return false;
    pending->size += (size_t)got;
    if (message.msg_controllen > 0) {
        memcpy(pending->control, control, sizeof control);
        pending->control_size = sizeof control;
    }
    return true;
}

static void pending_forward(Pending *pending, int client, const char *mark)
{
    for (const char *end = NULL; (end = memchr(pending->text, '\n', pending->size));) {
        size_t length = (size_t)(end + 1 - pending->text);
        struct iovec line = {pending->text, length};
        if (memmem(pending->text, length, mark, strlen(mark)))
            line = (struct iovec){(void *)LOSS, strlen(LOSS)};
        struct msghdr message = {.msg_iov = &line,
                                 .msg_iovlen = 1,
                                 .msg_control = pending->control,
                                 .msg_controllen = pending->control_size};
        sendmsg(client, &message, MSG_NOSIGNAL);
        pending->control_size = 0;
        pending->size -= length;
        memmove(pending->text, end + 1, pending->size);
    }
}

static bool request_forward(int client, int rtmd)
{
    char bytes[4096];
    ssize_t got = read(client, bytes, sizeof bytes);
    return got > 0 && send(rtmd, bytes, (size_t)got, MSG_NOSIGNAL) == got;
}

static void client_serve(int client, const char *kind)
{
    static Pending pending;
    char mark[64];
    snprintf(mark, sizeof mark, "\"kind\":\"%s\"", kind);
    int rtmd = socket(AF_UNIX, SOCK_STREAM, 0);
    bool open = connect(rtmd, (const struct sockaddr *)&back, sizeof back) == 0;
    struct pollfd ends[] = {{client, POLLIN, 0}, {rtmd, POLLIN, 0}};
    while (open && poll(ends, 2, -1) > 0) {
        open = ends[0].revents ? request_forward(client, rtmd) : pending_receive(&pending, rtmd);
        pending_forward(&pending, client, mark);
    }
}

/* The child holds only `descriptor`, as its standard input. */
static pid_t child_start(int descriptor, void (*run)(int descriptor, const char *kind),
                         const char *kind)
{
    pid_t child = fork();
    if (child == 0) {
        prctl(PR_SET_PDEATHSIG, SIGKILL);
        dup2(descriptor, STDIN_FILENO);
        closefrom(STDOUT_FILENO);
        run(STDIN_FILENO, kind);
        _exit(0);
    }
    close(descriptor);
    return child;
}

static void clients_accept(int listener, const char *kind)
{
    for (int client = 0; (client = accept(listener, NULL, NULL)) >= 0;)
        child_start(client, client_serve, kind);
}

void lossy_start(const char *kind)
{
    static pid_t relay;
    if (relay > 0 && kill(relay, SIGKILL) == 0)
        waitpid(relay, NULL, 0);
    int listener = socket(AF_UNIX, SOCK_STREAM | SOCK_CLOEXEC, 0);
    assert_int_equal(rename(front.sun_path, back.sun_path), 0);
    assert_int_equal(bind(listener, (const struct sockaddr *)&front, sizeof front), 0);
    assert_int_equal(listen(listener, SOMAXCONN), 0);
    relay = child_start(listener, clients_accept, kind);
    assert_true(relay > 0);
}
