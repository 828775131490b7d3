#include "writer.h"

#include "wav_stream.h"

#include <errno.h>
#include <inttypes.h>
#include <string.h>
#include <unistd.h>

enum {
    BLOCK_SAMPLES = 32768,
};

/* libsndfile writes through these, because on its own it overlooks some failed writes. */

static sf_count_t io_write(const void *data, sf_count_t bytes, void *context)
{
    Writer *writer = context;
    sf_count_t done = 0;
    while (done < bytes && !writer->error) {
        const char *rest = (const char *)data + done;
        size_t count = (size_t)(bytes - done);
        ssize_t wrote = writer->draft.seekable
                            ? pwrite(writer->draft.descriptor, rest, count, writer->offset + done)
                            : write(writer->draft.descriptor, rest, count);
        if (wrote >= 0)
            done += wrote;
        else if (errno != EINTR)
            writer->error = errno;
    }
    writer->offset += done;
    if (writer->offset > writer->size)
        writer->size = writer->offset;
    return done;
}

static sf_count_t io_seek(sf_count_t offset, int whence, void *context)
{
    Writer *writer = context;
    if (whence != SEEK_SET)
        offset += whence == SEEK_CUR ? writer->offset : writer->size;
    writer->offset = offset;
    return offset;
}

static sf_count_t io_tell(void *context)
{
    return ((const Writer *)context)->offset;
}

static sf_count_t io_size(void *context)
{
    return ((const Writer *)context)->size;
}

static int writer_container(const Writer *writer)
{
    return writer->info.format & SF_FORMAT_TYPEMASK;
}

static Status writer_fail(const Writer *writer)
{
    return report_error(STATUS_FAILED, "%s: cannot write it: %s", writer->name,
                        writer->error ? strerror(writer->error) : sf_strerror(writer->file));
}

/* A pipe always carries WAV: our own header, and then raw samples. */
static void stream_begin(Writer *writer, uint64_t length)
{
    unsigned char header[WAV_HEADER_SIZE];
    wav_stream_make_header(&writer->info, length, header);
    io_write(header, sizeof header, writer);
    writer->offset = writer->size = 0;
    writer->info.format =
        SF_FORMAT_RAW | SF_ENDIAN_LITTLE | (writer->info.format & SF_FORMAT_SUBMASK);
}

static Status writer_attach(Writer *writer, const SoundShape *shape)
{
    SF_VIRTUAL_IO io = {
        .get_filelen = io_size, .seek = io_seek, .write = io_write, .tell = io_tell};
    if (!writer->draft.seekable)
        stream_begin(writer, shape->length);
    writer->file = sf_open_virtual(&io, SFM_WRITE, &writer->info, writer);
    if (!writer->file || writer->error)
        return writer_fail(writer);
    /* A PEAK chunk holds the time, so two renders would differ. RF64 starts with none, and there
     * this command would add one. */
    if (writer_container(writer) == SF_FORMAT_RF64)
        sf_command(writer->file, SFC_RF64_AUTO_DOWNGRADE, NULL, shape->length == LENGTH_UNKNOWN);
    else
        sf_command(writer->file, SFC_SET_ADD_PEAK_CHUNK, NULL, SF_FALSE);
    return STATUS_DONE;
}

Status writer_open(Writer *writer, const char *path, const SoundShape *shape)
{
    *writer = (Writer){.name = strcmp(path, "-") == 0 ? "stdout" : path};
    writer->error = draft_open(&writer->draft, path);
    if (writer->error)
        return writer_fail(writer);
    if (isatty(writer->draft.descriptor))
        return report_error(STATUS_BAD_INPUT,
                            "%s is a terminal; send the sound to a file or a pipe", writer->name);
    Status status = container_choose(writer->draft.seekable ? path : "-", shape, &writer->info);
    return status ? status : writer_attach(writer, shape);
}

static sf_count_t block_write(Writer *writer, const float *samples, size_t count, unsigned bits)
{
    if (bits <= 16) {
        short shorts[BLOCK_SAMPLES];
        writer->clipped += samples_to_shorts(samples, count, bits, shorts);
        return sf_write_short(writer->file, shorts, (sf_count_t)count);
    }
    int ints[BLOCK_SAMPLES];
    writer->clipped += samples_to_ints(samples, count, bits, ints);
    return sf_write_int(writer->file, ints, (sf_count_t)count);
}

Status writer_write(Writer *writer, const float *samples, size_t length)
{
    unsigned bits = encoding_bits(writer->info.format & SF_FORMAT_SUBMASK);
    size_t channels = (size_t)writer->info.channels;
    size_t block = BLOCK_SAMPLES / channels * channels;
    for (size_t left = length * channels; left > 0;) {
        size_t count = left < block ? left : block;
        sf_count_t wrote = bits ? block_write(writer, samples, count, bits)
                                : sf_write_float(writer->file, samples, (sf_count_t)count);
        /* AIFF has 32-bit sizes, and no larger form to turn to. */
        if (writer_container(writer) == SF_FORMAT_AIFF && writer->size > UINT32_MAX)
            writer->error = EFBIG;
        if (writer->error || wrote != (sf_count_t)count)
            return writer_fail(writer);
        samples += count;
        left -= count;
    }
    writer->position += length;
    return STATUS_DONE;
}

/* With no samples, libsndfile writes no MP3 at all, and an Opus file that it cannot read. */
static bool writer_needs_a_sample(const Writer *writer)
{
#ifdef HAVE_SNDFILE_MPEG
    if (writer_container(writer) == SF_FORMAT_MPEG)
        return true;
#endif
    return (writer->info.format & SF_FORMAT_SUBMASK) == SF_FORMAT_OPUS;
}

Status writer_finish(Writer *writer, bool durable)
{
    if (writer->position == 0 && writer_needs_a_sample(writer))
        return report_error(STATUS_BAD_INPUT,
                            "%s: there are no samples, and an empty file of this kind could not be "
                            "read; write a .wav, .flac or .ogg file",
                            writer->name);
    /* FLAC writes its header with the first sample, so an empty file would have none. */
    if (writer->position == 0 && writer_container(writer) == SF_FORMAT_FLAC)
        sf_command(writer->file, SFC_UPDATE_HEADER_NOW, NULL, 0);
    int failure = sf_close(writer->file);
    writer->file = NULL;
    if (!writer->error)
        writer->error = failure ? EIO : draft_commit(&writer->draft, durable);
    if (writer->error)
        return writer_fail(writer);
    if (writer->clipped)
        report_warning("%s: %" PRIu64 " samples clipped; lower the gain, or use --format f32",
                       writer->name, writer->clipped);
    return STATUS_DONE;
}

void writer_close(Writer *writer)
{
    if (writer->file)
        sf_close(writer->file);
    if (writer->name)
        draft_close(&writer->draft);
    *writer = (Writer){0};
}
