#include "sndfile_decoder.h"

#include "extent.h"
#include "header_layout.h"
#include "wav.h"

#include <signal/sample_format.h>

#include <errno.h>
#include <sndfile.h>
#include <stdlib.h>
#include <string.h>
#include <sys/param.h>
#include <unistd.h>

enum {
    BLOCK_SAMPLES = 4096,
    FLAC_READ_AHEAD = 64 << 10,
};

typedef struct SndfileDecoder {
    Decoder decoder;
    RangeCursor cursor;
    int pipe; /* or -1, if it reads at the cursor */
    SNDFILE *file;
    bool is_low_24, is_flac;
    Reorder reorder;
    uint64_t position;
} SndfileDecoder;

/* ---- libsndfile's callbacks ---- */

static size_t pipe_read(SndfileDecoder *self, char *bytes, size_t count)
{
    size_t done = 0;
    for (ssize_t got = 1; got != 0 && done < count && !self->cursor.error;) {
        got = read(self->pipe, bytes + done, count - done);
        if (got >= 0)
            done += (size_t)got;
        else if (errno != EINTR)
            self->cursor.error = errno;
    }
    return done;
}

static sf_count_t io_read(void *bytes, sf_count_t count, void *context)
{
    SndfileDecoder *self = context;
    return (sf_count_t)(self->pipe >= 0 ? pipe_read(self, bytes, (size_t)count)
                                        : range_cursor_read(&self->cursor, bytes, (size_t)count));
}

static sf_count_t io_seek(sf_count_t offset, int whence, void *context)
{
    return range_cursor_seek(&((SndfileDecoder *)context)->cursor, offset, whence);
}

static sf_count_t io_tell(void *context)
{
    return io_seek(0, SEEK_CUR, context);
}

static sf_count_t io_size(void *context)
{
    return (sf_count_t)((const SndfileDecoder *)context)->cursor.range.size;
}

/* ---- Reading ---- */

static size_t low_24_read(SndfileDecoder *self, float *samples, size_t length)
{
    int block[BLOCK_SAMPLES];
    size_t channels = self->decoder.shape.channels;
    size_t got =
        (size_t)sf_readf_int(self->file, block, (sf_count_t)MIN(length, BLOCK_SAMPLES / channels));
    sample_decode(SAMPLE_S24_32_LE, samples, block, got * channels);
    return got;
}

/* libsndfile stops at the first damage in a FLAC, and at the end of the first of two that are
 * joined. It has then read a little way ahead. */
static void flac_judge_end(SndfileDecoder *self)
{
    const FileRange *range = &self->cursor.range;
    Losses *losses = &self->decoder.losses;
    if (losses->is_damaged) {
        losses->has_given_up = true;
        return;
    }
    char ahead[FLAC_READ_AHEAD];
    uint64_t at = MAX(self->cursor.at, sizeof ahead / 2 + 1) - sizeof ahead / 2;
    ssize_t count = range_read_some(range, at, ahead, sizeof ahead);
    const char *next = count > 0 ? memmem(ahead, (size_t)count, "fLaC\0\0\0\x22", 8) : NULL;
    if (next)
        losses->surplus = range->size - at - (uint64_t)(next - ahead);
}

static size_t decoder_read(Decoder *decoder, float *samples, size_t length)
{
    SndfileDecoder *self = (SndfileDecoder *)decoder;
    uint64_t promised = decoder->shape.length;
    length = MIN(length, promised - self->position);
    size_t got = self->is_low_24 ? low_24_read(self, samples, length)
                                 : (size_t)sf_readf_float(self->file, samples, (sf_count_t)length);
    self->position += got;
    if (self->reorder.moves)
        reorder_run(&self->reorder, samples, samples, got);
    if (sf_error(self->file) || (got == 0 && promised != LENGTH_UNKNOWN && length > 0))
        losses_note_damage(&decoder->losses, "");
    if (got == 0 && self->is_flac)
        flac_judge_end(self);
    decoder->losses.error = self->cursor.error;
    return got;
}

static void decoder_close(Decoder *decoder)
{
    SndfileDecoder *self = (SndfileDecoder *)decoder;
    if (self->file)
        sf_close(self->file);
    free(self);
}

/* ---- Opening ---- */

static SndfileDecoder *decoder_new(void)
{
    SndfileDecoder *self = malloc(sizeof *self);
    if (self)
        *self = (SndfileDecoder){{.read = decoder_read, .close = decoder_close}, .pipe = -1};
    return self;
}

/* `info` is zeroed, or describes raw samples. */
static bool decoder_attach(SndfileDecoder *self, const FileRange *range, SF_INFO info)
{
    SF_VIRTUAL_IO io = {.get_filelen = io_size, .seek = io_seek, .read = io_read, .tell = io_tell};
    if (self->file)
        sf_close(self->file);
    self->cursor = (RangeCursor){.range = *range};
    self->file = sf_open_virtual(&io, SFM_READ, &info, self);
    self->is_flac = (info.format & SF_FORMAT_TYPEMASK) == SF_FORMAT_FLAC;
    self->decoder.shape = (SoundShape){
        .rate = (uint32_t)info.samplerate,
        .channels = (uint32_t)info.channels,
        .length = info.frames == SF_COUNT_MAX ? LENGTH_UNKNOWN : (uint64_t)info.frames,
        .encoding = self->is_low_24 ? SF_FORMAT_PCM_24 : info.format & SF_FORMAT_SUBMASK,
    };
    return self->file;
}

/* How to read the samples without their header. `format` is 0 if they are coded. libsndfile takes
 * the floats of an extensible W64 for integers, and guesses at 24 bits in four bytes. */
