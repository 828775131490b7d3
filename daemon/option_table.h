/* The one list of rtmd's options, which serves the command line, the config file and the help. */
#pragma once

#include "device/sound.h"

#define SYSTEM_CONFIG_DIR "/etc/rtm"
#define SYSTEM_STATE_DIR "/var/lib/rtm"
#define SYSTEM_GROUP "rtm"

enum {
    OPTIONS_MOST = 32
};

typedef struct Options {
    const char *socket;    /* NULL: the default, or for a private daemon none */
    const char *state_dir; /* likewise */
    const char *config;    /* likewise */
    SoundConfig sound;
    const char *layout; /* as it was given, or NULL */
    uint32_t dsps, cache;
    bool unlimited;
    bool system;
    const char *group, *files; /* NULL outside system mode */
    int private_socket;        /* the connection of the client that started it, or -1 */
    bool help, version;
    char *copies[OPTIONS_MOST]; /* the texts above, where they are not defaults */
} Options;

typedef enum OptionKind {
    OPTION_FLAG,   /* bool */
    OPTION_CLOCK,  /* bool: whether it is stepped */
    OPTION_NUMBER, /* uint32_t */
    OPTION_BYTES,  /* the same, written with K or M if need be */
    OPTION_TEXT,   /* const char * */
    OPTION_PATH,   /* the same; in a config file it is relative to that file */
    OPTION_DEVICE, /* the same after "file:" */
    OPTION_LAYOUT, /* const char *, that layout_parse takes */
} OptionKind;

typedef struct Option {
    const char *name;
    const char *argument; /* NULL for a flag */
    const char *help;     /* NULL hides it */
    size_t offset;        /* of its member in Options */
    OptionKind kind;
    uint32_t least, most;
    bool command_line_only;
} Option;

/* It ends with an entry that has no name. */
extern const Option option_table[OPTIONS_MOST];

/* Copies `text`, which for a flag is "true" or "false". The problem starts with "must", for the
 * caller to say what must. */
bool option_set(const Option *option, Options *options, const char *text, Problem *problem);
