/* rtm-studio, which `rtm studio` runs. page.h shows how its threads work together. */
#include "server.h"
#include "value.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

static Status option_take(const char *name, const char *value, uint32_t *port)
{
    if (value && strcmp(name, "--port") == 0)
        return value_count(name, value, 0, UINT16_MAX, port);
    if (value && strcmp(name, "--socket") == 0 && setenv("RTM_SOCKET", value, true) == 0)
        return STATUS_DONE;
    return report_error(STATUS_BAD_INPUT,
                        "usage: rtm-studio [--port N] [--socket PATH]; see `rtm studio --help`");
}

int main(int argc, char **argv)
{
    setvbuf(stderr, NULL, _IOLBF, BUFSIZ);
    uint32_t port = 0;
    Status status = STATUS_DONE;
    for (int i = 1; !status && i < argc; i += 2)
        status = option_take(argv[i], argv[i + 1], &port);
    return (int)(status ? status : server_run((int)port));
}
