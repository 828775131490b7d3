/* A claim to a card, by the name org.freedesktop.ReserveDevice1.AudioN on the session bus. Sound
 * servers leave a card alone while another program has its name, and give it up when asked.
 *
 * A thread of its own talks to the bus, so only reservation_ask ever waits. */
#pragma once

#include <stdbool.h>

/* Zeroed, it claims nothing. */
typedef struct Reservation {
    bool open;
    int card;
    int line;    /* a socket to the thread */
    bool asking; /* an answer is still to come */
} Reservation;

#ifdef HAVE_RESERVATION

/* Takes the name now if it is free, or else as soon as it is. With no bus it does nothing. */
void reservation_open(Reservation *reservation, int card);

/* Asks the name's owner to give the card up, and waits two seconds at most. True if an owner has
 * agreed, and may still be closing the card. */
bool reservation_ask(Reservation *reservation);

/* Gives the name back. */
void reservation_close(Reservation *reservation);

#else

static inline void reservation_open(Reservation *reservation, int card)
{
    (void)reservation, (void)card;
}

static inline bool reservation_ask(Reservation *reservation)
{
    (void)reservation;
    return false;
}

static inline void reservation_close(Reservation *reservation)
{
    (void)reservation;
}

#endif
