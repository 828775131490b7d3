/* Waiting for rtmd, and telling one that is frozen from one that is slow.
 *
 * Requests are answered in order, so a second one on the same connection would prove nothing. But
 * rtmd greets every new connection at once, whatever it is working on. */
#ifndef RTM_LIBRTM_VIGIL_H
#define RTM_LIBRTM_VIGIL_H

#include <poll.h>
#include <stdbool.h>

typedef struct Vigil {
    const char *path; /* of rtmd's socket */
    int patience_ms;  /* 0 for no limit */
} Vigil;

/* Waits until `source` has events. False if rtmd has shown no sign of life for too long. */
bool vigil_wait(const Vigil *vigil, struct pollfd *source);

#endif
