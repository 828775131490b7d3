/* What one server takes on. docs/reference/studio-server.md states these. */
#pragma once

enum {
    MOST_CONNECTIONS = 64, /* others wait to be accepted */
    MOST_PAGES = 16,

    /* The rest are for each page. */
    MOST_PROBES = 8,
    MOST_CALL_BYTES = 12 << 20,    /* room for the largest task file, in base64 */
    MOST_WAITING_CALLS = 64,       /* with these, or a largest call's bytes, it is no longer read */
    MOST_UNSENT_BYTES = 256 << 10, /* with more it is behind: it gets no news, and is not read */
};
