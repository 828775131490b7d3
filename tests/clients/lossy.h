/* A relay that takes the place of the test's daemon on its socket, and loses messages as rtmd does
 * for a client that has fallen behind. Clients that have connected already lose nothing. */
#pragma once

/* "messages-lost" takes the place of each message of that kind. The relay ends with the test
 * program, or at the next call. */
void lossy_start(const char *kind);
