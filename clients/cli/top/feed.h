/* A thread that keeps asking rtmd how things stand, so that the keys work even while rtmd does not
 * answer. It connects again whenever rtmd has gone. */
#pragma once

#include "base/command.h"
#include "levels.h"

#include <time.h>

enum {
    JOURNAL_ENTRIES = 32,
};

typedef struct Entry {
    time_t time;
    bool is_trouble;
    size_t repeats; /* times in a row */
    char text[512];
} Entry;

/* The latest messages. */
typedef struct Journal {
    Entry entries[JOURNAL_ENTRIES]; /* the oldest first */
    int count;
} Journal;

typedef struct Scene {
    cJSON *status;     /* with its detail; NULL while there is no daemon */
    char problem[512]; /* why there is none */
    bool is_stale;     /* a call has been waiting for seconds */
    Levels levels;
    Journal journal;
} Scene;

typedef struct Feed Feed;

/* NULL with errno set, if it cannot. */
Feed *feed_start(const Arguments *arguments);

/* A thread that is stuck in a call is not waited for beyond a second. */
void feed_stop(Feed *feed);

/* Polls as readable when the scene has changed since it was last held. */
int feed_descriptor(const Feed *feed);

/* The scene stands still between the two. */
const Scene *feed_hold(Feed *feed);
void feed_release(Feed *feed);
