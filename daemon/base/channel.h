/* A stream socket on the event loop, buffered both ways. It can send descriptors, and takes none.
 */
#pragma once

#include "array.h"

#include <uv.h>

typedef struct Attachment {
    size_t offset; /* of the byte in the outbox that it goes with */
    int file;
    bool lent;
} Attachment;

typedef struct Channel {
    uv_poll_t poll;
    uv_timer_t retry; /* runs while the kernel takes no more descriptors */
    int open_handles;
    int socket;
    int watched;
    bool reading;
    bool ended;  /* nothing more will arrive */
    bool broken; /* nothing more can be sent */
    Bytes inbox, outbox;
    size_t taken, sent;
    ARRAY(Attachment) attachments;
    void (*on_change)(void *context);
    void *context;
} Channel;

/* Takes the socket over, even on failure. `on_change` is called after it has been read or written.
 */
Channel *channel_open(uv_loop_t *loop, int socket, void (*on_change)(void *), void *context);

/* `on_change` is not called again. NULL is allowed. */
void channel_close(Channel *channel);

/* Queues bytes, with a copy of `file` unless that is -1. If memory runs out, the channel breaks. */
void channel_queue(Channel *channel, const void *data, size_t bytes, int file);
/* Attaches a file to the next byte queued, with no copy: it must stay open until it has been sent.
 */
void channel_lend(Channel *channel, int file);
void channel_flush(Channel *channel);

void channel_set_reading(Channel *channel, bool reading);

/* Reads what has arrived, up to a bound. False if there was nothing. */
bool channel_receive(Channel *channel);
void channel_take(Channel *channel, size_t bytes);

/* Whether the other end has closed altogether, and not just finished writing. */
bool channel_hung_up(const Channel *channel);

/* Whether the other end has read all that was queued. */
bool channel_is_drained(const Channel *channel);

static inline char *channel_data(const Channel *channel)
{
    return channel->inbox.items ? channel->inbox.items + channel->taken : NULL;
}

static inline size_t channel_waiting(const Channel *channel)
{
    return channel->inbox.count - channel->taken;
}

static inline size_t channel_backlog(const Channel *channel)
{
    return channel->outbox.count - channel->sent;
}
