#include "decoders.h"

#include "ffmpeg_decoder.h"
#include "sndfile_decoder.h"
#include "wav.h"

#include <wire/locate.h>

#include <dlfcn.h>
#include <sys/param.h>

#define FFMPEG_FILE "ffmpeg-decoder.so"

enum {
    WAV_TAG_MP3 = 0x55
};

static char lack[DECODER_TEXT_SIZE];

static FfmpegOpen *ffmpeg_load(void)
{
    static FfmpegOpen *ffmpeg;
    char path[PATH_MAX];
    if (ffmpeg || *lack)
        return ffmpeg;
    if (!locate_part("/proc/self/exe", RTM_BIN_DIR, FFMPEG_FILE, RTM_LIB_DIR "/rtm/" FFMPEG_FILE,
                     path)) {
        snprintf(lack, sizeof lack, "this rtm was built or installed without it");
        return NULL;
    }
    void *library = dlopen(path, RTLD_LAZY | RTLD_LOCAL);
    ffmpeg = library ? (FfmpegOpen *)dlsym(library, "ffmpeg_decoder_open") : NULL;
    if (!ffmpeg)
        snprintf(lack, sizeof lack, "it cannot be loaded: %s", dlerror());
    return ffmpeg;
}

const char *decoders_lack(void)
{
    return *lack ? lack : NULL;
}

/* libsndfile lets libmpg123 print. Gives the stream to put back. */
static FILE *stderr_mute(void)
{
    static FILE *nowhere;
    FILE *heard = stderr;
    if (!nowhere)
        nowhere = fopencookie(NULL, "w", (cookie_io_functions_t){0});
    if (nowhere)
        stderr = nowhere;
    return heard;
}

size_t decoders_read(Decoder *decoder, float *samples, size_t length)
{
    FILE *heard = stderr_mute();
    size_t got = decoder->read(decoder, samples, length);
    stderr = heard;
    return got;
}

/* libsndfile guesses the length of MPEG audio, and looks only at the first stream of an Ogg. */
static bool piece_prefers_ffmpeg(const Piece *piece)
{
    WavHeader wav;
    return piece->framing == FRAMING_MPEG || piece->streams > 1 ||
           (wav_read_header(&piece->range, &wav) && wav.format.tag == WAV_TAG_MP3);
}

static Decoder *either_open(const Piece *piece, Rejection *rejection)
{
    if (piece_prefers_ffmpeg(piece) && ffmpeg_load())
        return ffmpeg_load()(piece, rejection);
    Decoder *decoder = sndfile_decoder_open(piece, true, rejection);
    if (decoder || rejection->kind == REJECTION_FINAL || !ffmpeg_load())
        return decoder;
    Rejection second;
    decoder = ffmpeg_load()(piece, &second);
    if (!decoder && second.kind != REJECTION_UNKNOWN)
        *rejection = second;
    return decoder;
}

Decoder *decoders_open(const Piece *piece, Rejection *rejection)
{
    FILE *heard = stderr_mute();
    Decoder *decoder = either_open(piece, rejection);
    stderr = heard;
    return decoder;
}

/* Only FFmpeg can tell an MP3 that starts in the middle of a frame from other files with MP3 in
 * them. */
Decoder *decoders_open_first(const FileRange *file, Piece *piece, Rejection *rejection)
{
    *piece = piece_first(file, framing_of(file));
    Decoder *decoder = decoders_open(piece, rejection);
    if (!decoder || !decoder->is_bare_mpeg || piece->framing == FRAMING_MPEG)
        return decoder;
    decoder->close(decoder);
    *piece = piece_first(file, FRAMING_MPEG);
    return decoders_open(piece, rejection);
}

Decoder *decoders_resume(const Piece *piece, uint64_t position)
{
    float passed[64 * kdspMaxChannels];
    Rejection rejection;
    Decoder *decoder = ffmpeg_load() ? ffmpeg_load()(piece, &rejection) : NULL;
    for (size_t got = 1; decoder && position > 0 && got > 0; position -= got)
        got = decoder->read(decoder, passed,
                            MIN(position, sizeof passed / sizeof *passed / kdspMaxChannels));
    return decoder;
}
