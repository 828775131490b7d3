#include "base/command.h"

#include <wire/locate.h>

#include <errno.h>
#include <unistd.h>

enum {
    PORT,
};

/* The server is a program of its own, so that rtm needs no network library. */
static Status studio_run(const Arguments *arguments)
{
    char program[PATH_MAX];
    if (!locate_part("/proc/self/exe", RTM_BIN_DIR, "../studio/rtm-studio",
                     RTM_BIN_DIR "/rtm-studio", program))
        return report_error(STATUS_FAILED,
                            "the studio is not installed; install the package rtm-studio, or build "
                            "rtm with libwebsockets-dev, npm and -Dstudio=enabled");
    const char *port = arguments->options[PORT];
    execl(program, "rtm-studio", "--port", port ? port : "0", arguments->socket ? "--socket" : NULL,
          arguments->socket, NULL);
    return report_error(STATUS_FAILED, "cannot run %s: %s", program, strerror(errno));
}

const Command studio_command = {
    .name = "studio",
    .operands = "",
    .summary = "Design and tune tasks in a browser",
    .details = "It prints an address to open on this machine, and serves it until Ctrl-C.\n"
               "Whoever has the address can act as you, so keep it to yourself.",
    .options = {[PORT] = {"--port", "N", "Listen on this port; by default any that is free"}},
    .run = studio_run,
};
