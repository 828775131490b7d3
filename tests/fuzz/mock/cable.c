#include "cable.h"

#include "target.h"

#include <errno.h>
#include <sys/eventfd.h>

DECLARE_WRAP(sendmsg);
DECLARE_WRAP(shutdown);

enum {
    MAX_CABLES = 8
};

static Cable cables[MAX_CABLES];

static Cable *find(int file)
{
    for (Cable *cable = cables; cable < cables + MAX_CABLES; cable++)
        if (cable->in_use && cable->file == file)
            return cable;
    return NULL;
}

Cable *cable_open(void)
{
    Cable *cable = cables;
    while (cable < cables + MAX_CABLES && cable->in_use)
        cable++;
    require(cable < cables + MAX_CABLES, "too many cables");
    /* The event loop can watch it, and it never has anything to read. */
    cable->file = eventfd(0, EFD_CLOEXEC);
    require(cable->file >= 0, "%s", strerror(errno));
    cable->in_use = true;
    cable->shut = false;
    cable->count = 0;
    return cable;
}

void cable_close(Cable *cable)
{
    cable->in_use = false;
}

void cable_take(Cable *cable, size_t bytes)
{
    cable->count -= bytes;
    memmove(cable->heard, cable->heard + bytes, cable->count);
}

void cable_say(Channel *channel, const void *data, size_t bytes)
{
    channel->ended |= !bytes_append(&channel->inbox, data, bytes);
}

ssize_t WRAP(sendmsg)(int file, const struct msghdr *message, int flags)
{
    (void)flags;
    Cable *cable = find(file);
    if (!cable || cable->shut) {
        errno = EPIPE;
        return -1;
    }
    size_t bytes = message->msg_iov->iov_len;
    require(bytes <= sizeof cable->heard - cable->count, "rtmd has sent too much");
    memcpy(cable->heard + cable->count, message->msg_iov->iov_base, bytes);
    cable->count += bytes;
    return (ssize_t)bytes;
}

int WRAP(shutdown)(int file, int how)
{
    (void)how;
    Cable *cable = find(file);
    if (cable)
        cable->shut = true;
    return 0;
}
