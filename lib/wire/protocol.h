/* The protocol between clients and rtmd: its version, limits, methods and names.
 * docs/reference/protocol.md gives the parameters and results.
 *
 * Within one version, methods, parameters, result members and message kinds may be added, and none
 * is removed or changes its meaning. A client ignores what it does not know; rtmd refuses it. */
#pragma once

#include <rtm/error.h>
#include <rtm/message.h>
#include <rtm/sound.h>

#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

enum {
    PROTOCOL_VERSION = 1,
    PROTOCOL_MAX_REQUEST = 16 << 20, /* bytes in a line */
    PROTOCOL_MAX_NESTING = 32,
    PROTOCOL_MAX_VALUES = 1 << 20,
};

/* JSON-RPC's own error codes. All others are DSPError numbers. */
enum {
    RPC_PARSE_ERROR = -32700,
    RPC_INVALID_REQUEST = -32600,
    RPC_METHOD_NOT_FOUND = -32601,
    RPC_INVALID_PARAMS = -32602,
};

/* Each enum travels as a name. These arrays are indexed by its values, and end with NULL. */
#define PROTOCOL_NAME(SYMBOL, NUMBER, ...) [NUMBER] = PROTOCOL_FIRST(__VA_ARGS__, ),
#define PROTOCOL_FIRST(FIRST, ...) FIRST
#define PROTOCOL_NAMES static const char *const __attribute__((unused))

PROTOCOL_NAMES stop_reason_names[] = {DSP_STOP_REASONS(PROTOCOL_NAME) NULL};
PROTOCOL_NAMES message_names[] = {DSP_MESSAGES(PROTOCOL_NAME) NULL};
PROTOCOL_NAMES point_names[] = {"none", DSP_PATCH_POINTS(PROTOCOL_NAME) NULL};
PROTOCOL_NAMES list_names[] = {"none", "realtime", "timeshare", NULL};
PROTOCOL_NAMES position_names[] = {"head", "tail", "before", "after", NULL};
PROTOCOL_NAMES fault_action_names[] = {"bypass", "mute", NULL};
PROTOCOL_NAMES connection_names[] = {"direct", "indirect", "aligned", NULL};
PROTOCOL_NAMES place_names[] = {"none", "bank-a", "bank-b", "local", "fifo", NULL};
PROTOCOL_NAMES section_kind_names[] = {"data",        "input", "output", "input-fifo",
                                       "output-fifo", "itb",   NULL};
PROTOCOL_NAMES data_type_names[] = {"float32", "float64", "int32", "int16",
                                    "bytes",   "private", NULL};
PROTOCOL_NAMES parameter_type_names[] = {"number", "integer", "boolean", "choice", "text",
                                         "file",   "numbers", "list",    NULL};
/* Indexed by bit number. */
PROTOCOL_NAMES section_flag_names[] = {"load",   "save",     "clear",    "static",    "bank-a",
                                       "bank-b", "scalable", "in-place", "resizable", NULL};

/* The index of `name`, or -1. */
static inline int protocol_lookup(const char *const *names, const char *name)
{
    for (int i = 0; name && names[i]; i++)
        if (strcmp(names[i], name) == 0)
            return i;
    return -1;
}

/* The name at `index`, or `otherwise` if there are fewer. */
static inline const char *protocol_name(const char *const *names, unsigned index,
                                        const char *otherwise)
{
    for (; *names && index > 0; index--)
        names++;
    return *names ? *names : otherwise;
}

#define PROTOCOL_SYSTEM_SOCKET "/run/rtm/socket"

/* Where the daemon for the whole system listens. */
static inline const char *protocol_system_socket(void)
{
    const char *moved = secure_getenv("RTM_SYSTEM_SOCKET");
    return moved && *moved ? moved : PROTOCOL_SYSTEM_SOCKET;
}

/* The socket to use when none is named. False if it does not fit in `size`. */
static inline bool protocol_default_socket(char *path, size_t size)
{
    const char *chosen = getenv("RTM_SOCKET");
    const char *runtime = getenv("XDG_RUNTIME_DIR");
    int length = 0;
    if (chosen && *chosen)
        length = snprintf(path, size, "%s", chosen);
    else if (runtime && *runtime == '/')
        length = snprintf(path, size, "%s/rtm/socket", runtime);
    else
        length = snprintf(path, size, "/tmp/rtm-%u/socket", (unsigned)getuid());
    return length > 0 && (size_t)length < size;
}
