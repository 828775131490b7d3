#include "decoders.h"

#include <soundfile/ffmpeg_decoder.h>
#include <soundfile/sndfile_decoder.h>
#include <soundfile/wav.h>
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
static bool link_prefers_ffmpeg(const Link *link)
{
    WavHeader wav;
    return link->framing == FRAMING_MPEG || link->streams > 1 ||
           (wav_read_header(&link->range, &wav) && wav.format.tag == WAV_TAG_MP3);
}

static Decoder *either_open(const Link *link, Rejection *rejection)
{
    if (link_prefers_ffmpeg(link) && ffmpeg_load())
        return ffmpeg_load()(link, rejection);
    Decoder *decoder = sndfile_decoder_open(link, true, rejection);
    if (decoder || rejection->kind == REJECTION_FINAL || !ffmpeg_load())
        return decoder;
    Rejection second;
    decoder = ffmpeg_load()(link, &second);
    if (!decoder && second.kind != REJECTION_UNKNOWN)
        *rejection = second;
    return decoder;
}

Decoder *decoders_open(const Link *link, Rejection *rejection)
{
    FILE *heard = stderr_mute();
    Decoder *decoder = either_open(link, rejection);
    stderr = heard;
    return decoder;
}

/* Only FFmpeg can tell an MP3 that starts in the middle of a frame from other files with MP3 in
 * them. */
Decoder *decoders_open_first(const FileRange *file, Link *link, Rejection *rejection)
{
    *link = link_first(file, framing_of(file));
    Decoder *decoder = decoders_open(link, rejection);
    if (!decoder || !decoder->is_bare_mpeg || link->framing == FRAMING_MPEG)
        return decoder;
    decoder->close(decoder);
    *link = link_first(file, FRAMING_MPEG);
    return decoders_open(link, rejection);
}

Decoder *decoders_resume(const Link *link, uint64_t position)
{
    float passed[64 * kdspMaxChannels];
    Rejection rejection;
    Decoder *decoder = ffmpeg_load() ? ffmpeg_load()(link, &rejection) : NULL;
    for (size_t got = 1; decoder && position > 0 && got > 0; position -= got)
        got = decoder->read(decoder, passed,
                            MIN(position, sizeof passed / sizeof *passed / kdspMaxChannels));
    return decoder;
}
