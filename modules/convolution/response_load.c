#include "response_load.h"

#include "ascii.h"
#include "response_rate.h"
#include "tap_list.h"

#include <soundfile/sndfile_decoder.h>

#include <errno.h>
#include <fcntl.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

enum {
    MAX_TEXT_MIB = 256,
    BLOCK_SAMPLES = 4096,
    MOST_COUNTED = 1 << 28,
};

static bool copy_taps(DSPSetup *setup, DSPList taps, ResponseLimit limit, Response *response)
{
    *response = (Response){.paths = 1, .length = taps.count, .rate = setup->rate};
    if (!response_check_size(setup, response, "taps", limit))
        return false;
    response->taps = calloc(taps.count, sizeof *response->taps);
    if (!response->taps)
        return DSPRefuse(setup, "taps", "there is not enough memory for them");
    for (size_t i = 0; i < taps.count; i++)
        response->taps[i] = (float)((const double *)taps.items)[i];
    return true;
}

static bool parse_text(DSPSetup *setup, const void *bytes, size_t size, ResponseLimit limit,
                       Response *response)
{
    TapList list = tap_list_parse(bytes, size, setup->rate, limit.taps);
    if (list.too_long)
        return DSPRefuse(setup, "file", "%s; %s", list.error, limit.remedy);
    if (*list.error)
        return DSPRefuse(setup, "file", "%s", list.error);
    if (*list.warning)
        DSPWarn(setup, "in the response's file, %s", list.warning);
    *response = (Response){.taps = list.taps, .paths = 1, .length = list.count, .rate = list.rate};
    return response_check_size(setup, response, "file", limit);
}

static bool read_text(DSPSetup *setup, int file, size_t size, ResponseLimit limit,
                      Response *response)
{
    if (size > (size_t)MAX_TEXT_MIB << 20)
        return DSPRefuse(setup, "file", "it is not a sound file, and text may have %d MiB at most",
                         MAX_TEXT_MIB);
    char *bytes = malloc(size + 1);
    ssize_t count = bytes ? pread(file, bytes, size, 0) : -1;
    bool read = count < 0 ? DSPRefuse(setup, "file", "it cannot be read: %s", strerror(errno))
                          : parse_text(setup, bytes, (size_t)count, limit, response);
    free(bytes);
    return read;
}

/* ---- Sound files, in any format that libsndfile reads ---- */

static bool check_channels(DSPSetup *setup, size_t paths)
{
    uint32_t channels = channels_in_all(setup);
    if (paths == 1 || paths == channels || (paths == 4 && channels == 2))
        return true;
    return DSPRefuse(setup, "file",
                     "it has %zu channels, and the module has %u; a response needs one for all, "
                     "one for each, or four for true stereo",
                     paths, channels);
}

/* For a file that states no length, as FLAC from a pipe. It stops at more than any module takes. */
static size_t count_samples(const Piece *piece)
{
    float block[BLOCK_SAMPLES];
    Rejection rejection;
    Decoder *sound = sndfile_decoder_open(piece, false, &rejection);
    if (!sound)
        return 0;
    size_t paths = sound->shape.channels;
    size_t length = 0;
    for (size_t count = 1; count > 0 && length * paths < MOST_COUNTED; length += count)
        count = sound->read(sound, block, BLOCK_SAMPLES / paths);
    sound->close(sound);
    return length;
}

static bool read_taps(DSPSetup *setup, Decoder *sound, Response *response)
{
    size_t paths = response->paths;
    size_t most = BLOCK_SAMPLES / paths;
    for (size_t done = 0; done < response->length;) {
        float block[BLOCK_SAMPLES];
        size_t left = response->length - done;
        size_t wanted = left < most ? left : most;
        size_t count = sound->read(sound, block, wanted);
        if (count == 0)
            return DSPRefuse(setup, "file",
                             "it is damaged: only %zu of its %zu samples can be read", done,
                             response->length);
        for (size_t i = 0; i < count; i++) {
            for (size_t path = 0; path < paths; path++) {
                float tap = block[i * paths + path];
                if (!(fabsf(tap) <= RESPONSE_MAX_TAP))
                    return DSPRefuse(
                        setup, "file",
                        "sample %zu of channel %zu is not a number, or is out of range",
                        done + i + 1, path + 1);
                response->taps[path * response->length + done + i] = tap;
            }
        }
        done += count;
    }
    return true;
}