static SF_INFO raw_info(const SoundShape *shape, const WavFormat *wav, bool is_big_endian)
{
    int encoding = shape->encoding;
    if (wav->is_low_24)
        encoding = SF_FORMAT_PCM_32;
    else if (wav->tag == WAV_TAG_FLOAT)
        encoding = wav->bits == 64 ? SF_FORMAT_DOUBLE : SF_FORMAT_FLOAT;
    else if (wav->tag == WAV_TAG_ULAW || wav->tag == WAV_TAG_ALAW)
        encoding = wav->tag == WAV_TAG_ULAW ? SF_FORMAT_ULAW : SF_FORMAT_ALAW;
    bool is_plain =
        encoding <= SF_FORMAT_DOUBLE || encoding == SF_FORMAT_ULAW || encoding == SF_FORMAT_ALAW;
    int order = is_big_endian ? SF_ENDIAN_BIG : SF_ENDIAN_LITTLE;
    return (SF_INFO){.samplerate = (int)shape->rate,
                     .channels = (int)shape->channels,
                     .format = is_plain ? SF_FORMAT_RAW | order | encoding : 0};
}

static Decoder *decoder_place(SndfileDecoder *self, const FileRange *range)
{
    SoundShape *shape = &self->decoder.shape;
    FileLayout found = header_layout_read(range, shape->channels);
    self->reorder = reorder_to_wav(&found.layout);
    shape->layout = self->reorder.layout;
    shape->layout_is_stated = found.is_stated;
    return &self->decoder;
}

static bool samples_find(SndfileDecoder *self, const FileRange *range, const WavHeader *wav,
                         bool reads_unfinished)
{
    Losses *losses = &self->decoder.losses;
    Extent extent = extent_measure(range);
    losses->is_damaged |= extent.is_truncated;
    losses->surplus = extent.surplus;
    bool is_unfinished = extent.is_unfinished && reads_unfinished;
    bool is_misread = wav->format.is_low_24 || (wav->form == WAV_W64 && wav->format.is_extensible);
    if (!is_unfinished && !is_misread)
        return true;

    SF_INFO raw =
        raw_info(&self->decoder.shape, &wav->format, extent.is_big_endian || wav->is_big_endian);
    if (!raw.format) {
        losses->is_damaged = true;
        return true;
    }
    Chunk data = is_unfinished ? (Chunk){extent.offset, extent.bytes} : wav->data;
    if (wav->form == WAV_W64 && size_is_placeholder(data.bytes))
        data.bytes = UINT64_MAX;
    FileRange samples = range_part(range, data.offset, data.bytes);
    self->is_low_24 = wav->format.is_low_24;
    return decoder_attach(self, &samples, raw);
}

static void failure_explain(const SndfileDecoder *self, const WavFormat *wav, Rejection *rejection)
{
    if (self->file)
        decoder_reject_channels(rejection, (int)self->decoder.shape.channels);
    else if (self->cursor.error)
        decoder_reject(rejection, REJECTION_FINAL, "cannot read it: %s",
                       strerror(self->cursor.error));
    else if (wav->tag == WAV_TAG_PCM && wav->bits > 32)
        decoder_reject(rejection, REJECTION_FINAL,
                       "%u-bit integer samples are not supported; convert them to 32 bits or to "
                       "floating point",
                       wav->bits);
    else
        decoder_reject(rejection,
                       sf_error(NULL) == SF_ERR_UNRECOGNISED_FORMAT ? REJECTION_UNKNOWN
                                                                    : REJECTION_UNREADABLE,
                       "%s", sf_strerror(NULL));
}

Decoder *sndfile_decoder_open(const Piece *piece, bool reads_unfinished, Rejection *rejection)
{
    WavHeader wav;
    wav_read_header(&piece->range, &wav);
    SndfileDecoder *self = decoder_new();
    if (!self)
        return decoder_reject(rejection, REJECTION_FINAL, "there is not enough memory to read it");
    if (!decoder_attach(self, &piece->range, (SF_INFO){0}) ||
        self->decoder.shape.channels > kdspMaxChannels ||
        !samples_find(self, &piece->range, &wav, reads_unfinished)) {
        failure_explain(self, &wav.format, rejection);
        decoder_close(&self->decoder);
        return NULL;
    }
    /* libsndfile guesses the length of an MP3 that has no header. */
    if (piece->length != LENGTH_UNKNOWN)
        self->decoder.shape.length = piece->length;
    return decoder_place(self, &piece->range);
}

static bool pipe_attach(SndfileDecoder *self, const FileRange *header, int pipe)
{
    WavHeader wav;
    if (!wav_read_header(header, &wav) || !decoder_attach(self, header, (SF_INFO){0}) ||
        self->decoder.shape.channels > kdspMaxChannels)
        return false;
    SF_INFO raw = raw_info(&self->decoder.shape, &wav.format, false);
    FileRange samples = {.file = -1, .size = wav.data.bytes};
    bool is_endless = size_is_placeholder(samples.size);
    if (is_endless)
        samples.size = INT64_MAX / 2;
    self->is_low_24 = wav.format.is_low_24;
    if (!raw.format || !decoder_attach(self, &samples, raw))
        return false;
    self->pipe = pipe;
    if (is_endless)
        self->decoder.shape.length = LENGTH_UNKNOWN;
    return true;
}

Decoder *sndfile_decoder_open_pipe(const FileRange *header, int pipe)
{
    SndfileDecoder *self = decoder_new();
    if (self && pipe_attach(self, header, pipe))
        return decoder_place(self, header);
    if (self)
        decoder_close(&self->decoder);
    return NULL;
}
