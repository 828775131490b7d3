#include "call.h"
#include "device.h"

Call call_begin(DSPDevice *device, const char *method)
{
    Call call = {.device = device, .method = method, .answer.descriptor = -1};
    call_require(&call, device, "device");
    call_require(&call, method, "method");
    if (!call.error) {
        call.params = cJSON_CreateObject();
        call.error = call.params ? kdspNoError : error_no_memory();
    }
    return call;
}

Call call_refused(DSPError error)
{
    return (Call){.answer.descriptor = -1, .error = error};
}

Call call_about(void *handle, HandleKind kind, const char *method)
{
    if (!handle)
        return call_refused(error_missing(handle_key(kind)));
    Call call = call_begin(HANDLE(handle)->device, method);
    call.subject = handle;
    call_add_handle(&call, handle_key(kind), handle);
    return call;
}

void call_require(Call *call, const void *argument, const char *name)
{
    if (!call->error && !argument)
        call->error = error_missing(name);
}

void call_require_sized(Call *call, const void *argument, const char *name)
{
    if (!call->error)
        call->error = sized_check(argument, name);
}

void call_add(Call *call, const char *key, cJSON *value)
{
    if (!call->error && !cJSON_AddItemToObjectCS(call->params, key, value))
        call->error = error_no_memory();
    if (call->error)
        cJSON_Delete(value);
}

void call_add_number(Call *call, const char *key, double value)
{
    call_add(call, key, cJSON_CreateNumber(value));
}

void call_add_bool(Call *call, const char *key, bool value)
{
    call_add(call, key, cJSON_CreateBool(value));
}

void call_add_text(Call *call, const char *key, const char *text)
{
    call_require(call, text, key);
    if (text)
        call_add(call, key, cJSON_CreateString(text));
}

void call_add_handle(Call *call, const char *key, const void *handle)
{
    call_require(call, handle, key);
    if (call->error)
        return;
    const Handle *other = handle;
    /* Its number would name some other object there. */
    if (other->device->connection.greeter != call->device->connection.greeter)
        call->error = error_set(kdspBadHandle, "the argument '%s' belongs to another rtmd", key);
    call_add_number(call, key, (double)other->id);
}

void call_add_enum(Call *call, const char *key, const char *const *names, unsigned value)
{
    const char *name = protocol_name(names, value, "none");
    if (!call->error && strcmp(name, "none") == 0)
        call->error = error_set(kdspBadArgument, "the argument '%s' cannot be %d", key, (int)value);
    call_add_text(call, key, name);
}

cJSON *call_parse_object(Call *call, const char *name, const char *json)
{
    call_require(call, json, name);
    if (call->error)
        return NULL;
    JsonFault fault;
    cJSON *object = json_parse_checked(json, strlen(json), &fault);
    if (cJSON_IsObject(object))
        return object;
    if (object)
        call->error = error_set(kdspBadArgument, "'%s' must be a JSON object", name);
    else if (fault.detail)
        call->error = error_set(kdspBadArgument, "'%s' is not valid JSON, near byte %zu%s", name,
                                fault.offset + 1, fault.detail);
    else
        call->error = error_no_memory();
    cJSON_Delete(object);
    return NULL;
}

cJSON *call_send(Call *call)
{
    if (call->error)
        return NULL;
    call->error =
        connection_ask(&call->device->connection, call->method, call->params, &call->answer);
    call->params = NULL;
    return call->answer.result;
}

static Handle *new_handle(Call *call, HandleKind kind, Handle *parent)
{
    Handle *fresh = call->error ? NULL : malloc(sizeof *fresh);
    if (fresh)
        *fresh = (Handle){.device = call->device, .kind = kind, .parent = parent};
    else if (!call->error)
        call->error = error_no_memory();
    return fresh;
}

static Handle *intern(Handle *fresh, const cJSON *number)
{
    if (!fresh || !cJSON_IsNumber(number)) {
        free(fresh);
        return NULL;
    }
    fresh->id = (uint64_t)fmin(fmax(number->valuedouble, 0), 0x1p53);
    return handle_intern(&fresh->device->handles, fresh);
}

Handle *call_send_for_handle(Call *call, HandleKind kind, Handle *parent)
{
    Handle *fresh = new_handle(call, kind, parent);
    Handle *handle = intern(fresh, json_get(call_send(call), handle_key(kind)));
    if (!handle && !call->error)
        call->error = error_set(kdspProtocolError, "rtmd's answer to %s names no %s", call->method,
                                handle_key(kind));
    return handle;
}

Handle *call_intern(Call *call, const cJSON *object, const char *key, HandleKind kind,
                    Handle *parent)
{
    return intern(new_handle(call, kind, parent), json_get(object, key));
}

DSPError call_end(Call *call)
{
    cJSON_Delete(call->params);
    cJSON_Delete(call->answer.result);
    if (call->answer.descriptor >= 0)
        close(call->answer.descriptor);
    return call->error;
}

DSPError call_end_with(Call *call, void *theirs, const void *ours, size_t size)
{
    if (theirs && !call->error)
        sized_write(theirs, ours, size);
    return call_end(call);
}

DSPError call_for_nothing(Call *call)
{
    call_send(call);
    return call_end(call);
}

DSPError call_for_handle(Call *call, HandleKind kind, void *handle)
{
    call_require(call, handle, handle_key(kind));
    bool is_part = kind == HANDLE_MODULE || kind == HANDLE_SECTION;
    void *found = call_send_for_handle(call, kind, is_part ? call->subject : NULL);
    if (found)
        memcpy(handle, &found, sizeof found);
    return call_end(call);
}

DSPError call_for_disposal(Call *call)
{
    if (call_send(call))
        handle_forget(&call->device->handles, call->subject);
    return call_end(call);
}

DSPError call_for_json(Call *call, const char *key, char **json)
{
    cJSON *result = call_send(call);
    if (json)
        *json = NULL;
    if (json && result) {
        *json = json_print(key ? json_get(result, key) : result);
        call->error = *json ? kdspNoError : error_no_memory();
    }
    return call_end(call);
}
