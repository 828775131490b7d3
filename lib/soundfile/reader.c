#include "reader.h"

#include "decoders.h"
#include "extent.h"
#include "sndfile_decoder.h"

#include <errno.h>
#include <fcntl.h>
#include <float.h>
#include <inttypes.h>
#include <limits.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/param.h>
#include <sys/stat.h>
#include <unistd.h>

/* ---- Pipes, where no decoder can seek ---- */

typedef struct Copy {
    int pipe;
    FileRange file; /* a temporary one, with all that has been read from the pipe */
    int error;
} Copy;

static int copy_create(void)
{
    char path[PATH_MAX];
    const char *folder = getenv("TMPDIR");
    snprintf(path, sizeof path, "%s/rtm-XXXXXX", folder && *folder ? folder : "/tmp");
    int descriptor = mkostemp(path, O_CLOEXEC);
    if (descriptor >= 0)
        unlink(path);
    return descriptor;
}

/* False if the pipe ended first, or something failed. */
static bool copy_until(Copy *copy, uint64_t size)
{
    char bytes[65536];
    while (copy->file.size < size && !copy->error) {
        ssize_t got = read(copy->pipe, bytes, MIN(size - copy->file.size, sizeof bytes));
        if (got == 0)
            return false;
        errno = got < 0 ? errno : ENOSPC; /* what a short write means */
        if (got < 0 || write(copy->file.file, bytes, (size_t)got) != got)
            copy->error = errno;
        copy->file.size += (uint64_t)got;
    }
    return !copy->error;
}

static bool copy_fetch(void *source, uint64_t at, unsigned char *header, size_t bytes)
{
    Copy *copy = source;
    return copy_until(copy, at + bytes) && range_read(&copy->file, at, header, bytes);
}

/* Copies up to the first sample of a WAV. False if the rest cannot be read as it comes. */
static bool copy_header(Copy *copy)
{
    if (!copy_until(copy, IFF_FIRST_CHUNK) || !range_has(&copy->file, 0, "RIFF") ||
        !range_has(&copy->file, 8, "WAVE"))
        return false;
    uint64_t riff_bytes = range_number(&copy->file, 4, 4);
    Chunk data = chunk_walk(copy_fetch, copy, CHUNKS_IFF, false, IFF_FIRST_CHUNK, "data");
    /* A file that lacks only the size of its data was written whole. Tags may follow its samples,
     * and only its end shows where. */
    return data.offset &&
           (data.bytes > 0 || riff_bytes <= data.offset || size_is_placeholder(riff_bytes));
}

/* ---- Opening ---- */

static bool reader_refuse(Reader *reader, const Rejection *rejection)
{
    if (rejection->kind == REJECTION_FINAL)
        return problem_set(&reader->problem, kdspBadArgument, "%s: %s", reader->name,
                           rejection->text);
    const char *lack = decoders_lack();
    return problem_set(&reader->problem, kdspBadArgument,
                       "%s: cannot read it as a sound file: %s%s%s", reader->name, rejection->text,
                       lack ? " AAC, ALAC, Ogg FLAC, a cut MP3 and more need FFmpeg, and " : "",
                       lack ? lack : "");
}

static bool reader_attach_file(Reader *reader)
{
    Rejection rejection;
    FileRange file = range_of_file(reader->descriptor);
    if (file.size == 0)
        return problem_set(&reader->problem, kdspBadArgument,
                           "%s: it is empty, without even a header", reader->name);
    reader->decoder = decoders_open_first(&file, &reader->piece, &rejection);
    return reader->decoder ? true : reader_refuse(reader, &rejection);
}

/* A plain WAV is read as it comes, and anything else is first copied whole. */
static bool reader_attach_pipe(Reader *reader)
{
    Copy copy = {.pipe = reader->descriptor, .file.file = copy_create()};
    copy.error = copy.file.file < 0 ? errno : 0;
    if (copy_header(&copy))
        reader->decoder = sndfile_decoder_open_pipe(&copy.file, copy.pipe);
    if (reader->decoder) {
        close(copy.file.file);
        return true;
    }
    copy_until(&copy, UINT64_MAX);
    close(copy.pipe);
    reader->descriptor = copy.file.file;
    if (copy.error)
        return problem_set(&reader->problem, kdspSystemError,
                           "%s: cannot copy it to a file in $TMPDIR: %s", reader->name,
                           strerror(copy.error));
    lseek(reader->descriptor, 0, SEEK_SET);
    return reader_attach_file(reader);
}

