/* A client that speaks the protocol by hand, to the daemon on the scratch socket. */
#pragma once

#include <stddef.h>

/* Returns the socket, with the greeting read. */
int wire_connect(void);
void wire_send(int socket, const void *data, size_t bytes);

/* The next line, which lasts until the next call; "" at the end of the stream. */
const char *wire_line(int socket);

/* Sends a request, and gives its answer, passing over messages. */
__attribute__((format(printf, 3, 4))) const char *wire_call(int socket, const char *method,
                                                            const char *params, ...);

/* The number that follows `"key":`. */
long wire_number(const char *json, const char *key);
