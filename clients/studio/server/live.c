#include "live.h"

#include <wire/futex.h>

enum {
    STATUS_MS = 200,
    STATUS_GAP_MS = 50, /* however fast messages come */
    PROBES_MS = 20,     /* a probe's FIFO sends no messages */
    RETRY_MS = 250,
    CATCH_UP_MS = 20, /* between looks at a page that is behind */
};

static int64_t clock_ms(void)
{
    return monotonic_now() / 1000000;
}

/* ---- News ---- */

static void news_send(const Live *live, const char *news, const char *params)
{
    page_send_text(live->page, string_new("{\"news\":\"%s\",\"params\":%s}", news, params));
}

/* Takes `params` over. */
static void news_send_object(const Live *live, const char *news, cJSON *params)
{
    char *text = memory_require(json_print_and_delete(params));
    news_send(live, news, text);
    free(text);
}

static void daemon_announce(const Live *live, const char *text)
{
    cJSON *params = cJSON_CreateObject();
    cJSON_AddBoolToObject(params, "connected", live->device != NULL);
    cJSON_AddStringToObject(params, "text", text);
    news_send_object(live, "daemon", params);
}

static void change_announce(const Live *live, const char *name)
{
    cJSON *params = cJSON_CreateObject();
    cJSON_AddStringToObject(params, "name", name);
    news_send_object(live, "changed", params);
}

/* For when messages were lost, and any task may have changed. */
static void changes_assume(const Live *live)
{
    cJSON *status = NULL;
    const cJSON *task = NULL;
    query_call(live->device, "status", NULL, &status);
    cJSON_ArrayForEach (task, json_get(status, "tasks"))
        change_announce(live, json_string(task, "name"));
    cJSON_Delete(status);
}

static void status_send(Live *live)
{
    char *status = NULL;
    if (!DSPCall(live->device, "status", "{\"detail\":true}", &status))
        news_send(live, "status", status);
    free(status);
    live->status_sent = clock_ms();
    live->status_due = live->status_sent + STATUS_MS;
}

/* A call sets values once, but may insert its task several times in looking for room. */
static bool echo_absorb(Echo *echo, DSPMessageKind kind, const char *name)
{
    if (!echo->name || echo->kind != kind || strcmp(echo->name, name) != 0)
        return false;
    if (kind == kdspParametersMessage)
        echo->name = NULL;
    return true;
}

static void change_hear(Live *live, const DSPMessage *message)
{
    cJSON *fields = memory_require(json_parse(message->json));
    const char *name = json_string(fields, "name");
    if (!echo_absorb(&live->echo, message->kind, name))
        change_announce(live, name);
    cJSON_Delete(fields);
}

void live_hear(const DSPMessage *message, void *context)
{
    Live *live = context;
    DSPMessageKind kind = message->kind;
    news_send(live, "message", message->json);
    if (live->status_due > live->status_sent + STATUS_GAP_MS)
        live->status_due = live->status_sent + STATUS_GAP_MS;
    if (kind == kdspParametersMessage || kind == kdspTaskInsertedMessage ||
        kind == kdspReplacementFailedMessage)
        change_hear(live, message);
    if (kind == kdspMessagesLostMessage)
        changes_assume(live);
    if (kind == kdspGearMessage || kind == kdspMessagesLostMessage)
        probes_end(&live->probes, live->page);
}

/* ---- The connection ---- */

static DSPError live_connect(Live *live)
{
    DSPOpenOptions options = {DSP_SIZED(DSPOpenOptions), .name = "rtm studio"};
    live->dsp = 0;
    DSPError error = DSPOpenCPUDevice(&options, &live->device);
    if (!error)
        error = DSPWatchMessages(live->device, true);
    if (error) {
        DSPCloseCPUDevice(live->device);
        live->device = NULL;
        live->retry_due = clock_ms() + RETRY_MS;
        return error;
    }
    daemon_announce(live, "rtmd is running");
    status_send(live);
    return kdspNoError;
}

static void live_listen(Live *live)
{
    if (!live->device || !DSPDispatchMessages(live->device, 0, live_hear, live))
        return;
    probes_end(&live->probes, live->page);
    DSPCloseCPUDevice(live->device);
    live->device = NULL;
    daemon_announce(live, "rtmd has gone; the studio joins it again when it is back");
}

DSPDevice *live_require(Call *call)
{
    Live *live = call->live;
    return live->device || call_check(call, live_connect(live)) ? live->device : NULL;
}

DSPTask *live_find_task(Call *call)
{
    DSPTask *task = NULL;
    DSPDevice *device = live_require(call);
    if (device)
        call_check(call, DSPFindTask(device, call_text(call, "name"), &task));
    return task;
}

bool live_open_tuner(Call *call, Tuner *tuner)
{
    Problem problem;
    DSPDevice *device = live_require(call);
    return device && (tuner_open(tuner, device, call_text(call, "name"), &problem) ||
                      call_pass_on(call, &problem, kdspNotFound));
}

/* ---- The worker ---- */

/* The page hears what a call did before it gets the answer. */
static void live_serve(Live *live, Call *call)
{
    live_listen(live);
    call->live = live;
    call->method->run(call);
    live_listen(live);
    live->echo.name = NULL;
    if (live->device && !call->is_urgent && !page_is_behind(live->page))
        status_send(live);
    page_answer(live->page, call);
}

/* Does what is due, and gives the time at which more will be. */
static int64_t live_tend(Live *live)
{
    live_listen(live);
    if (!live->device && (clock_ms() < live->retry_due || live_connect(live)))
        return live->retry_due;
    if (clock_ms() >= live->status_due)
        status_send(live);
    if (!probes_are_open(&live->probes))
        return live->status_due;
    if (clock_ms() >= live->probes_due) {
        probes_pump(&live->probes, live->page);
        live->probes_due = clock_ms() + PROBES_MS;
    }
    return live->probes_due < live->status_due ? live->probes_due : live->status_due;
}

/* While the page is behind, messages and sound wait in rtmd, which drops what does not fit. */
static bool live_wait(Live *live)
{
    if (page_is_behind(live->page))
        return page_wait(live->page, LIVE_WORKER, -1, CATCH_UP_MS);
    int64_t left = live_tend(live) - clock_ms();
    return page_wait(live->page, LIVE_WORKER, DSPGetMessageDescriptor(live->device),
                     left > 0 ? (int)left : 0);
}

void *live_run(void *page)
{
    Live live = {.page = page};
    if (live_connect(&live))
        daemon_announce(&live, DSPGetLastError());
    while (live_wait(&live)) {
        Call *call = page_take_call(page, LIVE_WORKER);
        if (call)
            live_serve(&live, call);
    }
    DSPCloseCPUDevice(live.device);
    page_release(page);
    return NULL;
}
