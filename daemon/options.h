/* rtmd's command line. */
#ifndef RTM_DAEMON_OPTIONS_H
#define RTM_DAEMON_OPTIONS_H

#include "sound/sound.h"

typedef struct Options {
    const char *socket;    /* NULL: the default, or for a private daemon none */
    const char *state_dir; /* likewise */
    SoundConfig sound;
    uint32_t cache;
    bool unlimited;
    int private_socket; /* the connection of the client that started it, or -1 */
    bool help, version;
} Options;

bool options_parse(Options *options, int argc, char **argv, Problem *problem);

extern const char options_usage[];

#endif
