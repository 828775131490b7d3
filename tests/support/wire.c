#include "wire.h"

#include "test.h"

#include <stdio.h>
#include <sys/socket.h>
#include <sys/un.h>

int wire_connect(void)
{
    struct sockaddr_un address = {.sun_family = AF_UNIX};
    snprintf(address.sun_path, sizeof address.sun_path, "%s", getenv("RTM_SOCKET"));
    int connection = socket(AF_UNIX, SOCK_STREAM | SOCK_CLOEXEC, 0);
    struct timeval patience = {.tv_sec = 60};
    setsockopt(connection, SOL_SOCKET, SO_RCVTIMEO, &patience, sizeof patience);
    assert_int_equal(connect(connection, (const struct sockaddr *)&address, sizeof address), 0);
    assert_contains(wire_line(connection), "\"method\":\"greeting\",\"params\":{\"protocol\":1,");
    return connection;
}

void wire_send(int socket, const void *data, size_t bytes)
{
    assert_int_equal(send(socket, data, bytes, MSG_NOSIGNAL), bytes);
}

const char *wire_line(int socket)
{
    static char line[65536];
    size_t length = 0;
    ssize_t got = 0;
    while (length < sizeof line - 1 && (got = recv(socket, line + length, 1, 0)) == 1 &&
           line[length] != '\n')
        length++;
    assert_true(got >= 0);
    line[length] = '\0';
    return line;
}

const char *wire_call(int socket, const char *method, const char *params, ...)
{
    char members[1024];
    char line[1200];
    va_list arguments;
    va_start(arguments, params);
    vsnprintf(members, sizeof members, params, arguments);
    va_end(arguments);
    int length = snprintf(line, sizeof line,
                          "{\"jsonrpc\":\"2.0\",\"id\":1,\"method\":\"%s\",\"params\":%s}\n",
                          method, members);
    wire_send(socket, line, (size_t)length);
    const char *answer = wire_line(socket);
    while (strstr(answer, "\"method\":\"message\""))
        answer = wire_line(socket);
    return answer;
}

long wire_number(const char *json, const char *key)
{
    char quoted[64];
    int length = snprintf(quoted, sizeof quoted, "\"%s\":", key);
    const char *found = strstr(json, quoted);
    if (!found)
        fail_test("there is no %s in %s", quoted, json);
    return strtol(found + length, NULL, 10);
}
