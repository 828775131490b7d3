#include "channel.h"

#include <errno.h>
#include <fcntl.h>
#include <linux/sockios.h>
#include <poll.h>
#include <stdalign.h>
#include <sys/ioctl.h>
#include <unistd.h>

enum {
    READ_BYTES = 65536,
    KEPT_BYTES = 4096, /* a larger buffer is given back once it is empty */
    RETRY_MS = 1,
};

static void on_poll(uv_poll_t *poll, int status, int events);

static bool awaits_retry(const Channel *channel)
{
    return uv_is_active((const uv_handle_t *)&channel->retry);
}

static void watch(Channel *channel)
{
    int wanted = (channel->reading && !channel->ended ? UV_READABLE : 0) |
                 (channel_backlog(channel) > 0 && !awaits_retry(channel) ? UV_WRITABLE : 0);
    if (wanted != channel->watched)
        uv_poll_start(&channel->poll, wanted, on_poll);
    channel->watched = wanted;
}

/* Drops the `used` bytes at the front, when they are the greater part. Returns how many went. */
static size_t trim(Bytes *bytes, size_t *used)
{
    size_t dropped = *used;
    if (dropped == 0 || dropped < bytes->count - dropped)
        return 0;
    bytes->count -= dropped;
    memmove(bytes->items, bytes->items + dropped, bytes->count);
    *used = 0;
    if (bytes->count == 0 && bytes->room > KEPT_BYTES) {
        free(bytes->items);
        *bytes = (Bytes){0};
    }
    return dropped;
}

static void release(Attachment attachment)
{
    if (!attachment.lent)
        close(attachment.file);
}

static void break_outbox(Channel *channel)
{
    channel->broken = true;
    for (size_t i = 0; i < channel->attachments.count; i++)
        release(channel->attachments.items[i]);
    channel->attachments.count = channel->outbox.count = channel->sent = 0;
    /* So that both ends come to see an end of file. */
    shutdown(channel->socket, SHUT_RDWR);
}

bool channel_receive(Channel *channel)
{
    char data[READ_BYTES];
    ssize_t got = channel->ended ? 0 : recv(channel->socket, data, sizeof data, MSG_DONTWAIT);
    if (got < 0 && (errno == EAGAIN || errno == EINTR))
        return false;
    channel->ended = got <= 0 || !bytes_append(&channel->inbox, data, (size_t)got);
    return !channel->ended;
}

void channel_take(Channel *channel, size_t bytes)
{
    channel->taken += bytes;
    trim(&channel->inbox, &channel->taken);
}

static ssize_t send_part(const Channel *channel, size_t end, int file)
{
    alignas(struct cmsghdr) char control[CMSG_SPACE(sizeof file)] = {0};
    struct iovec part = {channel->outbox.items + channel->sent, end - channel->sent};
    struct msghdr message = {.msg_iov = &part, .msg_iovlen = 1};
    if (file >= 0) {
        message.msg_control = control;
        message.msg_controllen = sizeof control;
        struct cmsghdr *header = CMSG_FIRSTHDR(&message);
        header->cmsg_len = CMSG_LEN(sizeof file);
        header->cmsg_level = SOL_SOCKET;
        header->cmsg_type = SCM_RIGHTS;
        memcpy(CMSG_DATA(header), &file, sizeof file);
    }
    return sendmsg(channel->socket, &message, MSG_DONTWAIT | MSG_NOSIGNAL);
}

static void on_retry(uv_timer_t *timer)
{
    watch(timer->data);
}

/* Sends up to the next attachment, so that each goes with its own first byte. */
static bool send_some(Channel *channel)
{
    const Attachment *attachments = channel->attachments.items;
    size_t due = channel->attachments.count > 0 && attachments[0].offset == channel->sent;
    size_t end = channel->attachments.count > due ? attachments[due].offset : channel->outbox.count;
    ssize_t sent = send_part(channel, end, due ? attachments[0].file : -1);
    if (sent < 0) {
        /* A user may have only RLIMIT_NOFILE descriptors on their way, in all sockets together. No
         * event tells when some have arrived. */
        if (errno == ETOOMANYREFS)
            uv_timer_start(&channel->retry, on_retry, RETRY_MS, 0);
        else if (errno != EAGAIN && errno != EINTR)
            break_outbox(channel);
        return false;
    }
    channel->sent += (size_t)sent;
    if (due) {
        release(attachments[0]);
        ARRAY_REMOVE(&channel->attachments, 0);
    }
    return true;
}

void channel_flush(Channel *channel)
{
    while (channel_backlog(channel) > 0 && send_some(channel))
        continue;
    size_t dropped = trim(&channel->outbox, &channel->sent);
    for (size_t i = 0; i < channel->attachments.count; i++)
        channel->attachments.items[i].offset -= dropped;
    watch(channel);
}

void channel_queue(Channel *channel, const void *data, size_t bytes, int file)
{
    if (channel->broken)
        return;
    Attachment attachment = {channel->outbox.count, -1, false};
    if (file >= 0 && ARRAY_RESERVE(&channel->attachments, 1))
        attachment.file = fcntl(file, F_DUPFD_CLOEXEC, 0);
    if (attachment.file >= 0)
        channel->attachments.items[channel->attachments.count++] = attachment;
    if ((file >= 0 && attachment.file < 0) || !bytes_append(&channel->outbox, data, bytes))
        break_outbox(channel);
}

void channel_lend(Channel *channel, int file)
{
    if (!channel->broken &&
        !ARRAY_APPEND(&channel->attachments, (Attachment){channel->outbox.count, file, true}))
        break_outbox(channel);
}

void channel_set_reading(Channel *channel, bool reading)
{
    channel->reading = reading;
    watch(channel);
}

static void on_poll(uv_poll_t *poll, int status, int events)
{
    Channel *channel = poll->data;
    if (status < 0) {
        /* libuv has stopped watching. What arrived before the error can still be read. */
        channel->watched = 0;
        break_outbox(channel);
    }
    if (channel->reading && (status < 0 || events & UV_READABLE))
        channel_receive(channel);
    channel_flush(channel);
    channel->on_change(channel->context);
}

bool channel_hung_up(const Channel *channel)
{
    struct pollfd probe = {.fd = channel->socket};
    return poll(&probe, 1, 0) > 0;
}

bool channel_is_drained(const Channel *channel)
{
    int unread = 0;
    return channel_backlog(channel) == 0 && ioctl(channel->socket, SIOCOUTQ, &unread) == 0 &&
           unread == 0;
}

Channel *channel_open(uv_loop_t *loop, int socket, void (*on_change)(void *), void *context)
{
    Channel *channel = calloc(1, sizeof *channel);
    if (!channel || uv_poll_init(loop, &channel->poll, socket) != 0) {
        free(channel);
        close(socket);
        return NULL;
    }
    uv_timer_init(loop, &channel->retry);
    channel->poll.data = channel->retry.data = channel;
    channel->open_handles = 2;
    channel->socket = socket;
    channel->on_change = on_change;
    channel->context = context;
    channel_set_reading(channel, true);
    return channel;
}

static void on_closed(uv_handle_t *handle)
{
    Channel *channel = handle->data;
    if (--channel->open_handles > 0)
        return;
    close(channel->socket);
    free(channel->inbox.items);
    free(channel->outbox.items);
    free(channel->attachments.items);
    free(channel);
}

void channel_close(Channel *channel)
{
    if (!channel)
        return;
    break_outbox(channel);
    uv_close((uv_handle_t *)&channel->poll, on_closed);
    uv_close((uv_handle_t *)&channel->retry, on_closed);
}
