/* A music player that a test starts and controls. None listens on the network, or looks for a sound
 * server. */
#pragma once

#include "audience.h"

typedef struct PlayerKind {
    const char *line; /* for sh; "$@" is the tracks */
    bool has_socket;  /* "control" in the scratch folder; the others take keys from a terminal */
    bool is_server; /* as MPD: it takes its tracks from the socket, and stays when they are over */
    /* What to send for each. With no keys for a pause it is stopped by a signal, with none for a
     * seek it takes one track at a time, and with none for quitting it gets SIGTERM. */
    const char *pause, *resume, *seek, *quit;
    long seek_place; /* where that seek leads */
    long
        pause_loss; /* samples that it may drop from its buffers at a pause, as it does on a card */
    long seek_loss; /* and at the start of what follows a seek */
} PlayerKind;

typedef struct Player {
    const PlayerKind *kind;
    Audience *audience;
    Process process;
    int control;
} Player;

/* `second` may be NULL. */
void player_start(Player *player, const PlayerKind *kind, Audience *audience, const char *first,
                  const char *second);

/* A turn of the audience, for which the player must be alive. */
void player_turn(Player *player, const char *awaited);

void player_send(Player *player, const char *text);

/* Sends a command to MPD, and gives its answer, which lasts until the next. */
const char *player_ask(Player *player, const char *command);

void player_quit(Player *player);

/* Runs frames until it has ended by itself, and checks that it is content. */
void player_finish(Player *player);
