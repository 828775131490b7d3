#include "fifo.h"

#include "events.h"
#include "guard.h"

#include <rtm/fifo.h>

#include <string.h>

static bool writes(const Cursor *cursor)
{
    return cursor->end->reader == END_WRITER;
}

static FifoEnd *shared_end(const Cursor *cursor)
{
    FifoHeader *header = cursor->header;
    return writes(cursor) ? &header->writer : &header->readers[cursor->end->reader];
}

static void open_cursor(Cursor *cursor, const End *end, FifoHeader *header)
{
    *cursor = (Cursor){.header = header, .end = end};
    cursor->passed = end->linked && atomic_load(&header->passed);
    cursor->position = atomic_load(&shared_end(cursor)->position);
    if (writes(cursor)) {
        size_t depth = fifo_depth(header, cursor->position, end->size);
        cursor->peer = cursor->position - depth;
        cursor->available = end->size - depth;
    } else {
        /* In this order, so that a finished FIFO's position is its last. */
        cursor->finished = atomic_load(&header->finished);
        cursor->peer = atomic_load(&header->writer.position);
        cursor->available = fifo_distance(cursor->position, cursor->peer, end->size);
    }
    cursor->at_first = cursor->available;
}

void fifo_open(Engine *engine, const TaskProgram *task, Cursor *cursors)
{
    const End *ends = program_ends(task);
    for (uint32_t i = 0; i < task->end_count; i++)
        open_cursor(&cursors[i], &ends[i], (FifoHeader *)engine->tables->blocks[ends[i].block]);
}

/* Only the very end of a stream may be less than a granule. */
static size_t usable(const Cursor *cursor)
{
    if (cursor->passed || cursor->passing)
        return 0;
    if (cursor->finished && !cursor->end->linked)
        return cursor->available;
    return cursor->available - cursor->available % cursor->end->granule;
}

size_t fifo_count(const Cursor *port)
{
    size_t count = usable(port);
    while (port->end->linked)
        count += usable(++port);
    return count;
}

static void move_span(Cursor *cursor, const Planar *planar, size_t offset, size_t bytes)
{
    char *ring = (char *)cursor->header + FIFO_DATA_OFFSET;
    while (bytes > 0) {
        size_t span = fifo_span(cursor->position, bytes, cursor->end->size);
        char *at = ring + cursor->position % cursor->end->size;
        if (writes(cursor))
            samples_interleave(at, planar, offset, span);
        else
            samples_deinterleave(planar, offset, at, span);
        cursor->position += span;
        cursor->available -= span;
        offset += span;
        bytes -= span;
    }
}

static size_t planar_bytes(const Planar *planar)
{
    return planar->channels * planar->length * planar->element;
}

/* A task's later modules can read what its earlier ones wrote, before anyone else can. */
static void show_inside(const Engine *engine, const Cursor *writer)
{
    for (uint32_t i = 0; i < engine->run.task->end_count; i++) {
        Cursor *reader = &engine->run.cursors[i];
        if (reader->header == writer->header && !writes(reader))
            reader->available =
                fifo_distance(reader->position, writer->position, writer->end->size);
    }
}

static size_t move(Engine *engine, Cursor *cursor, const Planar *planar)
{
    size_t wanted = planar_bytes(planar);
    wanted -= wanted % cursor->end->granule;
    size_t done = 0;
    for (;; cursor++) {
        size_t part = usable(cursor) < wanted - done ? usable(cursor) : wanted - done;
        move_span(cursor, planar, done, part);
        done += part;
        if (cursor->end->inside && writes(cursor))
            show_inside(engine, cursor);
        cursor->used = !cursor->passed;
        if (!cursor->end->linked || usable(cursor) > 0)
            break;
        cursor->passing = !cursor->passed;
    }
    cursor->fell_short |= done < wanted;
    METER_ADD(engine->run.meter->traffic[TRAFFIC_FIFO], done);
    return done;
}

size_t fifo_read(Engine *engine, Cursor *port, const Planar *to)
{
    size_t bytes = planar_bytes(to);
    if (fifo_count(port) < bytes || bytes % port->end->granule != 0)
        for (size_t channel = 0; channel < to->channels; channel++)
            memset(to->base + channel * to->stride, 0, to->length * to->element);
    return move(engine, port, to);
}

size_t fifo_write(Engine *engine, Cursor *port, const Planar *from)
{
    if (port->end->floats && !samples_finite(from))
        guard_abandon(engine, kdspStopNotFinite);
    return move(engine, port, from);
}

static const Cursor *last_of(const Cursor *port)
{
    while (port->end->linked)
        port++;
    return port;
}

static bool feeds_itself(const Cursor *port)
{
    return port->end->inside && !writes(port);
}

/* Whether the skip counts, as they stand, let that module run. */
static bool will_run(const Engine *engine, const TaskProgram *task, uint32_t index)
{
    const Step *steps = program_steps(task);
    uint64_t next = 0;
    for (; next < index; next++)
        if (steps[next].instance != NO_INSTANCE)
            next += (uint32_t)engine->tables->runners[steps[next].instance]->skip_count;
    return next == index;
}

bool fifo_ready(const Engine *engine, const TaskProgram *task, const Cursor *cursors)
{
    for (const Cursor *port = cursors; port < cursors + task->end_count; port = last_of(port) + 1)
        if (fifo_count(port) < port->end->wanted && !last_of(port)->finished &&
            !feeds_itself(port) && will_run(engine, task, port->end->step))
            return false;
    return true;
}

