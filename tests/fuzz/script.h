/* Scripts for the rtmd of mock/, in the language of docs/internals/fuzzing.md. Any bytes are one.
 */
#pragma once

#include "mock/rtmd.h"

enum {
    SCRIPT_LINE = 8192, /* the rest of a longer one is left out */
    SCRIPT_NUMBERS = 6,
};

typedef struct Script Script;

typedef struct Directive {
    const char *name; /* with its "!"; NULL ends a table */
    /* Numbers that are not written are 0. */
    void (*obey)(Script *script, const uint32_t numbers[SCRIPT_NUMBERS]);
} Directive;

typedef enum Outcome {
    OUTCOME_SUCCESS,
    OUTCOME_ERROR,
    OUTCOME_SILENCE, /* a directive, a comment or a notification */
    OUTCOME_HUNG_UP, /* by rtmd */
} Outcome;

struct Script {
    Rtmd rtmd;
    const Directive *directives; /* beyond those that every script has; may be NULL */
    size_t client;
    uint32_t variables['z' - 'a' + 1];
    const char *rest, *end;
    char line[SCRIPT_LINE];
    size_t length;
    Problem error; /* of the last OUTCOME_ERROR */
};

void script_open(Script *script, const uint8_t *data, size_t size, bool stepped);
void script_close(Script *script);

/* Reads the next line. False at the end. */
bool script_next(Script *script);

/* Carries that line out, and requires that all that rtmd sends is well formed. If `failing` is not
 * 0, that allocation of rtmd's fails, counting from 1; `*failed` says whether it was reached. */
Outcome script_run_failing(Script *script, size_t failing, bool *failed);
Outcome script_run(Script *script);
