#include "ffmpeg_decoder.h"

#include "extent.h"
#include "header_layout.h"

#include <libavcodec/avcodec.h>
#include <libavformat/avformat.h>
#include <libavutil/avstring.h>
#include <sndfile.h>
#include <sys/param.h>

enum {
    IO_BYTES = 32 << 10
};

/* The formats that hold their own sound. Playlists and scripts, which name other files, are not. */
static const char formats[] = "aac,ac3,aiff,amr,ape,asf,au,avi,caf,dsf,dts,dtshd,eac3,flac,flv,iff,"
                              "loas,matroska,mlp,mov,mp3,mpc,mpc8,mpeg,mpegts,ogg,oma,rm,shn,tak,"
                              "truehd,tta,w64,wav,wv";

typedef struct FfmpegDecoder {
    Decoder decoder;
    RangeCursor cursor;
    AVIOContext *io;
    AVFormatContext *container;
    AVStream *stream;
    AVCodecContext *codec;
    AVPacket *packet;
    int64_t failed_at; /* the place in the file of the last read that failed */

    AVFrame *frame; /* it has no samples at the end */
    size_t taken;   /* of those */
    Reorder reorder;
} FfmpegDecoder;

/* ---- libavformat's callbacks ---- */

static FfmpegDecoder *listener;

/* Some damage is told only in the log, and nothing may reach stderr. */
__attribute__((format(printf, 3, 0))) static void log_hear(void *object, int level,
                                                           const char *format, va_list arguments)
{
    if (!listener || !object || level > AV_LOG_ERROR ||
        (object != listener->container && object != listener->codec))
        return;
    char text[DECODER_TEXT_SIZE];
    vsnprintf(text, sizeof text, format, arguments);
    losses_note_damage(&listener->decoder.losses, text);
}

static int io_read(void *cursor, uint8_t *bytes, int count)
{
    size_t got = range_cursor_read(cursor, bytes, (size_t)count);
    return got ? (int)got : AVERROR_EOF;
}

static int64_t io_seek(void *context, int64_t offset, int whence)
{
    RangeCursor *cursor = context;
    if (whence & AVSEEK_SIZE)
        return (int64_t)cursor->range.size;
    return range_cursor_seek(cursor, offset, whence & ~AVSEEK_FORCE);
}

static int io_refuse(AVFormatContext *container, AVIOContext **io, const char *url, int flags,
                     AVDictionary **options)
{
    (void)container, (void)io, (void)url, (void)flags, (void)options;
    return AVERROR(EPERM);
}

static AVIOContext *io_new(RangeCursor *cursor)
{
    av_log_set_callback(log_hear);
    unsigned char *buffer = av_malloc(IO_BYTES);
    AVIOContext *io =
        buffer ? avio_alloc_context(buffer, IO_BYTES, 0, cursor, io_read, NULL, io_seek) : NULL;
    if (!io)
        av_free(buffer);
    return io;
}

static void io_free(AVIOContext *io)
{
    if (io)
        av_freep((void *)&io->buffer);
    avio_context_free(&io);
}

static const AVInputFormat *format_probe(AVIOContext *io)
{
    const AVInputFormat *format = NULL;
    return av_probe_input_buffer2(io, &format, "", NULL, 0, 0) >= 0 ? format : NULL;
}

/* ---- Shapes ---- */

/* The first channels of FFmpeg's list are those of WAV's mask. */
static Position channel_position(enum AVChannel channel)
{
    if (channel == AV_CHAN_STEREO_LEFT || channel == AV_CHAN_STEREO_RIGHT)
        return channel == AV_CHAN_STEREO_LEFT ? POSITION_FL : POSITION_FR;
    bool is_in_mask = channel >= AV_CHAN_FRONT_LEFT && channel <= AV_CHAN_TOP_BACK_RIGHT;
    return is_in_mask ? (Position)(POSITION_FL + (int)channel) : POSITION_NONE;
}

