#include "socket.h"

enum {
    COMMIT_MS = 30000,
    MAX_ANSWER = sizeof(DesignReply) + MAX_SECTIONS * sizeof(ReplyShape)
};

void dsp_reset(Dsp *dsp, const char *why)
{
    if (dsp->state == DSP_DOWN)
        return;
    dsp->state = DSP_DOWN;
    dsp->killed_for = why;
    uv_timer_stop(&dsp->timer);
    child_kill(dsp->child);
}

void dsp_send(Dsp *dsp, SentCommand command, const Piece *pieces, int file)
{
    if (dsp->state == DSP_DOWN)
        return;
    if (!ARRAY_APPEND(&dsp->sent, command)) {
        dsp_reset(dsp, "rtmd ran out of memory");
        return;
    }
    CommandHeader header = {command.kind, 0};
    for (const Piece *piece = pieces; piece->data; piece++)
        header.bytes += (uint32_t)piece->bytes;
    /* Modules and blocks keep their files until the DSP is ready again. A reset sends thousands at
     * once, for which there would not be descriptors enough to copy. */
    bool lasts = file >= 0 && command.kind != COMMAND_COMMIT;
    if (lasts)
        channel_lend(dsp->child->channel, file);
    channel_queue(dsp->child->channel, &header, sizeof header, lasts ? -1 : file);
    for (const Piece *piece = pieces; piece->data; piece++)
        channel_queue(dsp->child->channel, piece->data, piece->bytes, -1);
}

void dsp_send_slot(Dsp *dsp, CommandKind kind, uint32_t slot)
{
    dsp_send(dsp, (SentCommand){.kind = kind}, (Piece[]){{&slot, sizeof slot}, {0}}, -1);
}

/* libuv runs timers before it polls, so after a stall of rtmd's own the answer may be waiting. */
static bool take_waiting_answer(Dsp *dsp)
{
    Child *child = dsp->child;
    if (!channel_receive(child->channel))
        return false;
    child->on_change(child->context);
    return dsp->state == DSP_DOWN || dsp->sent.count == 0 ||
           uv_is_active((uv_handle_t *)&dsp->timer);
}

static void on_no_answer(uv_timer_t *timer)
{
    Dsp *dsp = timer->data;
    if (take_waiting_answer(dsp))
        return;
    dsp->hook_hung = true;
    dsp_reset(dsp, dsp->sent.items[dsp->answered].kind == COMMAND_COMMIT
                       ? "it did not return"
                       : "it did not return within five seconds");
}

static void await_answer(Dsp *dsp)
{
    /* A commit may have to wait for a timeshare block, on a busy machine. */
    bool is_commit = dsp->sent.items[dsp->answered].kind == COMMAND_COMMIT;
    uv_update_time(dsp->pool->loop);
    uv_timer_start(&dsp->timer, on_no_answer, is_commit ? COMMIT_MS : DSP_HOOK_MS, 0);
}

void dsp_flush(Dsp *dsp)
{
    if (dsp->state == DSP_DOWN || dsp->sent.count == 0)
        return;
    if (!uv_is_active((uv_handle_t *)&dsp->timer))
        await_answer(dsp);
    channel_flush(dsp->child->channel);
}

static void take_answer(Dsp *dsp, SentCommand command, const char *body, size_t bytes)
{
    uint32_t result = kdspNoError;
    if (command.draft)
        draft_answer(dsp->manager, command.draft, &command.shard, body, bytes);
    if (command.kind == COMMAND_HELLO && bytes == sizeof dsp->hello)
        memcpy(&dsp->hello, body, bytes);
    if (command.kind == COMMAND_COMMIT && bytes == sizeof result)
        memcpy(&result, body, bytes);
    if (result != kdspNoError)
        dsp->pool->commit_result = kdspMailboxFull;
}

void dsp_receive(Dsp *dsp)
{
    Channel *channel = dsp->child->channel;
    CommandHeader header;
    while (channel_waiting(channel) >= sizeof header) {
        memcpy(&header, channel_data(channel), sizeof header);
        if (dsp->answered == dsp->sent.count || header.bytes > MAX_ANSWER ||
            header.kind != dsp->sent.items[dsp->answered].kind) {
            channel_set_reading(channel, false);
            dsp_reset(dsp, "it answered nonsense");
            return;
        }
        if (channel_waiting(channel) < sizeof header + header.bytes)
            return;
        take_answer(dsp, dsp->sent.items[dsp->answered++], channel_data(channel) + sizeof header,
                    header.bytes);
        channel_take(channel, sizeof header + header.bytes);
        uv_timer_stop(&dsp->timer);
        if (dsp->answered == dsp->sent.count)
            dsp->answered = dsp->sent.count = 0;
        else if (dsp->state != DSP_DOWN)
            await_answer(dsp);
    }
}
