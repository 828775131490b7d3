/* The methods of docs/reference/protocol.md. Each file of them has its own table, which ends with
 * no name. */
#ifndef RTM_DAEMON_METHODS_H
#define RTM_DAEMON_METHODS_H

#include "request.h"

/* For a Method's `changes`. */
enum {
    LOOKS = false,
    CHANGES = true
};

extern const Method client_methods[], device_methods[], task_methods[], module_methods[],
    section_methods[], fifo_methods[];

const Method *methods_find(const char *name);

/* Answers the requests whose frames have all been stepped. */
void methods_finish_steps(Server *server);

/* Ends the request early, if it is waiting for frames. */
void methods_cancel_steps(Request *request);

/* Queues the work that makes a spare of a FIFO that the DSP has passed. */
void methods_release_fifo(Server *server, uint32_t fifo);

/* Makes a FIFO with its shared memory. */
Fifo *methods_new_fifo(Request *request, Client *owner, size_t bytes);

bool methods_connect_by_fifo(Request *request, Section *from, Section *to);

/* Queues the work that ends the replacements which have succeeded or failed. */
void methods_settle_replacements(Server *server);

#endif
