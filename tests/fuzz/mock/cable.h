/* The far end of one of rtmd's channels, with no socket between them. */
#pragma once

#include "base/channel.h"

typedef struct Cable {
    bool in_use;
    bool shut; /* by rtmd */
    int file;  /* for the channel to own, in place of a socket */
    size_t count;
    char heard[4 << 20];
} Cable;

Cable *cable_open(void);
void cable_close(Cable *cable);

/* Drops the first bytes of what was heard. */
void cable_take(Cable *cable, size_t bytes);

/* Puts bytes where the channel would have read them to. */
void cable_say(Channel *channel, const void *data, size_t bytes);
