/* What rtmd and rtm-pipewire both need to know of libpipewire. */
#pragma once

#include <errno.h>
#include <pipewire/core.h>
#include <spa/utils/string.h>

/* libpipewire gives up a connection after any failure to read or write it, ECONNRESET for one. Only
 * the text tells those from the server's complaints. */
static inline bool pipewire_is_hang_up(uint32_t id, int error, const char *text)
{
    return id == PW_ID_CORE && (error == -EPIPE || spa_streq(text, "connection error"));
}
