#include "inbox.h"

#include <errno.h>
#include <stdbool.h>
#include <stdlib.h>
#include <string.h>
#include <sys/socket.h>
#include <unistd.h>

enum {
    LEAST_ROOM = 16 << 10,
    MOST_CAPACITY = 1 << 30,
};

void inbox_free(Inbox *inbox)
{
    if (inbox->descriptor >= 0)
        close(inbox->descriptor);
    free(inbox->bytes);
}

static bool make_room(Inbox *inbox)
{
    if (inbox->start > 0) {
        memmove(inbox->bytes, inbox->bytes + inbox->start, inbox->end - inbox->start);
        inbox->searched -= inbox->start;
        inbox->end -= inbox->start;
        inbox->start = 0;
    }
    if (inbox->capacity - inbox->end >= LEAST_ROOM)
        return true;
    size_t capacity = 2 * (inbox->capacity ? inbox->capacity : LEAST_ROOM);
    char *bytes = capacity <= MOST_CAPACITY ? realloc(inbox->bytes, capacity) : NULL;
    if (!bytes)
        return false;
    inbox->bytes = bytes;
    inbox->capacity = capacity;
    return true;
}

/* Only one request is ever under way, so only the newest descriptor can be wanted. */
static void keep_descriptors(Inbox *inbox, const struct cmsghdr *control)
{
    if (!control || control->cmsg_level != SOL_SOCKET || control->cmsg_type != SCM_RIGHTS)
        return;
    for (size_t at = 0; CMSG_LEN(at + sizeof(int)) <= control->cmsg_len; at += sizeof(int)) {
        if (inbox->descriptor >= 0)
            close(inbox->descriptor);
        memcpy(&inbox->descriptor, CMSG_DATA(control) + at, sizeof(int));
    }
}

InboxStatus inbox_receive(Inbox *inbox, int socket)
{
    if (!make_room(inbox))
        return INBOX_FAILED;
    _Alignas(struct cmsghdr) char control[CMSG_SPACE(sizeof(int))];
    struct iovec room = {inbox->bytes + inbox->end, inbox->capacity - inbox->end};
    struct msghdr message = {.msg_iov = &room,
                             .msg_iovlen = 1,
                             .msg_control = control,
                             .msg_controllen = sizeof control};
    ssize_t got = recvmsg(socket, &message, MSG_DONTWAIT | MSG_CMSG_CLOEXEC);
    if (got < 0 && (errno == EAGAIN || errno == EINTR))
        return INBOX_DRY;
    if (got <= 0)
        return INBOX_FAILED;
    inbox->end += (size_t)got;
    keep_descriptors(inbox, CMSG_FIRSTHDR(&message));
    return INBOX_GREW;
}

const char *inbox_take_line(Inbox *inbox)
{
    if (inbox->searched == inbox->end)
        return NULL;
    char *newline = memchr(inbox->bytes + inbox->searched, '\n', inbox->end - inbox->searched);
    if (!newline) {
        inbox->searched = inbox->end;
        return NULL;
    }
    const char *line = inbox->bytes + inbox->start;
    *newline = '\0';
    inbox->start = inbox->searched = (size_t)(newline + 1 - inbox->bytes);
    return line;
}

int inbox_take_descriptor(Inbox *inbox)
{
    int descriptor = inbox->descriptor;
    inbox->descriptor = -1;
    return descriptor;
}
