#include "transfer.h"

#include <signal/fold.h>

#include <string.h>

static size_t length_cap(size_t length, uint64_t most)
{
    return length < most ? length : (size_t)most;
}

uint64_t length_at_rate(uint64_t length, uint32_t from, uint32_t to)
{
    return length / from * to + (length % from * to + from / 2) / from;
}

bool feed_is_done(const Feed *feed)
{
    return feed->reader->ended && feed->silence == 0;
}

static Status feed_span(Feed *feed, float *samples, size_t room)
{
    size_t channels = feed->reader->shape.channels;
    size_t length = 0;
    Status status = reader_read(feed->reader, samples, room, &length);
    if (status)
        return status;
    size_t zeros = length_cap(room - length, feed->silence);
    memset(samples + length * channels, 0, zeros * channels * sizeof *samples);
    feed->silence -= zeros;
    return report_call(DSPFIFOEndWrite(feed->fifo, (length + zeros) * channels * sizeof *samples));
}

/* It stops after a ring's worth, so that a slow file cannot keep the caller from its messages. */
void reader_warn_of_fold(const Reader *reader, const Layout *layout)
{
    const SoundShape *shape = &reader->shape;
    Fold fold;
    fold_design(&fold, &shape->layout, layout);
    for (uint32_t c = 0; c < shape->channels; c++) {
        Position position = shape->layout.positions[c];
        if (fold_keeps(&fold, c) || (position == POSITION_LFE && shape->layout_is_stated))
            continue;
        report_warning("%s: channel %u (%s%s) has no place in the layout %s, and is left out",
                       reader->name, c, shape->layout_is_stated ? "" : "taken to be ",
                       position_name(position), layout_print(layout).text);
    }
}

Status feed_fill(Feed *feed)
{
    size_t stride = feed->reader->shape.channels * sizeof(float);
    Status status = STATUS_DONE;
    for (size_t moved = 0; !status && !feed_is_done(feed) && moved < DSPFIFOGetSize(feed->fifo);) {
        void *span = NULL;
        size_t bytes = 0;
        status = report_call(DSPFIFOBeginWrite(feed->fifo, &span, &bytes));
        if (status || bytes < stride)
            break;
        status = feed_span(feed, span, bytes / stride);
        moved += bytes;
    }
    return status;
}

bool drain_is_done(const Drain *drain)
{
    return drain->writer->position >= drain->limit;
}

static Status drain_span(Drain *drain, const float *samples, size_t length)
{
    size_t channels = (size_t)drain->writer->info.channels;
    size_t skipped = length_cap(length, drain->skip);
    size_t kept = length_cap(length - skipped, drain->limit - drain->writer->position);
    drain->skip -= skipped;
    Status status = writer_write(drain->writer, samples + skipped * channels, kept);
    if (status)
        return status;
    return report_call(DSPFIFOEndRead(drain->fifo, length * channels * sizeof *samples));
}

/* It looks again after each span, since rtmd says nothing of what arrives while one is being
 * written. As in feed_fill, a ring's worth is the most. */
Status drain_empty(Drain *drain)
{
    size_t stride = (size_t)drain->writer->info.channels * sizeof(float);
    Status status = STATUS_DONE;
    for (size_t moved = 0; !status && moved < DSPFIFOGetSize(drain->fifo) &&
                           DSPFIFOGetReadCount(drain->fifo) >= stride;) {
        const void *span = NULL;
        size_t bytes = 0;
        status = report_call(DSPFIFOBeginRead(drain->fifo, &span, &bytes));
        if (status || bytes < stride)
            break;
        status = drain_span(drain, span, bytes / stride);
        moved += bytes;
    }
    return status;
}