/* A FIFO inside the task is emptied too, unless runs have stopped making it any shorter. */
static bool is_exhausted(const TaskProgram *task, const Cursor *cursors, bool has_run)
{
    bool has_input = false;
    bool holds_more = false;
    bool shrinks = !has_run;
    for (const Cursor *port = cursors; port < cursors + task->end_count; port = last_of(port) + 1) {
        if (writes(port))
            continue;
        if (port->finishing)
            return false;
        if (!feeds_itself(port) && (!last_of(port)->finished || fifo_count(port) > 0))
            return false;
        has_input |= !feeds_itself(port);
        holds_more |= fifo_count(port) > 0;
        shrinks |= last_of(port)->available < last_of(port)->at_first;
    }
    return has_input && !(holds_more && shrinks);
}

bool fifo_linger(const Engine *engine, Cursor *port)
{
    port->finishing = is_exhausted(engine->run.task, engine->run.cursors, true);
    return port->finishing;
}

bool fifo_exhausted(const TaskProgram *task, const Cursor *cursors)
{
    return is_exhausted(task, cursors, false);
}

static uint32_t conditions(const Cursor *cursor)
{
    uint32_t found = 0;
    bool spent = usable(cursor) == 0;
    if (writes(cursor)) {
        size_t depth = cursor->end->size - cursor->available;
        found |= spent ? kdspFIFOFull : 0;
        found |= depth >= METER_GET(cursor->header->high) ? kdspFIFOHigh : 0;
        found |= cursor->fell_short ? kdspFIFOOverrun : 0;
    } else {
        found |= spent ? kdspFIFOEmpty : 0;
        found |= cursor->available <= METER_GET(cursor->header->low) ? kdspFIFOLow : 0;
        found |= cursor->fell_short && !cursor->finished ? kdspFIFOUnderrun : 0;
    }
    return found;
}

/* What finds no room among the events stays news, and is tried again after the next run. */
static void report(Engine *engine, const Cursor *cursor, uint32_t wanted, uint32_t serial)
{
    FifoEnd *end = shared_end(cursor);
    bool same =
        METER_GET(end->reported_at) == cursor->peer && METER_GET(end->reported_serial) == serial;
    uint32_t old = same ? METER_GET(end->reported) : 0;
    Event event = {.kind = EVENT_FIFO, .handle = cursor->end->fifo, .detail = wanted & ~old};
    if (event.detail == 0 || !events_add(engine, event, NULL))
        return;
    METER_SET(end->reported_at, cursor->peer);
    METER_SET(end->reported_serial, serial);
    METER_SET(end->reported, old | wanted);
}

static DSPStopReason review(Engine *engine, const Cursor *cursor)
{
    uint32_t serial = atomic_load(&cursor->header->mode_serial);
    uint32_t mode = METER_GET(cursor->header->mode);
    uint32_t found = mode ? conditions(cursor) : 0;
    if (found & mode)
        report(engine, cursor, found & mode, serial);
    uint32_t stops = found << 8 & mode;
    if (stops & kdspSetTaskInactiveOnUnderrun)
        return kdspStopFIFOUnderrun;
    if (stops & kdspSetTaskInactiveOnOverrun)
        return kdspStopFIFOOverrun;
    if (stops & kdspSetTaskInactiveOnEmpty)
        return kdspStopFIFOEmpty;
    return stops & kdspSetTaskInactiveOnFull ? kdspStopFIFOFull : kdspNotStopped;
}

static void publish(Engine *engine, Cursor *cursor)
{
    FifoHeader *header = cursor->header;
    METER_SET(header->moved_ns, 0);
    atomic_store(&shared_end(cursor)->position, cursor->position);
    atomic_store_explicit(&header->moved_ns, engine->now_ns, memory_order_release);
    if (cursor->passing)
        atomic_store(&header->passed, 1);
    if (cursor->finishing)
        atomic_store(&header->finished, 1);
    if (atomic_load(&header->sleeper) && atomic_exchange(&header->sleeper, 0))
        engine->timeshare_waits = true;
    cursor->deferred = false;
}

/* If the DSP dies before a frame is delivered, all that went into it must be read again. So moves
 * wait for the end of the frame, unless the task's work is to feed another, which must see it now.
 */
static bool defers(const Engine *engine, const TaskProgram *task, const Cursor *cursors)
{
    bool feeds = false;
    for (uint32_t i = 0; i < task->end_count; i++)
        feeds |= cursors[i].end->feeds && !cursors[i].end->inside;
    return engine->list == LIST_REALTIME && (!feeds || task->backup.count > 0);
}

DSPStopReason fifo_complete(Engine *engine, const TaskProgram *task, Cursor *cursors)
{
    bool exhausted = is_exhausted(task, cursors, true);
    bool deferring = defers(engine, task, cursors);
    DSPStopReason stop = exhausted ? kdspStopFinished : kdspNotStopped;
    for (Cursor *cursor = cursors; cursor < cursors + task->end_count; cursor++) {
        if (cursor->passing) {
            Event event = {.kind = EVENT_FIFO_PASSED, .handle = cursor->end->fifo};
            cursor->passing = events_add(engine, event, NULL);
        } else if (cursor->used) {
            DSPStopReason reason = review(engine, cursor);
            stop = stop ? stop : reason;
        }
        cursor->finishing = exhausted && writes(cursor) && !cursor->passed;
        cursor->deferred = cursor->used || cursor->finishing;
        if (cursor->deferred && (!deferring || (cursor->end->feeds && !cursor->end->inside)))
            publish(engine, cursor);
    }
    return stop;
}

void fifo_publish_deferred(Engine *engine)
{
    Cursor *cursors = engine->loaded.cursors;
    for (uint32_t i = 0; i < engine->loaded.program->end_count; i++)
        if (cursors[i].deferred)
            publish(engine, &cursors[i]);
}
