/* rtm-pipewire: rtmd as a sink and a source in PipeWire. */
#include "bridge.h"
#include "say.h"

#include <getopt.h>
#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum {
    DEFAULT_HEADROOM_MS = 5,
    MOST_HEADROOM_MS = 1000,
    BAD_USAGE = 2,
};

static const char usage[] =
    "Usage: rtm-pipewire [--socket PATH] [--headroom MS]\n"
    "\n"
    "Shows rtmd in PipeWire, as the sink \"rtm\" and the source \"rtm-input\".\n"
    "\n"
    "  --socket PATH   rtmd's socket; by default $RTM_SOCKET, or the user's own\n"
    "  --headroom MS   sound kept in hand beyond a quantum: 1 to 1000, by default 5\n"
    "  --help, --version\n";

static bool read_headroom(const char *text, double *seconds)
{
    char *end = NULL;
    double ms = strtod(text, &end);
    *seconds = ms / 1000;
    if (*end == '\0' && ms >= 1 && ms <= MOST_HEADROOM_MS)
        return true;
    say("--headroom is \"%s\": give milliseconds from 1 to %d", text, MOST_HEADROOM_MS);
    return false;
}

static int refuse(const char *argument, const char *fault)
{
    say("\"%s\" %s: see rtm-pipewire --help", argument, fault);
    return BAD_USAGE;
}

/* `held` has the option's earlier value, if it was given before. */
static void hold_value(const char *name, const char *value, const char **held)
{
    if (*held && strcmp(*held, value) != 0)
        say("%s is given twice: \"%s\" is used, and \"%s\" is not", name, value, *held);
    *held = value;
}

int main(int argc, char **argv)
{
    static const struct option known[] = {{"socket", required_argument, NULL, 's'},
                                          {"headroom", required_argument, NULL, 'r'},
                                          {"help", no_argument, NULL, 'h'},
                                          {"version", no_argument, NULL, 'v'},
                                          {0}};
    BridgeOptions options = {.headroom = DEFAULT_HEADROOM_MS / 1000.0};
    const char *headroom = NULL;
    for (int at = 1, key; (key = getopt_long(argc, argv, "+:h", known, NULL)) != -1; at = optind) {
        if (key == 'h' || key == 'v')
            return fputs(key == 'h' ? usage : "rtm-pipewire " RTM_VERSION "\n", stdout) < 0;
        if (key == '?' || key == ':')
            return refuse(argv[at], key == ':' ? "needs a value" : "is not an option");
        if (key == 's')
            hold_value("--socket", optarg, &options.socket);
        else if (read_headroom(optarg, &options.headroom))
            hold_value("--headroom", optarg, &headroom);
        else
            return BAD_USAGE;
    }
    return optind < argc ? refuse(argv[optind], "is not an option") : bridge_run(&options);
}
