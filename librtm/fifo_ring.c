/* The FIFO calls that work on shared memory. None waits for a lock or allocates. */
#include "device.h"
#include "last_error.h"

#include <rtm/fifo.h>
#include <wire/fifo_layout.h>

#include <string.h>

enum {
    KNOWN_MODES = kdspFIFOEmpty | kdspFIFOLow | kdspFIFOUnderrun | kdspFIFOFull | kdspFIFOHigh |
                  kdspFIFOOverrun | kdspSetTaskInactiveOnEmpty | kdspSetTaskInactiveOnUnderrun |
                  kdspSetTaskInactiveOnFull | kdspSetTaskInactiveOnOverrun
};

/* The host's end of the ring, as it was when a call began. */
typedef struct Cursor {
    Connection *connection;
    FifoHeader *header;
    char *ring;
    size_t size;
    FifoEnd *end;
    uint64_t position;
    size_t available; /* room for a writer, data for a reader */
} Cursor;

static FifoHeader *header_of(const DSPFIFO *fifo)
{
    return ((const Handle *)fifo)->mapping.address;
}

static bool host_reads(const FifoHeader *header)
{
    return atomic_load(&header->reader_mask) >> FIFO_HOST_READER & 1;
}

static Cursor cursor_at(const DSPFIFO *fifo, FifoEnd *end)
{
    return (Cursor){.connection = &((const Handle *)fifo)->device->connection,
                    .header = header_of(fifo),
                    .ring = (char *)header_of(fifo) + FIFO_DATA_OFFSET,
                    .size = DSPFIFOGetSize(fifo),
                    .end = end,
                    .position = atomic_load(&end->position)};
}

static Cursor writer_cursor(const DSPFIFO *fifo)
{
    Cursor cursor = cursor_at(fifo, &header_of(fifo)->writer);
    cursor.available = cursor.size - fifo_depth(cursor.header, cursor.position, cursor.size);
    return cursor;
}

static Cursor reader_cursor(const DSPFIFO *fifo)
{
    Cursor cursor = cursor_at(fifo, &header_of(fifo)->readers[FIFO_HOST_READER]);
    uint64_t write = atomic_load(&cursor.header->writer.position);
    cursor.available = fifo_distance(cursor.position, write, cursor.size);
    return cursor;
}

static char *cursor_address(const Cursor *cursor)
{
    return cursor->ring + cursor->position % cursor->size;
}

/* How many of `bytes` can be moved before the ring wraps. */
static size_t cursor_span(const Cursor *cursor, size_t bytes)
{
    return fifo_span(cursor->position, bytes < cursor->available ? bytes : cursor->available,
                     cursor->size);
}

static void wake_sleeper(const Cursor *cursor)
{
    if (atomic_load(&cursor->header->sleeper) && atomic_exchange(&cursor->header->sleeper, 0))
        connection_wake_timeshare(cursor->connection);
}

static void cursor_advance(const Cursor *cursor, size_t bytes)
{
    if (bytes == 0)
        return;
    atomic_store(&cursor->end->position, cursor->position + bytes);
    wake_sleeper(cursor);
}

static DSPError cursor_commit(const Cursor *cursor, size_t bytes)
{
    size_t span = cursor_span(cursor, SIZE_MAX);
    if (bytes > span)
        return error_set(kdspBadArgument, "%zu bytes are more than the FIFO's span of %zu", bytes,
                         span);
    cursor_advance(cursor, bytes);
    return kdspNoError;
}

/* A caller that waits for the other end to move must learn when it never will. */
static DSPError cursor_check_stall(const Cursor *cursor)
{
    if (cursor->available > 0 || atomic_load(&cursor->header->finished))
        return kdspNoError;
    return connection_check_alive(cursor->connection);
}

static DSPError check_writer(const DSPFIFO *fifo)
{
    if (!fifo)
        return error_missing("fifo");
    if (atomic_load(&header_of(fifo)->dsp_writes))
        return error_set(kdspWrongState, "a section writes this FIFO, so the host cannot");
    return kdspNoError;
}

static DSPError check_writable(const DSPFIFO *fifo)
{
    DSPError error = check_writer(fifo);
    if (!error && DSPFIFOIsFinished(fifo))
        return error_set(kdspWrongState, "the FIFO is finished: DSPFIFOReset opens it again");
    return error;
}

static DSPError check_readable(const DSPFIFO *fifo)
{
    if (!fifo)
        return error_missing("fifo");
    if (!host_reads(header_of(fifo)))
        return error_set(kdspWrongState,
                         "only sections read this FIFO: DSPFIFOAddHostReader adds the host");
    return kdspNoError;
}

DSPError DSPFIFOWrite(DSPFIFO *fifo, const void *data, size_t bytes, size_t *done)
{
    if (done)
        *done = 0;
    DSPError error = !data && bytes ? error_missing("data") : check_writable(fifo);
    if (error || bytes == 0)
        return error;
    Cursor cursor = writer_cursor(fifo);
    size_t count = bytes < cursor.available ? bytes : cursor.available;
    size_t first = cursor_span(&cursor, count);
    memcpy(cursor_address(&cursor), data, first);
    memcpy(cursor.ring, (const char *)data + first, count - first);
    cursor_advance(&cursor, count);
    if (done)
        *done = count;
    return cursor_check_stall(&cursor);
}