static bool read_response(DSPSetup *setup, Decoder *sound, ResponseLimit limit, Response *response)
{
    if (response->length == 0)
        return DSPRefuse(setup, "file",
                         "it holds no samples, or its header was never given their number; `rtm "
                         "render` makes a whole copy of such a file");
    if (!check_channels(setup, response->paths) ||
        !response_check_size(setup, response, "file", limit))
        return false;
    response->taps = calloc(response->paths * response->length, sizeof *response->taps);
    if (!response->taps)
        return DSPRefuse(setup, "file", "there is not enough memory to read it");
    return read_taps(setup, sound, response);
}

static bool read_piece(DSPSetup *setup, const Piece *piece, Decoder *sound, ResponseLimit limit,
                       Response *response)
{
    const SoundShape *shape = &sound->shape;
    bool is_cut = piece->is_cut || sound->losses.is_damaged;
    *response = (Response){.paths = shape->channels, .length = shape->length, .rate = shape->rate};
    if (shape->length == LENGTH_UNKNOWN)
        response->length = count_samples(piece);
    if (is_cut && response->length == 0)
        return DSPRefuse(setup, "file", "it is cut short, and no sample can be read");
    if (!read_response(setup, sound, limit, response))
        return false;
    if (piece->rest.size > 0)
        DSPWarn(setup, "the response's file is several files joined, and only the first is used; "
                       "`rtm render` makes one file of them");
    if (is_cut)
        DSPWarn(setup, "the response's file is cut short, after %zu samples", response->length);
    return true;
}

/* ---- Loading ---- */

/* libsndfile would take the byte-order mark of UTF-16 for the start of MPEG audio. */
static bool is_marked_as_text(int file)
{
    unsigned char start[2];
    return pread(file, start, sizeof start, 0) == sizeof start && ascii_is_utf16_mark(start);
}

/* Gives the response at the file's own rate. The caller frees the taps, whatever the result. */
static bool read_file(DSPSetup *setup, int file, ResponseLimit limit, Response *response)
{
    struct stat status;
    if (fstat(file, &status) != 0 || !S_ISREG(status.st_mode))
        return DSPRefuse(setup, "file", "it is a folder, a pipe or a device, not a file");
    if (is_marked_as_text(file))
        return read_text(setup, file, (size_t)status.st_size, limit, response);

    Rejection rejection;
    FileRange range = range_of_file(file);
    Piece piece = piece_first(&range, framing_of(&range));
    Decoder *sound = sndfile_decoder_open(&piece, false, &rejection);
    /* FFmpeg is not loaded into the DSP. */
    if (!sound && (piece.framing == FRAMING_OGG || range_has(&range, 4, "ftyp")) && !piece.is_cut)
        return DSPRefuse(setup, "file",
                         "a response cannot be in this codec; `rtm render` makes a WAV of it");
    if (!sound && rejection.kind == REJECTION_UNKNOWN)
        return read_text(setup, file, (size_t)status.st_size, limit, response);
    if (!sound)
        return DSPRefuse(setup, "file", "it cannot be read as sound: %s", rejection.text);
    bool read = read_piece(setup, &piece, sound, limit, response);
    sound->close(sound);
    return read;
}

static bool load_file(DSPSetup *setup, const char *path, ResponseLimit limit, Response *response)
{
    int file = open(path, O_RDONLY | O_CLOEXEC | O_NONBLOCK);
    if (file < 0)
        return DSPRefuse(setup, "file", "cannot open %s: %s", path, strerror(errno));
    bool read = read_file(setup, file, limit, response);
    close(file);
    if (read && !response_resample(response, setup->rate))
        return DSPRefuse(setup, "file", "there is not enough memory to resample it");
    return read;
}

bool response_load(DSPSetup *setup, const ResponseSettings *settings, ResponseLimit limit,
                   Response *response)
{
    static const double impulse[] = {1};
    if (*settings->file && settings->taps.count)
        return DSPRefuse(setup, "file", "`taps` is given too; leave one of the two empty");
    DSPList taps = settings->taps.count ? settings->taps : (DSPList){impulse, 1};
    *response = (Response){0};
    bool loaded = *settings->file ? load_file(setup, settings->file, limit, response)
                                  : copy_taps(setup, taps, limit, response);
    if (!loaded)
        free(response->taps);
    return loaded;
}
