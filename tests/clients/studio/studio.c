#include "studio.h"

#include <errno.h>
#include <netinet/in.h>
#include <netinet/tcp.h>
#include <signal.h>
#include <stdio.h>
#include <unistd.h>

Studio studio;

void studio_start(Studio *server, const char *const argv[])
{
    char end = 0;
    process_start(&server->process, argv);
    process_await(&server->process, "/\n");
    const char *line = server->process.out.text;
    if (sscanf(line, "http://%31[0-9.:]/%63[0-9a-f]/%c", server->host, server->token, &end) != 3 ||
        end != '\n' || !strchr(server->host, ':'))
        fail_test("this is not an address: %s", line);
    server->port = (unsigned)strtoul(strchr(server->host, ':') + 1, NULL, 10);
}

void studio_stop(Studio *server)
{
    int status = process_stop(&server->process, SIGTERM);
    assert_string_equal(server->process.err.text, "");
    assert_int_equal(status, 0);
    process_free(&server->process);
}

int studio_setup(void **state)
{
    if (harness_setup(state) != 0)
        return -1;
    studio_start(&studio, RTM_ARGV("studio"));
    return 0;
}

int studio_teardown(void **state)
{
    if (studio.process.pid)
        studio_stop(&studio);
    return harness_teardown(state);
}

int studio_connect(void)
{
    struct sockaddr_in address = {AF_INET, htons((uint16_t)studio.port),
                                  .sin_addr = {htonl(INADDR_LOOPBACK)}};
    struct timeval patience = {.tv_sec = 60};
    int connection = socket(AF_INET, SOCK_STREAM | SOCK_CLOEXEC, 0);
    setsockopt(connection, SOL_SOCKET, SO_RCVTIMEO, &patience, sizeof patience);
    setsockopt(connection, SOL_SOCKET, SO_SNDTIMEO, &patience, sizeof patience);
    setsockopt(connection, IPPROTO_TCP, TCP_NODELAY, &(int){1}, sizeof(int));
    /* What the kernel would hold must not hide what the server holds. */
    setsockopt(connection, SOL_SOCKET, SO_RCVBUF, &(int){128 << 10}, sizeof(int));
    assert_int_equal(connect(connection, (struct sockaddr *)&address, sizeof address), 0);
    return connection;
}

void connection_write(int connection, const void *data, size_t bytes)
{
    assert_int_equal(send(connection, data, bytes, MSG_NOSIGNAL), bytes);
}

bool connection_read(int connection, void *data, size_t bytes)
{
    for (size_t done = 0; done < bytes;) {
        ssize_t count = recv(connection, (char *)data + done, bytes - done, 0);
        if (count < 0 && errno == EAGAIN)
            fail_test("the server has said nothing for a minute");
        if (count <= 0)
            return false;
        done += (size_t)count;
    }
    return true;
}

static void request_send(int connection, const char *request)
{
    char *text = NULL;
    size_t size = 0;
    FILE *stream = open_memstream(&text, &size);
    while (*request) {
        if (strncmp(request, "HOST", 4) == 0) {
            fputs(studio.host, stream);
            request += 4;
        } else if (strncmp(request, "TOKEN", 5) == 0) {
            fputs(studio.token, stream);
            request += 5;
        } else {
            fputc(*request++, stream);
        }
    }
    fputs("\r\n", stream);
    fclose(stream);
    connection_write(connection, text, size);
    free(text);
}

Response connection_ask(int connection, const char *request)
{
    Response response = {0};
    request_send(connection, request);
    for (size_t i = 0; i + 1 < sizeof response.head && !strstr(response.head, "\r\n\r\n"); i++)
        if (!connection_read(connection, response.head + i, 1))
            break;
    response.status = (int)strtol(response.head + strlen("HTTP/1.1"), NULL, 10);
    return response;
}

Response studio_ask(const char *request)
{
    int connection = studio_connect();
    Response response = connection_ask(connection, request);
    close(connection);
    return response;
}
