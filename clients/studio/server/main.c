/* rtm-studio, which `rtm studio` runs. page.h shows how its threads work together. */
#include "bounds.h"
#include "common/terminal/interrupts.h"
#include "common/terminal/value.h"
#include "http.h"
#include "socket.h"

#include <errno.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

/* ---- The event loop, which is libwebsockets' ---- */

enum {
    OWN_DESCRIPTORS = 2, /* the listener and the interrupts */
    BUFFER_BYTES = 64 << 10,
    PARTING_SECONDS = 5, /* for the workers, which a frozen rtmd would hold for ever */
};

typedef struct Server {
    Guard guard;
    bool interrupted;
} Server;

typedef struct Connection {
    Download download;
    Socket socket;
} Connection;

static int event_handle(struct lws *wsi, enum lws_callback_reasons reason, void *user, void *in,
                        size_t size)
{
    Server *server = lws_context_user(lws_get_context(wsi));
    Connection *connection = user;
    switch (reason) {
    case LWS_CALLBACK_HTTP:
        return http_answer(&connection->download, wsi, &server->guard);
    case LWS_CALLBACK_HTTP_WRITEABLE:
        return connection ? http_continue(&connection->download, wsi) : -1;
    case LWS_CALLBACK_HTTP_CONFIRM_UPGRADE:
        return http_confirm_upgrade(wsi, &server->guard, in);
    case LWS_CALLBACK_ESTABLISHED:
        return socket_open(&connection->socket, wsi);
    case LWS_CALLBACK_RECEIVE:
        return socket_receive(&connection->socket, in, size);
    case LWS_CALLBACK_SERVER_WRITEABLE:
        return socket_write(&connection->socket);
    case LWS_CALLBACK_CLOSED:
        socket_close(&connection->socket);
        return 0;
    case LWS_CALLBACK_EVENT_WAIT_CANCELLED:
        sockets_wake();
        return 0;
    case LWS_CALLBACK_RAW_RX_FILE:
        server->interrupted = true;
        return 0;
    default:
        return 0;
    }
}

static const struct lws_protocols protocols[] = {
    {.name = "studio",
     .callback = event_handle,
     .per_session_data_size = sizeof(Connection),
     .rx_buffer_size = BUFFER_BYTES},
    {0},
};

static Status server_listen(Server *server, struct lws_context *context,
                            const struct lws_context_creation_info *info, int interrupts)
{
    struct lws_vhost *vhost = lws_create_vhost(context, info);
    if (!vhost)
        return report_error(STATUS_FAILED,
                            "cannot listen on " GUARD_ADDRESS ":%d: it is in use, or not allowed; "
                            "choose another --port, or give none",
                            info->port);
    if (!guard_init(&server->guard, lws_get_vhost_listen_port(vhost)))
        return report_error(STATUS_FAILED, "cannot draw a token: %s", strerror(errno));
    lws_sock_file_fd_type descriptor = {.filefd = interrupts};
    if (!lws_adopt_descriptor_vhost(vhost, LWS_ADOPT_RAW_FILE_DESC, descriptor, "studio", NULL))
        return report_error(STATUS_FAILED, "cannot wait for signals");
    if (printf("%s%s\n", server->guard.origin, server->guard.prefix) < 0 || fflush(stdout) != 0)
        return report_error(STATUS_FAILED, "cannot write to stdout: %s", strerror(errno));
    if (isatty(STDERR_FILENO))
        report_line("", "open that address in a browser; press Ctrl-C to stop");
    return STATUS_DONE;
}

/* Prints the address, and serves until an interrupt. With `port` 0 it takes any that is free. */
static Status server_run(int port)
{
    Server server = {0};
    const struct lws_context_creation_info info = {
        .iface = GUARD_ADDRESS,
        .port = port,
        .protocols = protocols,
        .options = LWS_SERVER_OPTION_EXPLICIT_VHOSTS | LWS_SERVER_OPTION_DISABLE_IPV6 |
                   LWS_SERVER_OPTION_FAIL_UPON_UNABLE_TO_BIND | LWS_SERVER_OPTION_VALIDATE_UTF8,
        .fd_limit_per_thread = MOST_CONNECTIONS + OWN_DESCRIPTORS,
        .pt_serv_buf_size = BUFFER_BYTES,
        /* Cookies ignore ports, so those of every other local server come along. */
        .max_http_header_data = 32 << 10,
        /* Signed in libwebsockets 4.1, and unsigned in 4.3. */
        .uid = (__typeof__(info.uid))-1,
        .gid = (__typeof__(info.gid))-1,
        .user = &server,
    };
    int interrupts = -1;
    Status status = interrupts_catch(&interrupts);
    if (status)
        return status;
    /* The library would log what strangers send, unescaped. */
    lws_set_log_level(0, NULL);
    struct lws_context *context = lws_create_context(&info);
    if (!context)
        return report_error(STATUS_FAILED, "libwebsockets could not start");
    status = server_listen(&server, context, &info, interrupts);
    while (!status && !server.interrupted)
        if (lws_service(context, 0) < 0)
            status = report_error(STATUS_FAILED, "libwebsockets failed");
    lws_context_destroy(context);
    pages_await_end(PARTING_SECONDS);
    return status;
}

/* ---- The command line ---- */

typedef struct Options {
    const char *port, *socket;
} Options;

static Status option_take(const char *name, const char *value, Options *options)
{
    const char **held = strcmp(name, "--port") == 0     ? &options->port
                        : strcmp(name, "--socket") == 0 ? &options->socket
                                                        : NULL;
    if (!held || !value)
        return report_error(
            STATUS_BAD_INPUT,
            "usage: rtm-studio [--port N] [--socket PATH]; see `rtm studio --help`");
    value_warn_of_repeat(name, *held, value);
    *held = value;
    return STATUS_DONE;
}

int main(int argc, char **argv)
{
    setvbuf(stderr, NULL, _IOLBF, BUFSIZ);
    Options options = {0};
    uint32_t port = 0;
    Status status = STATUS_DONE;
    for (int i = 1; !status && i < argc; i += 2)
        status = option_take(argv[i], argv[i + 1], &options);
    if (!status)
        status = value_count("--port", options.port, 0, UINT16_MAX, &port);
    if (!status && options.socket && setenv("RTM_SOCKET", options.socket, true) != 0)
        status = report_error(STATUS_FAILED, "out of memory");
    return (int)(status ? status : server_run((int)port));
}
