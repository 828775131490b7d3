#include "option_table.h"

#include <wire/program.h>
#include <wire/protocol.h>

#include <errno.h>
#include <limits.h>
#include <stddef.h>

#define AT(MEMBER) .offset = offsetof(Options, MEMBER)

const Option option_table[OPTIONS_MOST] = {
    {"socket", "PATH", "where to listen ($RTM_SOCKET, or $XDG_RUNTIME_DIR/rtm/socket)", AT(socket),
     OPTION_PATH},
    {"output", "DEV", DEVICE_FORMS " (alsa:default)", AT(sound.output), OPTION_DEVICE},
    {"input", "DEV", "the same (null)", AT(sound.input), OPTION_DEVICE},
    {"rate", "HZ", "8000 to 384000 (48000)", AT(sound.rate), OPTION_NUMBER, kdspMinRate,
     kdspMaxRate},
    {"frame", "SAMPLES", "16 to 8192 (240)", AT(sound.frame), OPTION_NUMBER, kdspMinFrame,
     kdspMaxFrame},
    {"channels", "N", "1 to 64 (as many as --layout has, or 2)", AT(sound.channels), OPTION_NUMBER,
     1, kdspMaxChannels},
    {"layout", "LAYOUT", "stereo, 5.1, 7.1, FL,FR,LFE... or none (the card's channel map)",
     AT(layout), OPTION_LAYOUT},
    {"buffer", "MS", "of an ALSA device, 1 to 5000 ($RTM_ALSA_BUFFER_MS, or what suits it)",
     AT(sound.buffer_ms), OPTION_NUMBER, 1, 5000},
    {"dsps", "N", "1 to 64, each on a core of its own (1)", AT(dsps), OPTION_NUMBER, 1, MAX_DSPS},
    {"cache", "BYTES", "of each DSP, both banks together; K and M are understood (256K)", AT(cache),
     OPTION_BYTES, 1024, 64 << 20},
    {"clock", "CLOCK", "realtime, or stepped: frames run when a client asks (realtime)",
     AT(sound.stepped), OPTION_CLOCK},
    {"no-admission", NULL, "with the stepped clock, refuse no task for its cost", AT(unlimited)},
    {"no-idle", NULL, "keep the sound card open while nothing plays", AT(sound.restless)},
    {"state-dir", "DIR", "kept tasks, the volume and learned costs ($XDG_STATE_HOME/rtm)",
     AT(state_dir), OPTION_PATH},
    {"config", "FILE", "these options in JSON ($XDG_CONFIG_HOME/rtm/rtmd.json)", AT(config),
     OPTION_PATH, .command_line_only = true},
    {"system", NULL, "serve a group on " PROTOCOL_SYSTEM_SOCKET ", with the system's modules only",
     AT(system), .command_line_only = true},
    {"group", "GROUP", "with --system, the name or number of that group (" SYSTEM_GROUP ")",
     AT(group), OPTION_TEXT},
    {"files", "DIR", "with --system, where file parameters may lie (" SYSTEM_CONFIG_DIR ")",
     AT(files), OPTION_PATH},
    {"private", "FD", NULL, AT(private_socket), OPTION_NUMBER, 3, INT_MAX,
     .command_line_only = true},
    {"help", NULL, "print this", AT(help), .command_line_only = true},
    {"version", NULL, "print the version", AT(version), .command_line_only = true},
};

static bool set_number(const Option *option, uint32_t *value, const char *text, Problem *problem)
{
    char *end = NULL;
    errno = 0;
    unsigned long long number = strtoull(text, &end, 10);
    bool valid = *text >= '0' && *text <= '9' && errno == 0 && number <= option->most;
    if (valid && option->kind == OPTION_BYTES && *end && strchr("KkMm", *end))
        number <<= strchr("Kk", *end++) ? 10 : 20;
    if (!valid || *end || number < option->least || number > option->most)
        return problem_set(problem, kdspBadArgument,
                           "must be a whole number from %u to %u, not \"%.40s\"", option->least,
                           option->most, text);
    *value = (uint32_t)number;
    return true;
}

static bool set_either(bool *value, const char *no, const char *yes, const char *text,
                       Problem *problem)
{
    *value = strcmp(text, yes) == 0;
    return *value || strcmp(text, no) == 0 ||
           problem_set(problem, kdspBadArgument, "must be %s or %s, not \"%.40s\"", no, yes, text);
}

static bool set_text(const char **value, char **copy, const char *text, Problem *problem)
{
    if (!*text)
        return problem_set(problem, kdspBadArgument, "must not be empty");
    free(*copy);
    *value = *copy = strdup(text);
    return *copy || problem_no_memory(problem);
}

static bool check_layout(const char *text, Problem *problem)
{
    Layout layout;
    LayoutText why;
    return layout_parse(&layout, text, 0, &why) ||
           problem_set(problem, kdspBadArgument, "%s", why.text);
}

bool option_set(const Option *option, Options *options, const char *text, Problem *problem)
{
    void *value = (char *)options + option->offset;
    switch (option->kind) {
    case OPTION_FLAG:
        return set_either(value, "false", "true", text, problem);
    case OPTION_CLOCK:
        return set_either(value, "realtime", "stepped", text, problem);
    case OPTION_NUMBER:
    case OPTION_BYTES:
        return set_number(option, value, text, problem);
    default:
        return (option->kind != OPTION_LAYOUT || check_layout(text, problem)) &&
               set_text(value, &options->copies[option - option_table], text, problem);
    }
}
