#include "call.h"
#include "device.h"

#include <rtm/message.h>

#include <poll.h>

int DSPGetMessageDescriptor(DSPDevice *device)
{
    return device ? device->connection.ready : -1;
}

static size_t decode_data(const char *hexadecimal, unsigned char data[kdspMaxMessageSize])
{
    size_t count = strnlen(hexadecimal, 2 * (size_t)kdspMaxMessageSize) / 2;
    for (size_t i = 0; i < count; i++) {
        char pair[] = {hexadecimal[2 * i], hexadecimal[2 * i + 1], '\0'};
        data[i] = (unsigned char)strtoul(pair, NULL, 16);
    }
    return count;
}

/* Handles are looked up only now, as an earlier handler may have disposed of them. */
static void *find_handle(DSPDevice *device, const cJSON *fields, HandleKind kind)
{
    if (!cJSON_IsNumber(json_get(fields, handle_key(kind))))
        return NULL;
    return handle_find(&device->handles, kind, json_count(fields, handle_key(kind)));
}

static DSPError deliver(DSPDevice *device, const char *json, DSPMessageHandler *handler,
                        void *context)
{
    cJSON *fields = json_parse(json);
    if (!fields)
        return error_no_memory();
    _Alignas(8) unsigned char data[kdspMaxMessageSize];
    const char *hexadecimal = json_text(fields, "data");
    DSPMessage message = {
        DSP_SIZED(DSPMessage),
        .kind = json_choice(fields, "kind", message_names, 0),
        .frame = json_count(fields, "frame"),
        .task = find_handle(device, fields, HANDLE_TASK),
        .module = find_handle(device, fields, HANDLE_MODULE),
        .fifo = find_handle(device, fields, HANDLE_FIFO),
        .reason = rpc_stop_reason(fields),
        .data = hexadecimal ? data : NULL,
        .data_size = hexadecimal ? decode_data(hexadecimal, data) : 0,
        .text = json_string(fields, "text"),
        .json = json,
    };
    handler(&message, context);
    cJSON_Delete(fields);
    return kdspNoError;
}

/* Returns how many messages wait. The descriptor also wakes for other threads' answers. */
static size_t await_messages(Connection *connection, Deadline deadline)
{
    for (;;) {
        size_t waiting = connection_collect(connection).waiting;
        int timeout = deadline_left_ms(deadline);
        if (waiting > 0 || timeout == 0 || atomic_load(&connection->lost))
            return waiting;
        if (poll(&(struct pollfd){.fd = connection->ready, .events = POLLIN}, 1, timeout) <= 0)
            return 0;
    }
}

DSPError DSPDispatchMessages(DSPDevice *device, int timeout_ms, DSPMessageHandler *handler,
                             void *context)
{
    if (!device)
        return error_missing("device");
    Connection *connection = &device->connection;
    size_t waiting = await_messages(connection, deadline_after(timeout_ms));
    if (waiting == 0)
        return connection_check_alive(connection);

    /* Those that the handler's own calls bring wait for the next time, so that this one ends. */
    DSPError error = kdspNoError;
    for (; waiting > 0 && !error; waiting--) {
        cJSON *message = connection_take_message(connection);
        if (message && handler)
            error = deliver(device, message->valuestring, handler, context);
        cJSON_Delete(message);
    }
    return error;
}

DSPError DSPWatchMessages(DSPDevice *device, bool watch)
{
    Call call = call_begin(device, "client.watch");
    call_add_bool(&call, "watch", watch);
    return call_for_nothing(&call);
}
