#include "live.h"

#include "common/json_write.h"
#include "methods.h"

enum {
    STATUS_MS = 200,
    STATUS_GAP_MS = 50, /* however fast messages come */
    PROBES_MS = 20,     /* a probe's FIFO sends no messages */
    RETRY_MS = 250,
    CATCH_UP_MS = 20, /* between looks at a page that is behind */
};

static int64_t clock_ms(void)
{
    struct timespec now;
    clock_gettime(CLOCK_MONOTONIC, &now);
    return (int64_t)now.tv_sec * 1000 + now.tv_nsec / 1000000;
}

/* ---- News ---- */

static void news_send(const Link *link, const char *news, const char *params)
{
    page_send_text(link->page, string_new("{\"news\":\"%s\",\"params\":%s}", news, params));
}

/* Takes `params` over. */
static void news_send_object(const Link *link, const char *news, cJSON *params)
{
    char *text = json_write_line(memory_require(params));
    news_send(link, news, text);
    free(text);
    cJSON_Delete(params);
}

static void daemon_announce(const Link *link, const char *text)
{
    cJSON *params = cJSON_CreateObject();
    cJSON_AddBoolToObject(params, "connected", link->device != NULL);
    cJSON_AddStringToObject(params, "text", text);
    news_send_object(link, "daemon", params);
}

static void change_announce(const Link *link, const char *name)
{
    cJSON *params = cJSON_CreateObject();
    cJSON_AddStringToObject(params, "name", name);
    news_send_object(link, "changed", params);
}

/* For when messages were lost, and any task may have changed. */
static void changes_assume(const Link *link)
{
    cJSON *status = NULL;
    const cJSON *task = NULL;
    query_call(link->device, "status", NULL, &status);
    cJSON_ArrayForEach (task, member(status, "tasks"))
        change_announce(link, member_text(task, "name"));
    cJSON_Delete(status);
}

static void status_send(Link *link)
{
    char *status = NULL;
    if (!DSPCall(link->device, "status", "{\"detail\":true}", &status))
        news_send(link, "status", status);
    free(status);
    link->status_sent = clock_ms();
    link->status_due = link->status_sent + STATUS_MS;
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

static void change_hear(Link *link, const DSPMessage *message)
{
    cJSON *fields = memory_require(cJSON_Parse(message->json));
    const char *name = member_text(fields, "name");
    if (!echo_absorb(&link->echo, message->kind, name))
        change_announce(link, name);
    cJSON_Delete(fields);
}

void link_hear(const DSPMessage *message, void *context)
{
    Link *link = context;
    DSPMessageKind kind = message->kind;
    news_send(link, "message", message->json);
    if (link->status_due > link->status_sent + STATUS_GAP_MS)
        link->status_due = link->status_sent + STATUS_GAP_MS;
    if (kind == kdspParametersMessage || kind == kdspTaskInsertedMessage ||
        kind == kdspReplacementFailedMessage)
        change_hear(link, message);
    if (kind == kdspMessagesLostMessage)
        changes_assume(link);
    if (kind == kdspGearMessage || kind == kdspMessagesLostMessage)
        probes_end(&link->probes, link->page);
}

/* ---- The connection ---- */

static DSPError link_connect(Link *link)
{
    DSPOpenOptions options = {DSP_SIZED(DSPOpenOptions), .name = "rtm studio"};
    DSPError error = DSPOpenCPUDevice(&options, &link->device);
    if (!error)
        error = DSPWatchMessages(link->device, true);
    if (error) {
        DSPCloseCPUDevice(link->device);
        link->device = NULL;
        link->retry_due = clock_ms() + RETRY_MS;
        return error;
    }
    daemon_announce(link, "rtmd is running");
    status_send(link);
    return kdspNoError;
}

static void link_listen(Link *link)
{
    if (!link->device || !DSPDispatchMessages(link->device, 0, link_hear, link))
        return;
    probes_end(&link->probes, link->page);
    DSPCloseCPUDevice(link->device);
    link->device = NULL;
    daemon_announce(link, "rtmd has gone; the studio joins it again when it is back");
}

DSPDevice *link_require(Call *call)
{
    Link *link = call->link;
    return link->device || call_check(call, link_connect(link)) ? link->device : NULL;
}

DSPTask *link_find_task(Call *call)
{
    DSPTask *task = NULL;
    DSPDevice *device = link_require(call);
    if (device)
        call_check(call, DSPFindTask(device, call_text(call, "name"), &task));
    return task;
}

bool link_open_tuner(Call *call, Tuner *tuner)
{
    Refusal refusal;
    DSPDevice *device = link_require(call);
    return device && (tuner_open(tuner, device, call_text(call, "name"), &refusal) ||
                      call_pass_on(call, &refusal, kdspNotFound));
}

/* ---- The lane ---- */

/* The page hears what a call did before it gets the answer. Only a slider cannot wait for that. */
static void link_serve(Link *link, Call *call)
{
    link_listen(link);
    call->link = link;
    call->method->run(call);
    link_listen(link);
    link->echo.name = NULL;
    if (link->device && call->method->run != method_set_values && !page_is_behind(link->page))
        status_send(link);
    call_answer(call, link->page);
}

/* Does what is due, and gives the time at which more will be. */
static int64_t link_tend(Link *link)
{
    link_listen(link);
    if (!link->device && (clock_ms() < link->retry_due || link_connect(link)))
        return link->retry_due;
    if (clock_ms() >= link->status_due)
        status_send(link);
    if (!probes_are_open(&link->probes))
        return link->status_due;
    if (clock_ms() >= link->probes_due) {
        probes_pump(&link->probes, link->page);
        link->probes_due = clock_ms() + PROBES_MS;
    }
    return link->probes_due < link->status_due ? link->probes_due : link->status_due;
}

/* While the page is behind, messages and sound wait in rtmd, which drops what does not fit. */
static bool link_wait(Link *link)
{
    if (page_is_behind(link->page))
        return page_wait(link->page, LINK_LANE, -1, CATCH_UP_MS);
    int64_t left = link_tend(link) - clock_ms();
    return page_wait(link->page, LINK_LANE, DSPGetMessageDescriptor(link->device),
                     left > 0 ? (int)left : 0);
}

void *link_run(void *page)
{
    Link link = {.page = page};
    if (link_connect(&link))
        daemon_announce(&link, DSPGetLastError());
    while (link_wait(&link)) {
        Call *call = page_take_call(page, LINK_LANE);
        if (call)
            link_serve(&link, call);
    }
    DSPCloseCPUDevice(link.device);
    page_release(page);
    return NULL;
}
