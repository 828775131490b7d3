/* rtmd's options: the defaults, then the config file, then the command line. */
#ifndef RTM_DAEMON_OPTIONS_H
#define RTM_DAEMON_OPTIONS_H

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

/* They must be freed even after a failure. */
bool options_parse(Options *options, int argc, char **argv, Problem *problem);
void options_free(Options *options);

void options_print_help(void);

#endif
