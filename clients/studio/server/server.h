/* The event loop, which is libwebsockets'. */
#ifndef RTM_STUDIO_SERVER_H
#define RTM_STUDIO_SERVER_H

#include "common/terminal/report.h"

/* Prints the address, and serves until an interrupt. With `port` 0 it takes any that is free. */
Status server_run(int port);

#endif
