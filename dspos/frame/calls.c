#include "calls.h"

#include "demand.h"
#include "events.h"
#include "fifo.h"

#include <string.h>

enum {
    MAX_MESSAGES_IN_A_RUN = 16
};

/* NULL unless it is a FIFO section that has a FIFO. */
static Cursor *port_of(const Engine *engine, unsigned section)
{
    Range entries = engine->run.step->entries;
    if (section >= entries.count)
        return NULL;
    uint32_t end = program_entries(engine->run.task)[entries.first + section].end;
    return end == NO_END ? NULL : &engine->run.cursors[end];
}

static Planar as_planar(const void *data, size_t bytes)
{
    return (Planar){(char *)data, 1, bytes, bytes, 1};
}

static size_t count_fifo(DSPFrame *frame, unsigned section)
{
    const Cursor *port = port_of(engine_of(frame), section);
    return port ? fifo_count(port) : 0;
}

static size_t read_fifo(DSPFrame *frame, unsigned section, void *data, size_t bytes)
{
    Cursor *port = port_of(engine_of(frame), section);
    Planar to = as_planar(data, bytes);
    if (port && port->end->reader != END_WRITER)
        return fifo_read(engine_of(frame), port, &to);
    memset(data, 0, bytes);
    return 0;
}

static size_t write_fifo(DSPFrame *frame, unsigned section, const void *data, size_t bytes)
{
    Cursor *port = port_of(engine_of(frame), section);
    Planar from = as_planar(data, bytes);
    return port && port->end->reader == END_WRITER ? fifo_write(engine_of(frame), port, &from) : 0;
}

static bool linger_on_fifo(DSPFrame *frame, unsigned section)
{
    Cursor *port = port_of(engine_of(frame), section);
    return port && port->end->reader != END_WRITER && fifo_linger(engine_of(frame), port);
}

static ModuleMeter *meter_of(const Engine *engine)
{
    return &engine->shared->modules[engine->run.step->instance];
}

static void set_skip_count(DSPFrame *frame, int count)
{
    Engine *engine = engine_of(frame);
    engine->run.runner->skip_count = count < 0 ? -1 : count;
    METER_SET(meter_of(engine)->skip_count, engine->run.runner->skip_count);
}

static void set_task_inactive(DSPFrame *frame)
{
    Run *run = &engine_of(frame)->run;
    run->stop = kdspStopModule;
    run->stopped_by = run->step->module;
}

static void set_use_actual(DSPFrame *frame)
{
    engine_of(frame)->run.marked = true;
}

static uint64_t expected_ns(DSPFrame *frame)
{
    return METER_GET(meter_of(engine_of(frame))->expected_ns);
}

static uint64_t elapsed_ns(DSPFrame *frame)
{
    return (uint64_t)(monotonic_now() - engine_of(frame)->run.step_started_ns);
}

static bool send_message(DSPFrame *frame, const void *data, size_t bytes)
{
    Engine *engine = engine_of(frame);
    if (bytes > kdspMaxMessageSize || engine->run.messages == MAX_MESSAGES_IN_A_RUN)
        return false;
    engine->run.messages++;
    Event event = {
        .kind = EVENT_MESSAGE, .handle = engine->run.step->module, .detail = (uint32_t)bytes};
    return events_add(engine, event, data);
}

static const void *receive_message(DSPFrame *frame, size_t *bytes)
{
    Runner *runner = engine_of(frame)->run.runner;
    if (runner->mail_count == 0)
        return NULL;
    const Mail *mail = &runner->mailbox[runner->mail_first];
    runner->mail_first = (runner->mail_first + 1) % runner->mailbox_size;
    runner->mail_count--;
    if (bytes)
        *bytes = mail->bytes;
    return mail->data;
}

static void keep_design(DSPFrame *frame, const void *design)
{
    KeptDesigns *kept = &engine_of(frame)->run.kept;
    for (unsigned i = 0; i < kept->count; i++)
        if (kept->designs[i] == design)
            return;
    if (design && kept->count < MAX_KEPT_DESIGNS)
        kept->designs[kept->count++] = design;
}

const DSPFrameCalls frame_calls = {
    .size = sizeof frame_calls,
    .push = demand_push,
    .pop = demand_pop,
    .fifo_count = count_fifo,
    .fifo_read = read_fifo,
    .fifo_write = write_fifo,
    .fifo_linger = linger_on_fifo,
    .set_skip_count = set_skip_count,
    .set_task_inactive = set_task_inactive,
    .set_use_actual = set_use_actual,
    .expected_ns = expected_ns,
    .elapsed_ns = elapsed_ns,
    .send = send_message,
    .receive = receive_message,
    .keep_design = keep_design,
};
