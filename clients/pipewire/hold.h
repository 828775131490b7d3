/* Keeps the data thread still while libpipewire sets a node up.
 *
 * On a start, the library's adapter gives the stream its buffers, marks itself as started, sets up
 * its converter, and only then starts the stream. Old releases let another driver run the node
 * meanwhile, which crashes in the converter. So a hold lasts from the buffers to the start. */
#pragma once

#include <pipewire/pipewire.h>

#include <pthread.h>
#include <semaphore.h>

typedef struct Hold {
    struct pw_loop *loop; /* NULL if the library needs no hold */
    pthread_mutex_t gate;
    sem_t arrived;
    bool on;
} Hold;

/* [main thread] A zeroed hold does nothing. */
void hold_open(Hold *hold, struct pw_loop *data_loop);
void hold_close(Hold *hold);

/* Returns once the data thread is still. That goes on by itself if the start never comes. */
void hold_begin(Hold *hold);
void hold_end(Hold *hold);
