/* One call from the page, and its answer, as ../page/src/protocol.ts has them. A function that
 * takes a call and returns false or NULL has refused it. */
#pragma once

#include "common/query.h"
#include "common/refusal.h"

#include <json/members.h>

#include <sys/queue.h>

typedef struct Call Call;
typedef struct Live Live;
typedef struct Offline Offline;

typedef enum Worker {
    LIVE_WORKER,
    OFFLINE_WORKER,
    WORKER_COUNT,
} Worker;

enum {
    MOST_PARAMS = 2,
};

typedef struct Method {
    const char *name;
    Worker worker;
    bool (*run)(Call *call);
    Member params[MOST_PARAMS + 1];
} Method;

struct Call {
    STAILQ_ENTRY(Call) entry;
    size_t size; /* of its text */
    cJSON *request;
    const cJSON *id; /* NULL unless it is a number */
    const Method *method;
    const cJSON *params;
    Live *live;       /* in that worker */
    Offline *offline; /* and in that */
    bool is_urgent;   /* its answer does not wait for a new status */
    cJSON *result;    /* it starts as {} */
    cJSON *error;     /* NULL unless it was refused */
};

Call *call_new(size_t size);
void call_free(Call *call);

/* Checks that it has an id, a method and params. */
bool call_read(Call *call, const char *text);

/* A parameter that is a string. */
const char *call_text(const Call *call, const char *name);

/* Takes `value` over, as a member of the result, or with no `key` as all of it. */
void call_give(Call *call, const char *key, cJSON *value);

__attribute__((format(printf, 3, 4))) void call_write_error(Call *call, DSPError error,
                                                            const char *format, ...);
#define call_refuse(...) (call_write_error(__VA_ARGS__), false)

/* Whether a call of librtm succeeded. */
bool call_check(Call *call, DSPError error);

/* Refuses it in the words of `problem`, with `error` if the input is to blame. Always false. */
bool call_pass_on(Call *call, const Problem *problem, DSPError error);
