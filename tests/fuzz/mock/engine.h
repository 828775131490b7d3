/* What rtm-dsp answers on the DSP socket, and what it must be able to count on from rtmd.
 *
 * A module's first setting is its latency, and it refuses 13. */
#pragma once

#include <rtm/error.h>
#include <wire/dsp_socket.h>

#include <stdbool.h>
#include <stddef.h>

enum {
    ENGINE_SLOTS = 16384 /* rtmd takes the lowest that is free */
};

/* All zeros is a new one. */
typedef struct Engine {
    bool instances[ENGINE_SLOTS], blocks[ENGINE_SLOTS];
    size_t instance_count;
} Engine;

typedef struct Reply {
    CommandHeader header;
    DesignReply designed;
    ReplyShape shapes[MAX_SECTIONS];
} Reply;

void engine_obey(Engine *engine, CommandHeader header, const char *body, Reply *reply);
