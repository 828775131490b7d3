/* A request's parameters. Each call returns false or NULL, with the request's problem described, if
 * the parameter is not as it should be; `value` is then of no use. One that is OPTIONAL and absent
 * leaves `value` as it was.
 */
#pragma once

#include "request.h"

#include <json/members.h>

enum {
    MAX_PATHS = 16384
}; /* members of an object parameter */

typedef enum Presence {
    OPTIONAL,
    REQUIRED
} Presence;

bool param_number(Request *request, const char *name, Presence presence, double least, double most,
                  double *value);
bool param_whole(Request *request, const char *name, Presence presence, double least, double most,
                 double *value);
bool param_count(Request *request, const char *name, Presence presence, uint32_t least,
                 uint32_t most, uint32_t *value);
bool param_boolean(Request *request, const char *name, Presence presence, bool *value);
bool param_text(Request *request, const char *name, Presence presence, const char **value);
bool param_choice(Request *request, const char *name, Presence presence, const char *const *choices,
                  int *value);
bool param_object(Request *request, const char *name, Presence presence, const cJSON **value);

static inline bool param_given(const Request *request, const char *name)
{
    return json_get(request->params, name);
}

typedef enum Access {
    TO_LOOK,   /* anyone's */
    TO_USE,    /* the client's own, a detached task's, or standard sound's */
    TO_CHANGE, /* the client's own, or a detached task's */
} Access;

/* An object, by the handle in a parameter. */
void *param_handle(Request *request, const char *name, ObjectKind kind, Access access);

static inline Task *param_task(Request *request, Access access)
{
    return param_handle(request, "task", OBJECT_TASK, access);
}

static inline Module *param_module(Request *request, Access access)
{
    return param_handle(request, "module", OBJECT_MODULE, access);
}

/* Each adds to the result, and cannot fail, since the change that it tells of has been made. If
 * memory runs out, the answer is lost, and the connection with it. */
bool answer_number(Request *request, const char *name, double number);
bool answer_handle(Request *request, const char *name, const Object *object);

/* For the `at` methods, when the index is past the end. */
bool refuse_index(Request *request, uint32_t index, const char *what);
