/* rtm-studio, which `rtm studio` runs. page.h shows how its threads work together. */
#include "common/terminal/value.h"
#include "server.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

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