static bool reader_attach(Reader *reader)
{
    struct stat status;
    if (reader->descriptor < 0 || fstat(reader->descriptor, &status) != 0)
        return problem_set(&reader->problem, kdspBadArgument, "%s: cannot read it: %s",
                           reader->name, strerror(errno));
    if (S_ISREG(status.st_mode))
        return reader_attach_file(reader);
    if (S_ISFIFO(status.st_mode) || S_ISSOCK(status.st_mode))
        return reader_attach_pipe(reader);
    return problem_set(&reader->problem, kdspBadArgument,
                       "%s: it is a %s, and not a sound file or a pipe", reader->name,
                       S_ISDIR(status.st_mode) ? "folder" : "terminal or device");
}

bool reader_open(Reader *reader, const char *path, WarningListener listener)
{
    bool is_stdin = strcmp(path, "-") == 0;
    *reader = (Reader){.name = is_stdin ? "stdin" : path, .listener = listener};
    reader->descriptor = is_stdin ? fcntl(STDIN_FILENO, F_DUPFD_CLOEXEC, 0)
                                  : open(path, O_RDONLY | O_NOCTTY | O_CLOEXEC);
    if (!reader_attach(reader))
        return false;
    reader->shape = reader->first = reader->decoder->shape;
    if (reader->piece.rest.size > 0)
        reader->shape.length = LENGTH_UNKNOWN;
    return true;
}

/* ---- Pieces ---- */

static double reader_seconds(const Reader *reader)
{
    return (double)reader->position / reader->shape.rate;
}

static void piece_close(Reader *reader)
{
    const Losses *losses = &reader->decoder->losses;
    if (losses->is_damaged || reader->piece.is_cut)
        losses_note_damage(&reader->losses, reader->piece.is_cut ? "" : losses->cause);
    reader->junk += reader->piece.junk;
    reader->losses.surplus += losses->surplus;
    reader->losses.other_streams = MAX(reader->losses.other_streams, losses->other_streams);
    reader->losses.error = losses->error;
    reader->decoder->close(reader->decoder);
    reader->decoder = NULL;
}

static void piece_advance(Reader *reader)
{
    bool has_given_up = reader->decoder->losses.has_given_up;
    piece_close(reader);
    if (has_given_up && !reader->losses.error)
        reader->decoder = decoders_resume(&reader->piece, reader->position);
    while (!reader->decoder && !reader->losses.error && reader->piece.rest.size > 0) {
        Rejection rejection;
        reader->piece = piece_first(&reader->piece.rest, reader->piece.framing);
        reader->decoder = decoders_open(&reader->piece, &rejection);
        if (!reader->decoder)
            warning_give(reader->listener,
                         "%s: at %.1f s, a part of %" PRIu64 " bytes is left out: %s", reader->name,
                         reader_seconds(reader), reader->piece.range.size, rejection.text);
    }
}

/* ---- Reading ---- */

/* Replaces NaN and infinity with silence, and counts them. */
static size_t samples_make_finite(float *samples, size_t count)
{
    unsigned bad = 0;
    for (size_t i = 0; i < count; i++)
        bad += !(fabsf(samples[i]) <= FLT_MAX);
    for (size_t i = 0; bad && i < count; i++)
        if (!isfinite(samples[i]))
            samples[i] = 0;
    return bad;
}