DSPError DSPFIFORead(DSPFIFO *fifo, void *data, size_t bytes, size_t *done)
{
    if (done)
        *done = 0;
    DSPError error = !data && bytes ? error_missing("data") : check_readable(fifo);
    if (error || bytes == 0)
        return error;
    Cursor cursor = reader_cursor(fifo);
    size_t count = bytes < cursor.available ? bytes : cursor.available;
    size_t first = cursor_span(&cursor, count);
    memcpy(data, cursor_address(&cursor), first);
    memcpy((char *)data + first, cursor.ring, count - first);
    cursor_advance(&cursor, count);
    if (done)
        *done = count;
    return cursor_check_stall(&cursor);
}

DSPError DSPFIFOBeginWrite(DSPFIFO *fifo, void **data, size_t *bytes)
{
    if (!data || !bytes)
        return error_missing(data ? "bytes" : "data");
    *bytes = 0;
    DSPError error = check_writable(fifo);
    if (error)
        return error;
    Cursor cursor = writer_cursor(fifo);
    *data = cursor_address(&cursor);
    *bytes = cursor_span(&cursor, SIZE_MAX);
    return cursor_check_stall(&cursor);
}

DSPError DSPFIFOEndWrite(DSPFIFO *fifo, size_t bytes)
{
    DSPError error = check_writable(fifo);
    if (error)
        return error;
    Cursor cursor = writer_cursor(fifo);
    return cursor_commit(&cursor, bytes);
}

DSPError DSPFIFOBeginRead(DSPFIFO *fifo, const void **data, size_t *bytes)
{
    if (!data || !bytes)
        return error_missing(data ? "bytes" : "data");
    *bytes = 0;
    DSPError error = check_readable(fifo);
    if (error)
        return error;
    Cursor cursor = reader_cursor(fifo);
    *data = cursor_address(&cursor);
    *bytes = cursor_span(&cursor, SIZE_MAX);
    return cursor_check_stall(&cursor);
}

DSPError DSPFIFOEndRead(DSPFIFO *fifo, size_t bytes)
{
    DSPError error = check_readable(fifo);
    if (error)
        return error;
    Cursor cursor = reader_cursor(fifo);
    return cursor_commit(&cursor, bytes);
}

DSPError DSPFIFORewind(DSPFIFO *fifo, size_t bytes)
{
    bool reads = fifo && atomic_load(&header_of(fifo)->dsp_writes);
    DSPError error = reads ? check_readable(fifo) : check_writable(fifo);
    if (error)
        return error;
    Cursor cursor = reads ? reader_cursor(fifo) : writer_cursor(fifo);
    if (bytes > cursor.position || bytes > cursor.size - (reads ? cursor.available : 0))
        return error_set(kdspBadArgument, "the FIFO does not hold %zu bytes to go back over",
                         bytes);
    atomic_store(&cursor.end->position, cursor.position - bytes);
    return kdspNoError;
}

size_t DSPFIFOGetSize(const DSPFIFO *fifo)
{
    return fifo ? ((const Handle *)fifo)->mapping.bytes - FIFO_DATA_OFFSET : 0;
}

size_t DSPFIFOGetWriteCount(const DSPFIFO *fifo)
{
    return fifo ? writer_cursor(fifo).available : 0;
}

size_t DSPFIFOGetReadCount(const DSPFIFO *fifo)
{
    if (fifo && host_reads(header_of(fifo)))
        return reader_cursor(fifo).available;
    return DSPFIFOGetSize(fifo) - DSPFIFOGetWriteCount(fifo);
}

size_t DSPFIFOGetTimedCount(const DSPFIFO *fifo, int64_t *time_ns)
{
    int64_t before = fifo ? atomic_load(&header_of(fifo)->moved_ns) : 0;
    size_t count = DSPFIFOGetReadCount(fifo);
    if (time_ns)
        *time_ns = fifo && atomic_load(&header_of(fifo)->moved_ns) == before ? before : 0;
    return count;
}

DSPError DSPFIFOFinish(DSPFIFO *fifo)
{
    DSPError error = check_writer(fifo);
    if (error)
        return error;
    Cursor cursor = writer_cursor(fifo);
    atomic_store(&cursor.header->finished, 1);
    wake_sleeper(&cursor);
    return kdspNoError;
}

bool DSPFIFOIsFinished(const DSPFIFO *fifo)
{
    return fifo && atomic_load(&header_of(fifo)->finished);
}

uint64_t DSPProbeGetFirstFrame(const DSPFIFO *fifo)
{
    return fifo ? atomic_load(&header_of(fifo)->first_frame) : 0;
}

uint64_t DSPProbeGetDropCount(const DSPFIFO *fifo)
{
    return fifo ? atomic_load(&header_of(fifo)->dropped) : 0;
}

DSPError DSPFIFOSetMessageMode(DSPFIFO *fifo, uint32_t mode)
{
    if (!fifo)
        return error_missing("fifo");
    if (mode & ~(uint32_t)KNOWN_MODES)
        return error_set(kdspBadArgument, "%#x is not a set of DSPFIFOMode", mode);
    atomic_store(&header_of(fifo)->mode, mode);
    atomic_fetch_add(&header_of(fifo)->mode_serial, 1);
    return kdspNoError;
}

DSPError DSPFIFOSetMessageThreshold(DSPFIFO *fifo, size_t low, size_t high)
{
    if (!fifo)
        return error_missing("fifo");
    size_t size = DSPFIFOGetSize(fifo);
    if (low > size || high > size)
        return error_set(kdspBadArgument, "the threshold %zu is above the FIFO's size, %zu",
                         low > size ? low : high, size);
    atomic_store(&header_of(fifo)->low, low);
    atomic_store(&header_of(fifo)->high, high);
    atomic_fetch_add(&header_of(fifo)->mode_serial, 1);
    return kdspNoError;
}