static FileLayout channels_place(const FfmpegDecoder *self, const AVChannelLayout *channels)
{
    Layout layout = layout_none((uint32_t)channels->nb_channels);
    enum AVCodecID codec = self->codec->codec_id;
    if (strcmp(self->container->iformat->name, "flac") == 0)
        return header_layout_read(&self->cursor.range, layout.channels);
    /* libavformat overlooks FLAC's tag in Ogg. */
    if (codec == AV_CODEC_ID_FLAC && strcmp(self->container->iformat->name, "ogg") == 0) {
        const AVDictionaryEntry *tag = av_dict_get(self->stream->metadata, FLAC_MASK_TAG, NULL, 0);
        return file_layout_of_flac(tag ? tag->value : NULL, layout.channels);
    }
    if (channels->order == AV_CHANNEL_ORDER_UNSPEC && codec != AV_CODEC_ID_OPUS)
        return file_layout_guessed(layout.channels);
    for (uint32_t c = 0; c < layout.channels; c++)
        layout.positions[c] =
            (uint8_t)channel_position(av_channel_layout_channel_from_index(channels, c));
    return file_layout_stated(&layout);
}

static bool shape_take(FfmpegDecoder *self, int rate, const AVChannelLayout *channels)
{
    if (rate < 1 || channels->nb_channels < 1 || channels->nb_channels > kdspMaxChannels)
        return false;
    SoundShape *shape = &self->decoder.shape;
    FileLayout found = channels_place(self, channels);
    self->reorder = reorder_to_wav(&found.layout);
    shape->rate = (uint32_t)rate;
    shape->channels = found.layout.channels;
    shape->layout = self->reorder.layout;
    shape->layout_is_stated = found.is_stated;
    return true;
}

static bool codec_is_lossless(const AVCodecContext *codec)
{
    const AVCodecDescriptor *descriptor = avcodec_descriptor_get(codec->codec_id);
    return descriptor && descriptor->props & AV_CODEC_PROP_LOSSLESS;
}

/* Lossless integers keep their width. */
static int encoding_of(const AVCodecContext *codec)
{
    enum AVSampleFormat format = av_get_packed_sample_fmt(codec->sample_fmt);
    if (!codec_is_lossless(codec))
        return SF_FORMAT_FLOAT;
    if (format == AV_SAMPLE_FMT_U8 || format == AV_SAMPLE_FMT_S16)
        return SF_FORMAT_PCM_16;
    if (format != AV_SAMPLE_FMT_S32)
        return SF_FORMAT_FLOAT;
    int bits = codec->bits_per_raw_sample;
    return bits > 0 && bits <= 24 ? SF_FORMAT_PCM_24 : SF_FORMAT_PCM_32;
}

/* ---- Reading ---- */

static void damage_note(FfmpegDecoder *self, int error)
{
    losses_note_damage(&self->decoder.losses, av_err2str(error));
}

/* It goes on after an error for as long as the file moves on. */
static bool packet_read(FfmpegDecoder *self)
{
    for (;;) {
        av_packet_unref(self->packet);
        int error = av_read_frame(self->container, self->packet);
        if (!error && self->packet->stream_index == self->stream->index && self->packet->size > 0)
            return true;
        if (!error)
            continue;
        if (error != AVERROR_EOF)
            damage_note(self, error);
        if (error == AVERROR_EOF || avio_tell(self->io) <= self->failed_at)
            return false;
        self->failed_at = avio_tell(self->io);
    }
}

/* False once the codec has been told of the end twice. */
static bool codec_feed(FfmpegDecoder *self)
{
    bool has_packet = packet_read(self);
    /* Plain samples are read in blocks, of which the last is short. */
    bool is_plain = av_get_exact_bits_per_sample(self->codec->codec_id) > 0;
    if (has_packet && self->packet->flags & AV_PKT_FLAG_CORRUPT && !is_plain)
        losses_note_damage(&self->decoder.losses, "a packet is incomplete");
    int error = avcodec_send_packet(self->codec, has_packet ? self->packet : NULL);
    if (error && error != AVERROR_EOF)
        damage_note(self, error);
    return error != AVERROR_EOF;
}

