/* Requests that wait for the stepped clock, which is given one request's frames at a time. */
#pragma once

#include "request.h"

/* Fill in the queue, and zero the rest. */
typedef struct Steps {
    Queue *queue;
    List requests;   /* the earliest first */
    uint64_t target; /* 0 until the first of them has been given to the clock */
} Steps;

/* Takes over a request that is being prepared. It proceeds once its frames have run. */
void steps_add(Steps *steps, Request *request, uint64_t frames);

/* Lets the first request proceed, if the clock has done its frames. */
void steps_check(Steps *steps);

/* Ends the wait of this peer's request, if it has one here. */
void steps_cancel(Steps *steps, const Peer *peer);
