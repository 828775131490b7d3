#include "transfer.h"

#include "common/terminal/value.h"

#include <signal/fold.h>

#include <string.h>
#include <sys/param.h>

Status encoding_read(const char *text, int *encoding)
{
    static const char *const names[] = {"f32", "s16", "s24", "s32", NULL};
    static const int encodings[] = {SF_FORMAT_FLOAT, SF_FORMAT_PCM_16, SF_FORMAT_PCM_24,
                                    SF_FORMAT_PCM_32};
    int index = -1;
    Status status = value_choice("--format", text, names, &index);
    if (index >= 0)
        *encoding = encodings[index];
    return status;
}

static void warning_print(void *context, const char *text)
{
    (void)context;
    report_warning("%s", text);
}

const WarningListener warning_printer = {.hear = warning_print};

bool feed_is_done(const Feed *feed)
{
    return feed->reader->ended && feed->silence == 0;
}

static Status feed_span(Feed *feed, float *samples, size_t room)
{
    size_t channels = feed->reader->shape.channels;
    size_t length = 0;
    if (!reader_read(feed->reader, samples, room, &length))
        return report_problem(&feed->reader->problem);
    size_t zeros = (size_t)MIN(room - length, feed->silence);
    memset(samples + length * channels, 0, zeros * channels * sizeof *samples);
    feed->silence -= zeros;
    return report_call(DSPFIFOEndWrite(feed->fifo, (length + zeros) * channels * sizeof *samples));
}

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

/* It stops after a ring's worth, so that a slow file cannot keep the caller from its messages. */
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
    size_t skipped = (size_t)MIN(length, drain->skip);
    size_t kept = (size_t)MIN(length - skipped, drain->limit - drain->writer->position);
    drain->skip -= skipped;
    if (!writer_write(drain->writer, samples + skipped * channels, kept))
        return report_problem(&drain->writer->problem);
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
