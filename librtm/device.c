#include "device.h"

#include "call.h"

#include <errno.h>
#include <signal.h>

enum {
    GREETING_MS = 10000,
    /* A private rtmd greets only when it has opened its devices and started its DSP. */
    PRIVATE_GREETING_MS = 30000,
};

uint32_t DSPManagerVersion(void)
{
    return DSP_VERSION(RTM_VERSION_MAJOR, RTM_VERSION_MINOR, RTM_VERSION_PATCH);
}

static void device_free(DSPDevice *device)
{
    connection_close(&device->connection);
    handle_table_free(&device->handles);
    cJSON_Delete(device->notes);
    pthread_mutex_destroy(&device->notes_lock);
    free(device);
}

static int patience_of(const DSPOpenOptions *options)
{
    return options->patience_ms < INT_MAX ? (int)options->patience_ms : INT_MAX;
}

static int greeting_ms(const DSPOpenOptions *options)
{
    return options->patience_ms ? patience_of(options) : GREETING_MS;
}

static DSPError await_greeting(DSPDevice *device, const Daemon *daemon,
                               const DSPOpenOptions *options)
{
    Deadline deadline = deadline_after(daemon->child ? PRIVATE_GREETING_MS : greeting_ms(options));
    DSPError error = connection_open(&device->connection, daemon, patience_of(options), deadline);
    /* It would not notice that its connection has closed, either. */
    if (error == kdspTimeout && daemon->child)
        kill(daemon->child, SIGKILL);
    if (error == kdspTimeout || error == kdspNoDaemon)
        return error_set(kdspNoDaemon, "%s: %s", daemon->path, DSPGetLastError());
    return error;
}

/* The program's own name must not be the reason that it is turned away. */
static const char *default_name(void)
{
    const char *name = program_invocation_short_name;
    return *name && strlen(name) < kdspNameSize && !json_find_bad_utf8(name) ? name : "client";
}

static DSPError sign_in(DSPDevice *device, const char *name)
{
    Call call = call_begin(device, "client.open");
    call_add_number(&call, "protocol", PROTOCOL_VERSION);
    call_add_text(&call, "name", name ? name : default_name());
    call_add_number(&call, "dsp", (double)device->index);
    return call_for_nothing(&call);
}

/* Takes over the daemon. */
static DSPError device_open(const Daemon *daemon, const DSPOpenOptions *options, DSPDevice **opened)
{
    DSPDevice *device = calloc(1, sizeof *device);
    if (!device) {
        close(daemon->socket);
        daemon_reap(daemon);
        return error_no_memory();
    }
    device->index = options->index;
    pthread_mutex_init(&device->handles.lock, NULL);
    pthread_mutex_init(&device->notes_lock, NULL);
    DSPError error = await_greeting(device, daemon, options);
    if (!error)
        error = sign_in(device, options->name);
    if (error)
        device_free(device);
    else
        *opened = device;
    return error;
}

DSPError DSPOpenCPUDevice(const DSPOpenOptions *options, DSPDevice **device)
{
    if (!device)
        return error_missing("device");
    *device = NULL;
    DSPOpenOptions known;
    Daemon daemon = {0};
    DSPError error = sized_read(&known, sizeof known, options);
    if (!error)
        error = daemon_connect(&daemon, known.socket, greeting_ms(&known));
    return error ? error : device_open(&daemon, &known, device);
}

DSPError DSPOpenPrivateDevice(const DSPPrivateOptions *options, DSPDevice **device)
{
    if (!device)
        return error_missing("device");
    *device = NULL;
    DSPPrivateOptions known;
    Daemon daemon = {0};
    DSPError error = sized_read(&known, sizeof known, options);
    if (!error)
        error = daemon_spawn(&daemon, &known);
    return error ? error : device_open(&daemon, &(DSPOpenOptions){0}, device);
}

/* rtmd would clean up by itself, but perhaps only after the caller's next step. */
static void sign_out(DSPDevice *device)
{
    /* Programs close on their way out of a failure, and report the failure afterwards. */
    Problem before = *error_last();
    Call call = call_begin(device, "client.close");
    call_for_nothing(&call);
    *error_last() = before;
}

void DSPCloseCPUDevice(DSPDevice *device)
{
    if (!device)
        return;
    if (!device->connection.daemon.child)
        sign_out(device);
    device_free(device);
}

DSPError DSPGetIndexedCPUDevice(const char *socket, size_t index, DSPDeviceInfo *info)
{
    DSPOpenOptions options = {DSP_SIZED(DSPOpenOptions), .socket = socket};
    DSPDevice *device = NULL;
    DSPError error = sized_check(info, "info");
    if (!error)
        error = DSPOpenCPUDevice(&options, &device);
    if (device) {
        device->index = index;
        error = DSPUpdateCPUDeviceInfo(device, info);
    }
    DSPCloseCPUDevice(device);
    return error;
}

DSPError DSPStepFrames(DSPDevice *device, uint64_t count)
{
    Call call = call_begin(device, "device.step");
    call_add_number(&call, "frames", (double)count);
    return call_for_nothing(&call);
}

DSPError DSPCall(DSPDevice *device, const char *method, const char *params, char **result)
{
    Call call = call_begin(device, method);
    if (params) {
        cJSON_Delete(call.params);
        call.params = call_parse_object(&call, "params", params);
    }
    return call_for_json(&call, NULL, result);
}
