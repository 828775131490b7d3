/* Runs a stepped rtmd as fast as a player feeds it, and tells what was heard.
 *
 * Every sample of a track says where it is from: the right channel counts, and the left has the
 * track's level, plus one for each time that the count has wrapped. */
#pragma once

#include "clients/alsa/setting.h"

enum {
    SHORT_TRACK = 20000,
    OWN_RATE = 48000,
    OTHER_RATE = 44100,
    MOST_PASSAGES = 64,
    /* The samples that a converted track may lose to ringing, at an end or beside a gap. */
    RINGING = 200,
};

/* A 16-bit stereo WAV, at either rate. At the other rate it has 32768 samples at most. */
void track_write(const char *path, int rate, size_t length);

/* An unbroken part of a track, silences aside. */
typedef struct Passage {
    int rate;
    long first, last;
} Passage;

typedef struct Audience {
    DSPDevice *device;
    DSPFIFO *mix;
    long place;      /* in a track, of the last sample heard; -1 before the first */
    size_t silence;  /* samples since then */
    size_t waiting;  /* bytes of the stream, at the last look */
    unsigned stalls; /* looks at which the player had written no more */
    unsigned turns;
    bool went_back; /* to an earlier place */
} Audience;

void audience_start(Audience *audience);

/* Runs what frames it can without starving the player, and rests a moment. It fails the test after
 * many turns, saying what was being waited for. */
void audience_turn(Audience *audience, const char *awaited);

/* Stops rtmd, reads its output file, and gives the number of passages. */
size_t audience_finish(Passage passages[MOST_PASSAGES]);
