/* The tasks of the soak that keep their word. They lie between the player and the tap, and leave
 * the mix as it is. */
#pragma once

#include "scene.h"

enum {
    EQUALISERS = 4,
    BURNERS = 4,
    INNOCENTS = EQUALISERS + BURNERS
};

/* Starts big equalisers, and brings the reservations to 70% of the frame with modules that only
 * burn time. Each reserves little more than it uses. `tasks` is in the order of the list. */
void innocents_start(DSPDevice *device, DSPTask *tasks[INNOCENTS]);
