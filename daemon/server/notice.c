#include "notice.h"

#include "rpc.h"

typedef enum Audience {
    TO_OWNER = 1,
    TO_CALLER = 2, /* whose request is running */
    TO_WATCHERS = 4,
    TO_ALL = 8,
} Audience;

static unsigned audience_of(const Notice *notice)
{
    switch (notice->kind) {
    case kdspTaskInactiveMessage:
        return notice->asked ? TO_WATCHERS : TO_OWNER | TO_WATCHERS;
    case kdspTaskCutMessage:
    case kdspTaskReplacedMessage:
    case kdspReplacementFailedMessage:
    case kdspModuleMessage:
    case kdspFIFOUnderrunMessage:
    case kdspFIFOOverrunMessage:
        return TO_OWNER | TO_WATCHERS;
    case kdspWarningMessage:
        return TO_OWNER | TO_CALLER | TO_WATCHERS;
    case kdspFIFOEmptyMessage:
    case kdspFIFOLowMessage:
    case kdspFIFOFullMessage:
    case kdspFIFOHighMessage:
    case kdspFIFOLinkMessage:
        return TO_OWNER;
    case kdspFrameSkippedMessage:
    case kdspDSPResetMessage:
    case kdspSoundResetMessage:
    case kdspSoundErrorMessage:
    case kdspGearMessage:
        return TO_ALL;
    default:
        return TO_WATCHERS;
    }
}

static void add_data(cJSON *params, const Notice *notice)
{
    char digits[2 * kdspMaxMessageSize + 1] = "";
    for (size_t i = 0; i < notice->data_size; i++)
        snprintf(digits + 2 * i, 3, "%02x", ((const unsigned char *)notice->data)[i]);
    cJSON_AddStringToObject(params, "data", digits);
}

static cJSON *notice_to_json(const Pool *pool, const Notice *notice)
{
    cJSON *params = NULL;
    cJSON *message = rpc_notification("message", &params);
    uint64_t frame = notice->frame ? *notice->frame : METER_GET(pool->dsps[0].shared->frame);
    cJSON_AddStringToObject(params, "kind", message_names[notice->kind]);
    cJSON_AddNumberToObject(params, "frame", (double)frame);
    if (notice->task) {
        cJSON_AddNumberToObject(params, "task", notice->task->object.handle);
        cJSON_AddStringToObject(params, "name", notice->task->name);
    }
    if (notice->module) {
        cJSON_AddNumberToObject(params, "module", notice->module->object.handle);
        cJSON_AddStringToObject(params, "id", notice->module->id);
    }
    if (notice->fifo)
        cJSON_AddNumberToObject(params, "fifo", notice->fifo->object.handle);
    if (notice->task &&
        (notice->kind == kdspTaskInactiveMessage || notice->kind == kdspReplacementFailedMessage)) {
        const RunState *run = &notice->task->run;
        cJSON_AddStringToObject(params, "reason", stop_reason_names[run->reason]);
        if (*run->culprit)
            cJSON_AddStringToObject(params, "culprit", run->culprit);
    }
    if (notice->data)
        add_data(params, notice);
    cJSON_AddStringToObject(params, "text", notice->text);
    return message;
}

void notice_send(const Pool *pool, const Notice *notice, Peer *peer)
{
    peer_send(peer, notice_to_json(pool, notice), -1);
}

void notice_publish(const Pool *pool, const Notice *notice, Peers *peers, const Peer *caller)
{
    unsigned audience = audience_of(notice);
    const Client *client = notice->fifo   ? notice->fifo->owner
                           : notice->task ? notice->task->owner
                                          : NULL;
    Peer *owner = audience & TO_OWNER && client ? client->peer : NULL;
    caller = audience & TO_CALLER ? caller : NULL;
    bool others = audience & TO_ALL || caller || (audience & TO_WATCHERS && peers->watchers > 0);
    size_t length = 0;
    char *line = owner || others ? rpc_print(notice_to_json(pool, notice), &length) : NULL;
    if (line && owner)
        peer_post(owner, line, length);
    if (line && others) {
        LIST_EACH (Peer, peer, &peers->all, link) {
            bool watches = audience & TO_WATCHERS && peer->watching;
            if (peer != owner && (audience & TO_ALL || peer == caller || watches))
                peer_post(peer, line, length);
        }
    }
    free(line);
}