static void frame_advance(FfmpegDecoder *self)
{
    AVFrame *frame = self->frame;
    self->taken = 0;
    for (bool goes_on = true; goes_on;) {
        int error = avcodec_receive_frame(self->codec, frame);
        if (!error && frame->nb_samples > 0 &&
            shape_take(self, frame->sample_rate, &frame->ch_layout))
            return;
        if (error != AVERROR(EAGAIN) && error != AVERROR_EOF && (error || frame->nb_samples > 0))
            damage_note(self, error ? error : AVERROR_INVALIDDATA);
        goes_on = error == AVERROR(EAGAIN) ? codec_feed(self) : error != AVERROR_EOF;
    }
    av_frame_unref(frame);
    self->decoder.losses.error = self->cursor.error;
}

static inline float sample_at(const void *plane, size_t index, enum AVSampleFormat format)
{
    switch (format) {
    case AV_SAMPLE_FMT_U8:
        return (float)(((const uint8_t *)plane)[index] - 128) * 0x1p-7F;
    case AV_SAMPLE_FMT_S16:
        return (float)((const int16_t *)plane)[index] * 0x1p-15F;
    case AV_SAMPLE_FMT_S32:
        return (float)((const int32_t *)plane)[index] * 0x1p-31F;
    case AV_SAMPLE_FMT_S64:
        return (float)((const int64_t *)plane)[index] * 0x1p-63F;
    case AV_SAMPLE_FMT_DBL:
        return (float)((const double *)plane)[index];
    default:
        return ((const float *)plane)[index];
    }
}

static size_t decoder_read(Decoder *decoder, float *samples, size_t length)
{
    FfmpegDecoder *self = (FfmpegDecoder *)decoder;
    const AVFrame *frame = self->frame;
    size_t channels = decoder->shape.channels;
    length = MIN(length, (size_t)frame->nb_samples - self->taken);
    if (length == 0)
        return 0;
    bool is_planar = av_sample_fmt_is_planar(frame->format);
    enum AVSampleFormat format = av_get_packed_sample_fmt(frame->format);
    size_t step = is_planar ? 1 : channels;
    for (size_t c = 0; c < channels; c++) {
        size_t from = self->reorder.from[c];
        const uint8_t *plane = frame->extended_data[is_planar ? from : 0];
        size_t first = self->taken * step + (is_planar ? 0 : from);
        for (size_t i = 0; i < length; i++)
            samples[i * channels + c] = sample_at(plane, first + i * step, format);
    }
    self->taken += length;
    if (self->taken == (size_t)frame->nb_samples)
        frame_advance(self);
    return length;
}

static void decoder_close(Decoder *decoder)
{
    FfmpegDecoder *self = (FfmpegDecoder *)decoder;
    listener = NULL;
    av_frame_free(&self->frame);
    av_packet_free(&self->packet);
    avcodec_free_context(&self->codec);
    avformat_close_input(&self->container);
    io_free(self->io);
    free(self);
}

/* ---- Opening ---- */

static bool reject_error(const FfmpegDecoder *self, int error, Rejection *rejection)
{
    const char *logged = self->decoder.losses.cause;
    return decoder_reject(rejection, REJECTION_UNREADABLE, "%s",
                          *logged ? logged : av_err2str(error));
}

static bool container_open(FfmpegDecoder *self, Framing framing, Rejection *rejection)
{
    const AVInputFormat *format =
        framing == FRAMING_MPEG ? av_find_input_format("mp3") : format_probe(self->io);
    if (!format)
        return decoder_reject(rejection, REJECTION_UNKNOWN, "its format is not known");
    if (av_match_list(format->name, formats, ',') <= 0)
        return decoder_reject(rejection, REJECTION_UNREADABLE,
                              "its format is %s, which holds no sound that rtm reads",
                              format->name);
    self->container->pb = self->io;
    self->container->io_open = io_refuse;
    self->container->protocol_whitelist = av_strdup("none");
    int error = avformat_open_input(&self->container, "", format, NULL);
    if (error < 0)
        return reject_error(self, error, rejection);
    /* What has been logged so far is about tags and pictures. */
    Extent extent = extent_measure(&self->cursor.range);
    self->decoder.losses = (Losses){.is_damaged = extent.is_truncated, .surplus = extent.surplus};
    error = avformat_find_stream_info(self->container, NULL);
    return error >= 0 || reject_error(self, error, rejection);
}

