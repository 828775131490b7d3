/* One call of the protocol, from its arguments to its result.
 *
 * The first failure sticks, and makes each later step do nothing, so that only the last step's
 * value needs to be looked at. Every call is ended by call_end or by one of the call_for steps. */
#pragma once

#include "connection.h"
#include "handle.h"
#include "last_error.h"
#include "rpc.h"
#include "sized.h"

typedef struct Call {
    DSPDevice *device;
    Handle *subject; /* what the call is about; NULL for the device itself */
    const char *method;
    cJSON *params;
    Answer answer;
    DSPError error;
} Call;

Call call_begin(DSPDevice *device, const char *method);

/* A call that has failed before it began. */
Call call_refused(DSPError error);

/* Begins a call whose first argument is a handle. */
Call call_about(void *handle, HandleKind kind, const char *method);

/* Each fails the call if the caller's argument is NULL, or is not a sized struct. */
void call_require(Call *call, const void *argument, const char *name);
void call_require_sized(Call *call, const void *argument, const char *name);

/* Takes over `value`; NULL means that memory ran out. */
void call_add(Call *call, const char *key, cJSON *value);
void call_add_number(Call *call, const char *key, double value);
void call_add_bool(Call *call, const char *key, bool value);
void call_add_text(Call *call, const char *key, const char *text);
void call_add_handle(Call *call, const char *key, const void *handle);
/* `names` is one of the arrays of <wire/protocol.h>. */
void call_add_enum(Call *call, const char *key, const char *const *names, unsigned value);

/* Reads the caller's JSON, which must be one whole object. NULL if the call has failed. */
cJSON *call_parse_object(Call *call, const char *name, const char *json);

/* Asks rtmd. The result lasts until the call ends, and is NULL if the call has failed. */
cJSON *call_send(Call *call);

/* Asks rtmd, for the handle in the result. It will be freed with `parent`, if that is given. */
Handle *call_send_for_handle(Call *call, HandleKind kind, Handle *parent);

/* The handle under `key` in `object`, a part of the result. NULL if there is none, or the call has
 * failed. */
Handle *call_intern(Call *call, const cJSON *object, const char *key, HandleKind kind,
                    Handle *parent);

DSPError call_end(Call *call);
/* The same, and on success fills in the caller's sized struct, which may be NULL. */
DSPError call_end_with(Call *call, void *theirs, const void *ours, size_t size);

/* Each asks rtmd and ends the call. */
DSPError call_for_nothing(Call *call);
/* `handle` points to a pointer of the public type. A module or a section belongs to the subject. */
DSPError call_for_handle(Call *call, HandleKind kind, void *handle);
/* Frees the subject's handle. */
DSPError call_for_disposal(Call *call);
/* The text of the result's member `key`, or of the whole result if `key` is NULL. */
DSPError call_for_json(Call *call, const char *key, char **json);
