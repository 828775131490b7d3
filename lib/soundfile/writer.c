#include "writer.h"

#include "caf_layout.h"

#include <signal/sample_format.h>

#include <errno.h>
#include <inttypes.h>
#include <math.h>
#include <string.h>
#include <sys/param.h>
#include <unistd.h>

enum {
    BLOCK_SAMPLES = 32768,
};

/* libsndfile writes no FLAC tag that it does not know. So it is given a comment of the same length,
 * which is written over at the end. */
#define FLAC_TAG_FORMAT FLAC_MASK_TAG "=0x%08" PRIX32
#define FLAC_STAND_IN "the mask of the channels comes here."
#define FLAC_STAND_IN_TAG "comment=" FLAC_STAND_IN
_Static_assert(sizeof FLAC_STAND_IN_TAG == sizeof FLAC_MASK_TAG "=0x00000000", "same length");

#ifdef RTM_SANITIZED
#include <sanitizer/lsan_interface.h>

/* libvorbis leaks a table when it sets up for 5.1, and libsndfile one of libvorbis's when it fails
 * on a damaged header. */
__attribute__((visibility("default"))) const char *__lsan_default_suppressions(void)
{
    return "leak:vorbis_encode_setup_init\nleak:vorbis_info_init\n";
}

__attribute__((visibility("default"))) const char *__lsan_default_options(void)
{
    return "print_suppressions=0";
}
#endif

static void bytes_write(Writer *writer, sf_count_t at, const void *data, size_t bytes)
{
    if (!writer->error)
        writer->error = temporary_file_write(&writer->temporary, (uint64_t)at, data, bytes);
}

static int writer_container(const Writer *writer)
{
    return writer->info.format & SF_FORMAT_TYPEMASK;
}

static int writer_encoding(const Writer *writer)
{
    return writer->info.format & SF_FORMAT_SUBMASK;
}

static const Layout *writer_layout(const Writer *writer)
{
    return &writer->arrangement.reorder.layout;
}

static bool writer_is_padded(const Writer *writer)
{
    return writer->width > (size_t)writer->info.channels;
}

/* ---- Opus with channels that have no positions ---- */

/* libsndfile writes that only for more than 8 channels, and takes fewer for surround sound, whose
 * LFE the encoder low-passes. So it is given silent channels as well, and the first page then
 * leaves their streams unused, as RFC 7845 allows. */
enum {
    CHECKSUM_AT = 22,
    PACKET_SIZE_AT = 27,
    PACKET_AT = 28,
    CHANNELS_AT = PACKET_AT + 9,
    OGG_POLYNOMIAL = 0x04C11DB7,
};

static uint32_t ogg_checksum(const unsigned char *page, size_t bytes)
{
    uint32_t sum = 0;
    for (size_t i = 0; i < bytes; i++) {
        sum ^= (uint32_t)page[i] << 24;
        for (int bit = 0; bit < 8; bit++)
            sum = sum << 1 ^ (sum >> 31 ? (uint32_t)OGG_POLYNOMIAL : 0);
    }
    return sum;
}

/* The page comes in pieces. */
static void opus_page_add(Writer *writer, const void *data, size_t bytes)
{
    unsigned char *page = writer->opus_page;
    size_t held = (size_t)writer->offset;
    if (held + bytes > sizeof writer->opus_page) {
        writer->error = ENOTSUP;
        return;
    }
    memcpy(page + held, data, bytes);
    if (held + bytes < sizeof writer->opus_page)
        return;
    size_t kept = sizeof writer->opus_page - OPUS_NUMBERED_CHANNELS + (size_t)writer->info.channels;
    page[PACKET_SIZE_AT] = (unsigned char)(kept - PACKET_AT);
    page[CHANNELS_AT] = (unsigned char)writer->info.channels;
    number_put(page + CHECKSUM_AT, 0, 4, false);
    number_put(page + CHECKSUM_AT, ogg_checksum(page, kept), 4, false);
    bytes_write(writer, 0, page, kept);
    writer->shift = (sf_count_t)kept - (sf_count_t)sizeof writer->opus_page;
}