/* The first stream of sound, unless the file marks a later one as its default. */
static bool stream_choose(FfmpegDecoder *self, Rejection *rejection)
{
    unsigned sounds = 0;
    for (unsigned i = 0; i < self->container->nb_streams; i++) {
        AVStream *stream = self->container->streams[i];
        stream->discard = AVDISCARD_ALL;
        if (stream->codecpar->codec_type != AVMEDIA_TYPE_AUDIO)
            continue;
        sounds++;
        if (!self->stream ||
            stream->disposition & ~self->stream->disposition & AV_DISPOSITION_DEFAULT)
            self->stream = stream;
    }
    if (!self->stream)
        return decoder_reject(rejection, REJECTION_UNREADABLE, "it holds no stream of sound");
    self->stream->discard = AVDISCARD_DEFAULT;
    self->decoder.losses.other_streams = sounds - 1;
    return true;
}

static bool codec_open(FfmpegDecoder *self, Rejection *rejection)
{
    const AVCodecParameters *parameters = self->stream->codecpar;
    const AVCodec *codec = avcodec_find_decoder(parameters->codec_id);
    if (!codec)
        return decoder_reject(rejection, REJECTION_UNREADABLE,
                              "FFmpeg has no decoder for its codec, %s",
                              avcodec_get_name(parameters->codec_id));
    if (parameters->ch_layout.nb_channels > kdspMaxChannels)
        return decoder_reject_channels(rejection, parameters->ch_layout.nb_channels);
    self->codec = avcodec_alloc_context3(codec);
    if (!self->codec)
        return reject_error(self, AVERROR(ENOMEM), rejection);
    self->codec->pkt_timebase = self->stream->time_base;
    /* A lossless frame that fails its check would be noise at full scale. */
    if (codec_is_lossless(self->codec))
        self->codec->err_recognition = AV_EF_CRCCHECK | AV_EF_EXPLODE;
    int error = avcodec_parameters_to_context(self->codec, parameters);
    if (error >= 0)
        error = avcodec_open2(self->codec, codec, NULL);
    return error >= 0 || reject_error(self, error, rejection);
}

/* A header can be wrong about the rate and the channels, as HE-AAC's is, so the first frame tells
 * them. */
static bool decoder_start(FfmpegDecoder *self, const Piece *piece, Rejection *rejection)
{
    frame_advance(self);
    self->decoder.shape.encoding = encoding_of(self->codec);
    self->decoder.shape.length = piece->length;
    self->decoder.is_bare_mpeg = strcmp(self->container->iformat->name, "mp3") == 0;
    return self->frame->nb_samples > 0 ||
           shape_take(self, self->codec->sample_rate, &self->codec->ch_layout) ||
           reject_error(self, AVERROR_INVALIDDATA, rejection);
}

Decoder *ffmpeg_decoder_open(const Piece *piece, Rejection *rejection)
{
    FfmpegDecoder *self = calloc(1, sizeof *self);
    if (!self)
        return decoder_reject(rejection, REJECTION_FINAL, "there is not enough memory to read it");
    listener = self;
    self->decoder = (Decoder){.read = decoder_read, .close = decoder_close};
    self->cursor.range = piece->range;
    self->io = io_new(&self->cursor);
    self->container = avformat_alloc_context();
    self->packet = av_packet_alloc();
    self->frame = av_frame_alloc();
    if (!self->io || !self->container || !self->packet || !self->frame)
        reject_error(self, AVERROR(ENOMEM), rejection);
    else if (container_open(self, piece->framing, rejection) && stream_choose(self, rejection) &&
             codec_open(self, rejection) && decoder_start(self, piece, rejection))
        return &self->decoder;
    decoder_close(&self->decoder);
    return NULL;
}
