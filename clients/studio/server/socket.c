#include "socket.h"

#include "live.h"
#include "methods.h"
#include "offline.h"

enum {
    /* Left alone, the kernel would queue megabytes of stale news for a page that is behind. */
    KERNEL_BYTES = 128 << 10,
};

static LIST_HEAD(, Socket) sockets;

static int socket_refuse(Socket *socket, enum lws_close_status status, const char *reason)
{
    lws_close_reason(socket->wsi, status, (unsigned char *)reason, strlen(reason));
    return -1;
}

int socket_open(Socket *socket, struct lws *wsi)
{
    setsockopt(lws_get_socket_fd(wsi), SOL_SOCKET, SO_SNDBUF, &(int){KERNEL_BYTES}, sizeof(int));
    *socket = (Socket){.wsi = wsi, .page = page_open(lws_get_context(wsi))};
    if (socket->page) {
        LIST_INSERT_HEAD(&sockets, socket, entry);
        if (page_start_worker(socket->page, live_run) &&
            page_start_worker(socket->page, offline_run))
            return 0;
    }
    socket_close(socket);
    return -1;
}

void socket_close(Socket *socket)
{
    if (!socket->page)
        return;
    LIST_REMOVE(socket, entry);
    page_close(socket->page);
    free(socket->text);
    socket->page = NULL;
}

static void socket_pace(Socket *socket)
{
    lws_rx_flow_control(socket->wsi, !page_is_congested(socket->page));
}

static void message_take(Socket *socket)
{
    Call *call = call_new(socket->size);
    bool read = lws_frame_is_binary(socket->wsi)
                    ? call_refuse(call, kdspProtocolError, "a call must be text, not binary")
                    : call_read(call, socket->text);
    if (read && method_find(call))
        page_submit(socket->page, call->method->worker, call);
    else
        page_answer(socket->page, call);
    free(socket->text);
    socket->text = NULL;
    socket->size = socket->room = 0;
    socket_pace(socket);
}

int socket_receive(Socket *socket, const void *bytes, size_t size)
{
    size_t held = socket->size + size;
    if (held > MOST_CALL_BYTES ||
        lws_remaining_packet_payload(socket->wsi) > MOST_CALL_BYTES - held)
        return socket_refuse(socket, LWS_CLOSE_STATUS_MESSAGE_TOO_LARGE,
                             "a message may have at most 12 MiB");
    if (held >= socket->room) {
        socket->room = 2 * held + 1;
        socket->text = memory_require(realloc(socket->text, socket->room));
    }
    if (size > 0)
        memcpy(socket->text + socket->size, bytes, size);
    socket->text[held] = '\0';
    socket->size = held;
    if (lws_is_final_fragment(socket->wsi))
        message_take(socket);
    return 0;
}

int socket_write(Socket *socket)
{
    Packet *packet = page_take_packet(socket->page);
    socket_pace(socket);
    if (!packet)
        return 0;
    /* The library keeps what does not fit, and calls again only when that has gone. */
    int written = lws_write(socket->wsi, packet_contents(packet), packet->size,
                            packet->is_binary ? LWS_WRITE_BINARY : LWS_WRITE_TEXT);
    free(packet);
    lws_callback_on_writable(socket->wsi);
    return written < 0 ? -1 : 0;
}

void sockets_wake(void)
{
    for (Socket *socket = LIST_FIRST(&sockets); socket; socket = LIST_NEXT(socket, entry))
        lws_callback_on_writable(socket->wsi);
}
