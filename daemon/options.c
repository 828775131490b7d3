#include "options.h"

#include <errno.h>
#include <getopt.h>
#include <limits.h>
#include <stdlib.h>
#include <string.h>

enum {
    MIN_CACHE = 1024,
    MAX_CACHE = 64 << 20,
    CACHE_UNIT = 256
};

const char options_usage[] =
    "usage: rtmd [OPTION]...\n"
    "Runs the DSP, and serves the applications that use it.\n"
    "\n"
    "  --socket PATH      where to listen ($RTM_SOCKET, or $XDG_RUNTIME_DIR/rtm/socket)\n"
    "  --output DEV       alsa:PCM, file:PATH or null (alsa:default)\n"
    "  --input DEV        the same (null)\n"
    "  --rate HZ          8000 to 384000 (48000)\n"
    "  --frame SAMPLES    16 to 8192 (240)\n"
    "  --channels N       1 to 64 (2)\n"
    "  --cache BYTES      both banks together; K and M are understood (256K)\n"
    "  --clock CLOCK      realtime, or stepped: frames run when a client asks (realtime)\n"
    "  --no-admission     with the stepped clock, refuse no task for its cost\n"
    "  --state-dir DIR    kept tasks, the volume and learned costs ($XDG_STATE_HOME/rtm)\n"
    "  --help, --version\n";

static bool parse_number(const char *option, const char *text, uint32_t least, uint32_t most,
                         uint32_t *value, Problem *problem)
{
    char *end = NULL;
    errno = 0;
    unsigned long long number = strtoull(text, &end, 10);
    bool valid = *text >= '0' && *text <= '9' && errno == 0 && number <= most;
    if (valid && strcmp(option, "cache") == 0 && *end && strchr("KkMm", *end))
        number <<= strchr("Kk", *end++) ? 10 : 20;
    if (!valid || *end || number < least || number > most)
        return problem_set(problem, kdspBadArgument,
                           "--%s must be a whole number from %u to %u, not \"%.40s\"", option,
                           least, most, text);
    *value = (uint32_t)number;
    return true;
}

static bool parse_clock(Options *options, const char *text, Problem *problem)
{
    options->sound.stepped = strcmp(text, "stepped") == 0;
    return options->sound.stepped || strcmp(text, "realtime") == 0 ||
           problem_set(problem, kdspBadArgument,
                       "--clock must be realtime or stepped, not \"%.40s\"", text);
}

static bool take(Options *options, int key, const char *value, Problem *problem)
{
    SoundConfig *sound = &options->sound;
    switch (key) {
    case 'r':
        return parse_number("rate", value, kdspMinRate, kdspMaxRate, &sound->rate, problem);
    case 'f':
        return parse_number("frame", value, kdspMinFrame, kdspMaxFrame, &sound->frame, problem);
    case 'n':
        return parse_number("channels", value, 1, kdspMaxChannels, &sound->channels, problem);
    case 'c':
        return parse_number("cache", value, MIN_CACHE, MAX_CACHE, &options->cache, problem);
    case 'p':
        return parse_number("private", value, 3, INT_MAX, (uint32_t *)&options->private_socket,
                            problem);
    case 'k':
        return parse_clock(options, value, problem);
    default:
        options->socket = key == 's' ? value : options->socket;
        options->state_dir = key == 'd' ? value : options->state_dir;
        sound->output = key == 'o' ? value : sound->output;
        sound->input = key == 'i' ? value : sound->input;
        options->unlimited |= key == 'u';
        options->help |= key == 'h';
        options->version |= key == 'v';
        return true;
    }
}

bool options_parse(Options *options, int argc, char **argv, Problem *problem)
{
    static const struct option known[] = {
        {"socket", 1, NULL, 's'},       {"output", 1, NULL, 'o'},
        {"input", 1, NULL, 'i'},        {"rate", 1, NULL, 'r'},
        {"frame", 1, NULL, 'f'},        {"channels", 1, NULL, 'n'},
        {"cache", 1, NULL, 'c'},        {"clock", 1, NULL, 'k'},
        {"no-admission", 0, NULL, 'u'}, {"private", 1, NULL, 'p'},
        {"state-dir", 1, NULL, 'd'},    {"help", 0, NULL, 'h'},
        {"version", 0, NULL, 'v'},      {0},
    };
    *options = (Options){.sound = {"alsa:default", "null", 48000, 240, 2, false, 0},
                         .cache = 256 << 10,
                         .private_socket = -1};
    /* The rest are still read after an error, so that a private client can be told of it. */
    Problem later;
    bool valid = true;
    opterr = 0;
    for (int key = 0; (key = getopt_long(argc, argv, ":h", known, NULL)) != -1;) {
        Problem *report = valid ? problem : &later;
        if (key == '?' || key == ':')
            valid = problem_set(report, kdspBadArgument,
                                key == ':' ? "%.40s needs a value"
                                           : "unknown option %.40s; see rtmd --help",
                                argv[optind - 1]);
        else
            valid = take(options, key, optarg, report) && valid;
    }
    if (valid && optind < argc)
        return problem_set(problem, kdspBadArgument,
                           "unexpected argument \"%.40s\"; see rtmd --help", argv[optind]);
    if (valid && options->unlimited && !options->sound.stepped)
        return problem_set(problem, kdspBadArgument, "--no-admission needs --clock stepped");
    options->cache -= options->cache % CACHE_UNIT;
    return valid;
}
