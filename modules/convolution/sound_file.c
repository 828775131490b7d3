#include "sound_file.h"

#include "response_rate.h"

#include <soundfile/sndfile_decoder.h>

#include <math.h>
#include <stdlib.h>

enum {
    BLOCK_SAMPLES = 4096,
    MOST_COUNTED = 1 << 28,
};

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

SoundFileResult sound_file_read(DSPSetup *setup, int file, ResponseLimit limit, Response *response)
{
    Rejection rejection;
    FileRange range = range_of_file(file);
    Piece piece = piece_first(&range, framing_of(&range));
    Decoder *sound = sndfile_decoder_open(&piece, false, &rejection);
    /* FFmpeg is not loaded into the DSP. */
    if (!sound && (piece.framing == FRAMING_OGG || range_has(&range, 4, "ftyp")) && !piece.is_cut) {
        DSPRefuse(setup, "file",
                  "a response cannot be in this codec; `rtm render` makes a WAV of it");
        return SOUND_FILE_REFUSED;
    }
    if (!sound && rejection.kind == REJECTION_UNKNOWN)
        return SOUND_FILE_UNKNOWN;
    if (!sound) {
        DSPRefuse(setup, "file", "it cannot be read as sound: %s", rejection.text);
        return SOUND_FILE_REFUSED;
    }
    bool read = read_piece(setup, &piece, sound, limit, response);
    sound->close(sound);
    return read ? SOUND_FILE_READ : SOUND_FILE_REFUSED;
}