static bool conversion_start(Reader *reader)
{
    const SoundShape *from = &reader->decoder->shape;
    const SoundShape *to = &reader->first;
    reader->conversion = conversion_new(from, to);
    if (!reader->conversion)
        return problem_set(&reader->problem, kdspBadArgument,
                           "%s: at %.1f s it changes from %u Hz to %u Hz, and cannot be converted",
                           reader->name, reader_seconds(reader), to->rate, from->rate);
    if (!reader->has_converted)
        warning_give(reader->listener,
                     "%s: at %.1f s it changes to %s at %u Hz; all is converted to %s at %u Hz, "
                     "as it starts",
                     reader->name, reader_seconds(reader), layout_print(&from->layout).text,
                     from->rate, layout_print(&to->layout).text, to->rate);
    reader->has_converted = true;
    return true;
}

static void conversion_refill(Reader *reader)
{
    Conversion *conversion = reader->conversion;
    if (reader->decoder && conversion_suits(conversion, &reader->decoder->shape)) {
        float *room = conversion_room(conversion);
        size_t channels = reader->decoder->shape.channels;
        size_t got = decoders_read(reader->decoder, room, CONVERSION_BLOCK);
        reader->not_finite += samples_make_finite(room, got * channels);
        if (got > 0)
            conversion_put(conversion, got);
        else
            piece_advance(reader);
    } else if (!conversion_flush(conversion)) {
        conversion_free(conversion);
        reader->conversion = NULL;
    }
}

/* Gives some samples, or else does something that brings them nearer. */
static bool reader_step(Reader *reader, float *samples, size_t length, size_t *got)
{
    if (reader->conversion) {
        *got = conversion_take(reader->conversion, samples, length);
        if (*got == 0)
            conversion_refill(reader);
        return true;
    }
    if (conversion_is_needed(&reader->decoder->shape, &reader->first))
        return conversion_start(reader);
    *got = decoders_read(reader->decoder, samples, length);
    if (*got == 0)
        piece_advance(reader);
    return true;
}

static void damage_warn(const Reader *reader)
{
    const char *cause = reader->losses.cause;
    const char *lack = decoders_lack();
    warning_give(reader->listener,
                 "%s is truncated or damaged%s%s%s; only %" PRIu64 " samples could be read%s%s",
                 reader->name, *cause ? " (" : "", cause, *cause ? ")" : "", reader->position,
                 lack ? ". FFmpeg may read more, but " : "", lack ? lack : "");
}

static bool reader_end(Reader *reader)
{
    const Losses *losses = &reader->losses;
    const char *name = reader->name;
    reader->ended = true;
    if (losses->error)
        return problem_set(&reader->problem, kdspSystemError, "%s: cannot read it: %s", name,
                           strerror(losses->error));
    if (losses->is_damaged)
        damage_warn(reader);
    if (reader->junk)
        warning_give(reader->listener,
                     "%s: %" PRIu64 " bytes are not whole frames of sound, and are left out", name,
                     reader->junk);
    if (losses->surplus)
        warning_give(reader->listener,
                     "%s: the last %" PRIu64
                     " bytes lie past the end that its header gives, and are left out",
                     name, losses->surplus);
    if (losses->other_streams)
        warning_give(reader->listener,
                     "%s has %u streams of sound, and all but its main one are left out", name,
                     losses->other_streams + 1);
    if (reader->not_finite)
        warning_give(reader->listener,
                     "%s: %" PRIu64 " samples are NaN or infinite, and were taken as silence", name,
                     reader->not_finite);
    return true;
}

bool reader_read(Reader *reader, float *samples, size_t length, size_t *got)
{
    size_t channels = reader->shape.channels;
    bool ok = true;
    for (*got = 0; ok && !reader->ended && *got < length;) {
        size_t more = 0;
        if (reader->decoder || reader->conversion)
            ok = reader_step(reader, samples + *got * channels, length - *got, &more);
        else
            ok = reader_end(reader);
        reader->not_finite += samples_make_finite(samples + *got * channels, more * channels);
        reader->position += more;
        *got += more;
    }
    return ok;
}

void reader_close(Reader *reader)
{
    if (reader->decoder)
        reader->decoder->close(reader->decoder);
    conversion_free(reader->conversion);
    if (reader->name && reader->descriptor >= 0)
        close(reader->descriptor);
    *reader = (Reader){0};
}