/* ---- libsndfile writes through these, because on its own it overlooks some failed writes ---- */

static void flac_tag_find(Writer *writer, const char *data, size_t bytes)
{
    const char *found = memmem(data, bytes, FLAC_STAND_IN_TAG, strlen(FLAC_STAND_IN_TAG));
    if (found)
        writer->flac_tag_at = writer->offset + (found - data);
}

static sf_count_t io_write(const void *data, sf_count_t bytes, void *context)
{
    Writer *writer = context;
    if (writer->flac_tag_at < 0)
        flac_tag_find(writer, data, (size_t)bytes);
    if (writer_is_padded(writer) && writer->offset < OPUS_NUMBERED_PAGE_BYTES)
        opus_page_add(writer, data, (size_t)bytes);
    else
        bytes_write(writer, writer->offset + writer->shift, data, (size_t)bytes);
    writer->offset += bytes;
    writer->size = MAX(writer->size, writer->offset);
    return writer->error ? 0 : bytes;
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

/* ---- Opening ---- */

static bool writer_fail(Writer *writer)
{
    return problem_set(&writer->problem, kdspSystemError, "%s: cannot write it: %s", writer->name,
                       writer->error ? strerror(writer->error) : sf_strerror(writer->file));
}

static unsigned wav_tag_of(int encoding)
{
    if (encoding == SF_FORMAT_ULAW || encoding == SF_FORMAT_ALAW)
        return encoding == SF_FORMAT_ULAW ? WAV_TAG_ULAW : WAV_TAG_ALAW;
    return encoding_bits(encoding) ? WAV_TAG_PCM : WAV_TAG_FLOAT;
}

static WavForm wav_form_of(const Writer *writer, uint64_t length)
{
    if (!writer->temporary.seekable || writer_container(writer) == SF_FORMAT_WAV)
        return WAV_RIFF;
    if (writer_container(writer) == SF_FORMAT_W64)
        return WAV_W64;
    return length == LENGTH_UNKNOWN ? WAV_ROOMY : WAV_RF64;
}

static void own_header_write(Writer *writer, uint64_t length)
{
    unsigned char header[WAV_MOST_HEADER_BYTES];
    size_t bytes = wav_make_header(header, writer->form, &writer->wav, length);
    bytes_write(writer, 0, header, bytes);
    writer->shift = (sf_count_t)bytes;
}

/* libsndfile writes no WAV to a pipe, no mask of 0, and no mask at all in W64. */
static bool writer_needs_own_header(const Writer *writer)
{
    int container = writer_container(writer);
    bool is_wav =
        container == SF_FORMAT_WAV || container == SF_FORMAT_RF64 || container == SF_FORMAT_W64;
    return !writer->temporary.seekable || (is_wav && layout_needs_stating(writer_layout(writer)));
}

static void own_header_begin(Writer *writer, uint64_t length)
{
    int encoding = writer_encoding(writer);
    writer->form = wav_form_of(writer, length);
    writer->wav = wav_format_make(wav_tag_of(encoding), (unsigned)encoding_bytes(encoding) * 8,
                                  (uint32_t)writer->info.samplerate, writer_layout(writer));
    writer->wav.is_extensible &= !writer->arrangement.is_unstated;
    own_header_write(writer, length);
    writer->info.format = SF_FORMAT_RAW | SF_ENDIAN_LITTLE | encoding;
}

/* Gives 0 or an error of libsndfile. */
static int layout_state(Writer *writer)
{
    int container = writer_container(writer);
    if (container == SF_FORMAT_FLAC) {
        writer->flac_tag_at = -1;
        return sf_set_string(writer->file, SF_STR_COMMENT, FLAC_STAND_IN);
    }
    if (writer->arrangement.is_unstated ||
        (container != SF_FORMAT_CAF && container != SF_FORMAT_AIFF))
        return 0;
    unsigned char contents[CAF_LAYOUT_MOST_BYTES];
    SF_CHUNK_INFO chunk = {.id_size = 4, .data = contents};
    memcpy(chunk.id, container == SF_FORMAT_CAF ? "chan" : "CHAN", chunk.id_size);
    chunk.datalen = (unsigned)caf_layout_make(contents, writer_layout(writer));
    return sf_set_chunk(writer->file, &chunk);
}

static bool writer_attach(Writer *writer, const SoundShape *shape)
{
    SF_VIRTUAL_IO io = {
        .get_filelen = io_size, .seek = io_seek, .write = io_write, .tell = io_tell};
    const Layout *layout = writer_layout(writer);
    if (writer_needs_own_header(writer))
        own_header_begin(writer, shape->length);
    writer->width = shape->channels;
    if (writer_encoding(writer) == SF_FORMAT_OPUS && shape->channels > 2 && !layout_mask(layout))
        writer->width = MAX(writer->width, OPUS_NUMBERED_CHANNELS);
    SF_INFO info = writer->info;
    info.channels = (int)writer->width;
    writer->file = sf_open_virtual(&io, SFM_WRITE, &info, writer);
    if (!writer->file || writer->error)
        return writer_fail(writer);
    /* A PEAK chunk holds the time, so two renders would differ. RF64 starts with none, and there
     * this command would add one. */
    if (writer_container(writer) == SF_FORMAT_RF64)
        sf_command(writer->file, SFC_RF64_AUTO_DOWNGRADE, NULL, shape->length == LENGTH_UNKNOWN);
    else
        sf_command(writer->file, SFC_SET_ADD_PEAK_CHUNK, NULL, SF_FALSE);
    return !layout_needs_stating(layout) || layout_state(writer) == 0 || writer_fail(writer);
}

bool writer_open(Writer *writer, const char *path, const SoundShape *shape,
                 WarningListener listener)
{
    *writer = (Writer){.name = strcmp(path, "-") == 0 ? "stdout" : path, .listener = listener};
    writer->error = temporary_file_open_or_stream(&writer->temporary, path);
    if (writer->error)
        return writer_fail(writer);
    if (isatty(writer->temporary.descriptor))
        return problem_set(&writer->problem, kdspBadArgument,
                           "%s is a terminal; send the sound to a file or a pipe", writer->name);
    return container_choose(writer->temporary.seekable ? path : "-", shape, &writer->info, listener,
                            &writer->problem) &&
           container_arrange(writer->name, shape, &writer->info, &writer->arrangement, listener,
                             &writer->problem) &&
           writer_attach(writer, shape);
}

/* ---- Writing ---- */

static const float *block_arrange(const Writer *writer, const float *samples, size_t length,
                                  float block[BLOCK_SAMPLES])
{
    const Reorder *reorder = &writer->arrangement.reorder;
    if (!reorder->moves && !writer_is_padded(writer))
        return samples;
    memset(block, 0, length * writer->width * sizeof *block);
    for (size_t i = 0; i < length; i++)
        reorder_run(reorder, block + i * writer->width, samples + i * reorder->layout.channels, 1);
    return block;
}

/* Exactly 1.0 is clamped by one step, which does not count as clipping. */
static unsigned clipped_count(const float *samples, size_t count)
{
    unsigned clipped = 0;
    for (size_t i = 0; i < count; i++)
        clipped += fabsf(samples[i]) > 1;
    return clipped;
}

/* libsndfile's own conversion to integers wraps round, and does not undo its own reading exactly.
 * So it is given integers, with their bits at the top. */
static sf_count_t block_write(Writer *writer, const float *samples, size_t count)
{
    unsigned bits = encoding_bits(writer_encoding(writer));
    if (bits == 0)
        return sf_write_float(writer->file, samples, (sf_count_t)count);
    writer->clipped += clipped_count(samples, count);
    if (bits <= 16) {
        short shorts[BLOCK_SAMPLES];
        if (bits == 8)
            memset(shorts, 0, count * sizeof *shorts);
        sample_encode_strided(bits == 8 ? SAMPLE_S8 : SAMPLE_S16_LE, (char *)shorts + (bits == 8),
                              samples, count, (SampleStrides){sizeof *shorts, 1});
        return sf_write_short(writer->file, shorts, (sf_count_t)count);
    }
    int ints[BLOCK_SAMPLES];
    sample_encode(bits == 24 ? SAMPLE_S24_32_LE : SAMPLE_S32_LE, ints, samples, count);
    for (size_t i = 0; bits == 24 && i < count; i++)
        ints[i] *= 256;
    return sf_write_int(writer->file, ints, (sf_count_t)count);
}

bool writer_write(Writer *writer, const float *samples, size_t length)
{
    for (size_t left = length; left > 0;) {
        float block[BLOCK_SAMPLES];
        size_t part = MIN(left, BLOCK_SAMPLES / writer->width);
        size_t count = part * writer->width;
        sf_count_t wrote = block_write(writer, block_arrange(writer, samples, part, block), count);
        /* AIFF has 32-bit sizes, and no larger form to turn to. */
        if (writer_container(writer) == SF_FORMAT_AIFF && writer->size > UINT32_MAX)
            writer->error = EFBIG;
        if (writer->error || wrote != (sf_count_t)count)
            return writer_fail(writer);
        samples += part * (size_t)writer->info.channels;
        left -= part;
    }
    writer->position += length;
    return true;
}

/* What only the closed file can be given. */
static void header_complete(Writer *writer)
{
    if (writer->flac_tag_at < 0)
        writer->error = ENOTSUP;
    if (writer->flac_tag_at > 0) {
        char tag[sizeof FLAC_STAND_IN_TAG];
        snprintf(tag, sizeof tag, FLAC_TAG_FORMAT, layout_mask(writer_layout(writer)));
        bytes_write(writer, writer->flac_tag_at, tag, strlen(tag));
    }
    if (writer_container(writer) != SF_FORMAT_RAW || !writer->temporary.seekable)
        return;
    own_header_write(writer, writer->position);
    if (writer->size % 2 && writer->form != WAV_W64)
        bytes_write(writer, writer->shift + writer->size, "", 1);
}

bool writer_finish(Writer *writer, bool durable)
{
    /* With no samples, libsndfile writes no MP3 at all, and an Opus file that it cannot read. */
    int encoding = writer_encoding(writer);
    if (writer->position == 0 && !encoding_bytes(encoding) && encoding != SF_FORMAT_VORBIS)
        return problem_set(&writer->problem, kdspBadArgument,
                           "%s: there are no samples, and an empty file of this kind could not be "
                           "read; write a .wav, .flac or .ogg file",
                           writer->name);
    /* FLAC writes its header with the first sample, so an empty file would have none. */
    if (writer->position == 0 && writer_container(writer) == SF_FORMAT_FLAC)
        sf_command(writer->file, SFC_UPDATE_HEADER_NOW, NULL, 0);
    int failure = sf_close(writer->file);
    writer->file = NULL;
    header_complete(writer);
    if (!writer->error)
        writer->error = failure ? EIO : temporary_file_commit(&writer->temporary, durable);
    if (writer->error)
        return writer_fail(writer);
    if (writer->clipped)
        warning_give(writer->listener,
                     "%s: %" PRIu64 " samples clipped; lower the gain, or use --format f32",
                     writer->name, writer->clipped);
    return true;
}

void writer_close(Writer *writer)
{
    if (writer->file)
        sf_close(writer->file);
    if (writer->name)
        temporary_file_close(&writer->temporary);
    *writer = (Writer){0};
}
