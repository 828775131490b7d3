/* Moving samples between sound files and FIFOs, with no copy on the way. */
#pragma once

#include "common/terminal/report.h"

#include <soundfile/reader.h>
#include <soundfile/writer.h>

#define ENCODING_NAMES "f32|s16|s24|s32"

/* Reads the value of --format. With NULL, `encoding` is left as it is. */
Status encoding_read(const char *text, int *encoding);

/* For a reader or a writer: it prints their warnings. */
extern const WarningListener warning_printer;

/* Warns of each channel that a fold to `layout` leaves out, but for an LFE that the file calls so.
 */
void reader_warn_of_fold(const Reader *reader, const Layout *layout);

typedef struct Feed {
    Reader *reader;
    DSPFIFO *fifo;
    uint64_t silence; /* samples that are yet to follow the file's last */
} Feed;

/* Fills the FIFO, unless the file and the silence end first. */
Status feed_fill(Feed *feed);
bool feed_is_done(const Feed *feed);

typedef struct Drain {
    Writer *writer;
    DSPFIFO *fifo;
    uint64_t skip;  /* samples that are yet to be dropped from the start */
    uint64_t limit; /* on the file's length, or LENGTH_UNKNOWN; the rest is dropped */
} Drain;

/* Empties the FIFO. */
Status drain_empty(Drain *drain);
bool drain_is_done(const Drain *drain);
