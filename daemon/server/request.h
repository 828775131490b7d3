/* A request on its way through the server.
 *
 * One that only looks is answered at once. One that changes something takes its turn in the queue.
 * There it runs as a series of continuations. Before each of them, and before its answer, the DSPs
 * have carried out all that went before. */
#pragma once

#include "catalog.h"
#include "dsp/pool.h"
#include "manager/builder.h"
#include "peer.h"

typedef struct Services Services; /* the methods' own */
typedef struct Request Request;

/* False, with `request->problem` described, if it fails. */
typedef bool Continuation(Request *request);

typedef struct Method {
    const char *name;
    const char *parameters; /* their names, each between spaces */
    Continuation *run;
    bool changes;
    /* What may take long and needs no turn. When that is done it calls request_proceed. */
    Continuation *prepare;
} Method;

typedef struct QueueListener {
    void *context;
    /* It has had its turn, and is now the listener's, to give to request_finish. */
    void (*on_done)(void *context, Request *request);
    /* Asks for queue_run to be called from the event loop. */
    void (*on_work)(void *context);
} QueueListener;

/* Fill in the members up to `listener`, and zero the rest. */
typedef struct Queue {
    Pool *pool;
    Services *services;
    const Method *const *methods; /* tables that each end with no name, and then NULL */
    QueueListener listener;
    List all;         /* every request, wherever it waits */
    List waiting;     /* for their turn */
    Request *current; /* the first of those, once it has begun */
    bool running;
} Queue;

struct Request {
    Queue *queue;
    Pool *pool;
    Manager *manager;
    Peer *peer; /* NULL for the server's own work */
    Client *client;
    const Method *method;
    cJSON *message;
    const cJSON *id, *params;

    Link all_link;
    Link link;           /* for whoever holds it */
    Continuation *next;  /* a continuation sets this to have another follow it */
    Continuation *start; /* of its present turn, where it starts again if a DSP is reset */
    Continuation *undo;  /* runs if it fails, or NULL; it returns false */
    unsigned attempts;
    bool failed;
    bool must_be_kept;   /* it fails if what is kept cannot be stored */
    uint32_t newly_kept; /* the task that is then no longer kept, or 0 */
    Problem problem;
    cJSON *result;
    int file; /* to go with the result, or -1; it stays its owner's */

    Lookup lookup;
    ModuleType *type;
    Drafts drafts;
    Builder *builder;
    /* Whatever one continuation has to tell the next. */
    uint64_t number;
    void *context;
};

/* Reads one line, which it may change, and starts on it. */
void request_begin(Queue *queue, Peer *peer, char *line, size_t length);

/* Queues work of the server's own, which does not begin during this call. NULL if memory runs out.
 */
Request *request_queue_own(Queue *queue, const Method *method, uint64_t number);

/* The same, for a method that has a `prepare`, which is called at once. False if memory runs out.
 */
bool request_prepare_own(Queue *queue, const Method *method, void *context);

/* Ends a `prepare`, which has failed if `problem` is given. */
void request_proceed(Request *request, const Problem *problem);

/* Has the DSPs run the hooks of its drafts, and then goes on with `then`. Returns true. */
bool request_run_hooks(Request *request, Continuation *then);

/* Lets the requests that are waiting go first, and then starts a new turn with `then`. If its
 * client has gone, it fails instead. */
bool request_yield(Request *request, Continuation *then);

/* Answers it, and frees it. */
void request_finish(Request *request);

/* Runs what is waiting, for as long as the DSPs are ready. */
void queue_run(Queue *queue);

/* The request whose turn it is starts again, unless its own module was the cause. */
void queue_lose_dsp(Queue *queue, const Draft *culprit, const char *cause);

/* Frees every request, and answers none. */
void queue_close(Queue *queue);
