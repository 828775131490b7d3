/* A desktop: a sound server with the sinks `card` and `rtm`, and an rtmd that plays to it. The
 * stories here are the same for every server. Any failure here fails the test. */
#pragma once

#include "support/process.h"
#include "support/scratch.h"
#include "support/test.h"

typedef struct SoundServer {
    const char *name;
    void (*add_rtm_sink)(void);
    void (*set_default)(const char *sink);
    void (*await_suspension)(void); /* so that the sink outlasts rtmd; NULL if it does anyway */
} SoundServer;

/* ALSA's default is then the pulse plugin. It also knows the rtm plugin, and `effects`, which
 * converts and then plays into that. */
void desktop_configure(const SoundServer *chosen);
void desktop_close(void);

void desktop_start_rtmd(const char *output);

/* Checks that it has reported so many loops, on stderr. */
void desktop_stop_rtmd(unsigned loops);

/* Plays noise to the sink `rtm` from now on, in place of any that was playing. */
void desktop_play(void);

/* Returns when sound that is played to the sink `rtm` comes out of `card`. */
void desktop_hear_sound(void);

void desktop_await_idling(void);

/* Waits until a client is told of a loop, and gives the words. */
const char *desktop_await_loop(void);

/* Runs a program that must succeed. */
void desktop_run(const char *const argv[]);

/* cmocka tests. */
void a_loop_is_reported_each_time_that_it_is_made(void **state);
void a_loop_at_the_start_is_reported_with_a_remedy_that_works(void **state);
