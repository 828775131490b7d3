#include "sound_file.h"

#include <fcntl.h>
#include <math.h>
#include <sndfile.h>
#include <stdlib.h>

#include "response_rate.h"
#include "soundfile/extent.h"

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
static size_t count_samples(SNDFILE *sound, size_t paths)
{
    float block[BLOCK_SAMPLES];
    size_t length = 0;
    for (sf_count_t count = 1; count > 0 && length * paths < MOST_COUNTED; length += (size_t)count)
        count = sf_readf_float(sound, block, (sf_count_t)(BLOCK_SAMPLES / paths));
    sf_seek(sound, 0, SEEK_SET);
    return length;
}

static bool read_taps(DSPSetup *setup, SNDFILE *sound, Response *response)
{
    size_t paths = response->paths;
    size_t most = BLOCK_SAMPLES / paths;
    for (size_t done = 0; done < response->length;) {
        float block[BLOCK_SAMPLES];
        size_t left = response->length - done;
        size_t wanted = left < most ? left : most;
        sf_count_t count = sf_readf_float(sound, block, (sf_count_t)wanted);
        if (count <= 0)
            return DSPRefuse(setup, "file",
                             "it is damaged: only %zu of its %zu samples can be read", done,
                             response->length);
        for (size_t i = 0; i < (size_t)count; i++) {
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
        done += (size_t)count;
    }
    return true;
}

static bool read_response(DSPSetup *setup, SNDFILE *sound, ResponseLimit limit, Response *response)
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

SoundFileResult sound_file_read(DSPSetup *setup, int file, ResponseLimit limit, Response *response)
{
    bool is_cut = extent_measure(file).is_truncated;
    /* When it fails, libsndfile may close even a descriptor that it was told to leave open. */
    SF_INFO info = {0};
    SNDFILE *sound = sf_open_fd(fcntl(file, F_DUPFD_CLOEXEC, 0), SFM_READ, &info, SF_TRUE);
    if (!sound && sf_error(NULL) == SF_ERR_UNRECOGNISED_FORMAT)
        return SOUND_FILE_UNKNOWN;
    if (!sound) {
        DSPRefuse(setup, "file", "it cannot be read as sound: %s", sf_strerror(NULL));
        return SOUND_FILE_REFUSED;
    }
    *response = (Response){
        .paths = (size_t)info.channels, .length = (size_t)info.frames, .rate = info.samplerate};
    if (info.frames == SF_COUNT_MAX)
        response->length = count_samples(sound, response->paths);
    bool read = is_cut && response->length == 0
                    ? DSPRefuse(setup, "file", "it is cut short, and no sample can be read")
                    : read_response(setup, sound, limit, response);
    if (read && is_cut)
        DSPWarn(setup, "the response's file is cut short, after %zu samples", response->length);
    sf_close(sound);
    return read ? SOUND_FILE_READ : SOUND_FILE_REFUSED;
}
