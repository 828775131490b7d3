#include "response_load.h"

#include "ascii.h"
#include "response_rate.h"
#include "sound_file.h"
#include "tap_list.h"

#include <errno.h>
#include <fcntl.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

enum {
    MAX_TEXT_MIB = 256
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

/* libsndfile would take the byte-order mark of UTF-16 for the start of MPEG audio. */
static bool is_marked_as_text(int file)
{
    unsigned char start[2];
    return pread(file, start, sizeof start, 0) == sizeof start && ascii_is_utf16_mark(start);
}

static bool read_file(DSPSetup *setup, int file, ResponseLimit limit, Response *response)
{
    struct stat status;
    if (fstat(file, &status) != 0 || !S_ISREG(status.st_mode))
        return DSPRefuse(setup, "file", "it is a folder, a pipe or a device, not a file");
    SoundFileResult result = is_marked_as_text(file)
                                 ? SOUND_FILE_UNKNOWN
                                 : sound_file_read(setup, file, limit, response);
    if (result == SOUND_FILE_UNKNOWN)
        return read_text(setup, file, (size_t)status.st_size, limit, response);
    return result == SOUND_FILE_READ;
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
