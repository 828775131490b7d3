/* A request on its way through the server.
 *
 * One that only looks is answered at once. One that changes something takes its turn: it runs in
 * stages, and before each stage, and before its answer, the DSP has carried out all that went
 * before. */
#ifndef RTM_DAEMON_REQUEST_H
#define RTM_DAEMON_REQUEST_H

#include "catalog.h"
#include "manager/draft.h"

typedef struct Server Server;
typedef struct Peer Peer;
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

struct Request {
    Server *server;
    Manager *manager;
    Peer *peer; /* NULL for the server's own work */
    Client *client;
    const Method *method;
    cJSON *message;
    const cJSON *id, *params;

    Link link;
    Continuation *next; /* a stage sets this to have another follow it */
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
    uint64_t number; /* whatever one stage has to tell the next */
};

/* Reads one line, which it may change, and starts on it. */
void request_begin(Peer *peer, char *line, size_t length);

/* Queues work of the server's own. False if memory runs out. */
bool request_queue_own(Server *server, const Method *method, uint64_t number);

/* Ends a `prepare`, which has failed if `problem` is given. */
void request_proceed(Request *request, const Problem *problem);

/* Runs what is waiting, for as long as the DSP is ready. */
void request_run_queue(Server *server);

/* The request whose turn it is starts again, unless its own module was the cause. */
void request_lose_dsp(Server *server, const Draft *culprit, const char *cause);

/* Answers it, and frees it. */
void request_finish(Request *request);
void request_free(Request *request);

#endif
