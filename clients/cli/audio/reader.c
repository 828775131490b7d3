#include "reader.h"

#include "soundfile/extent.h"
#include "wav_stream.h"

#include <errno.h>
#include <fcntl.h>
#include <inttypes.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

/* libsndfile gives the width of samples that it refuses only in its log. Gives 0 for floats. */
static uint64_t refused_integer_bits(void)
{
    char log[4096] = "";
    sf_command(NULL, SFC_GET_LOG_INFO, log, sizeof log);
    const char *label = strstr(log, "Bit Width");
    const char *colon = label ? strchr(label, ':') : NULL;
    return colon && strstr(log, "WAVE_FORMAT_PCM") ? strtoull(colon + 1, NULL, 10) : 0;
}

static Status reader_fail_format(const Reader *reader)
{
    uint64_t bits = refused_integer_bits();
    if (bits > 32)
        return report_error(STATUS_BAD_INPUT,
                            "%s: %" PRIu64 "-bit integer samples are not supported; convert them "
                            "to 32 bits or to floating point",
                            reader->name, bits);
    return report_error(STATUS_BAD_INPUT, "%s: cannot read it as a sound file: %s", reader->name,
                        sf_strerror(NULL));
}

/* Takes over the descriptor. `info` is zeroed, or describes raw samples. */
static Status reader_attach(Reader *reader, int descriptor, SF_INFO info)
{
    reader->file = sf_open_fd(descriptor, SFM_READ, &info, true);
    if (!reader->file)
        return reader_fail_format(reader);
    if (info.channels > kdspMaxChannels)
        return report_error(STATUS_BAD_INPUT, "%s: it has %d channels, and rtm takes %d at most",
                            reader->name, info.channels, kdspMaxChannels);
    reader->shape = (SoundShape){
        .rate = (uint32_t)info.samplerate,
        .channels = (uint32_t)info.channels,
        .length = info.frames == SF_COUNT_MAX ? LENGTH_UNKNOWN : (uint64_t)info.frames,
        .encoding = info.format & SF_FORMAT_SUBMASK,
        .layout = layout_usual((uint32_t)info.channels),
    };
    return STATUS_DONE;
}

/* Opens the file anew, to read its samples raw as far as they go. */
static Status reader_pass_header(Reader *reader, int descriptor, Extent extent)
{
    SF_INFO info = {0};
    sf_command(reader->file, SFC_GET_CURRENT_SF_INFO, &info, sizeof info);
    SF_INFO raw = wav_raw_info(&info, extent.is_big_endian);
    if (!raw.format) {
        reader->truncated = true;
        return STATUS_DONE;
    }
    int again = fcntl(descriptor, F_DUPFD_CLOEXEC, 0);
    reader_close(reader);
    lseek(again, 0, SEEK_SET);
    Status status = reader_attach(reader, again, raw);
    if (status)
        return status;
    sf_count_t offset = (sf_count_t)extent.offset;
    sf_command(reader->file, SFC_SET_RAW_START_OFFSET, &offset, sizeof offset);
    sf_seek(reader->file, 0, SEEK_SET);
    reader->shape.length =
        extent.bytes / encoding_bytes(reader->shape.encoding) / reader->shape.channels;
    return STATUS_DONE;
}

static Status reader_attach_file(Reader *reader, int descriptor)
{
    struct stat file;
    if (fstat(descriptor, &file) == 0 && file.st_size == 0) {
        close(descriptor);
        return report_error(STATUS_BAD_INPUT, "%s: it is empty, without even a header",
                            reader->name);
    }
    Extent extent = extent_measure(descriptor);
    Status status = reader_attach(reader, descriptor, (SF_INFO){0});
    reader->truncated = extent.is_truncated;
    if (!status && extent.surplus)
        report_warning("%s: the last %" PRIu64
                       " bytes lie past the end that its header gives, and are left out",
                       reader->name, extent.surplus);
    return status || !extent.is_unfinished ? status
                                           : reader_pass_header(reader, descriptor, extent);
}

static Status reader_attach_pipe(Reader *reader, int pipe)
{
    WavStream stream;
    int error = wav_stream_begin(pipe, &stream);
    if (!error && !stream.raw.format) {
        close(pipe);
        return reader_attach_file(reader, stream.spool);
    }
    if (stream.spool >= 0)
        close(stream.spool);
    if (error) {
        close(pipe);
        return report_error(STATUS_FAILED, "%s: cannot copy it to a file in $TMPDIR: %s",
                            reader->name, strerror(error));
    }
    Status status = reader_attach(reader, pipe, stream.raw);
    reader->shape.length = stream.length;
    return status;
}

Status reader_open(Reader *reader, const char *path)
{
    bool is_stdin = strcmp(path, "-") == 0;
    *reader = (Reader){.name = is_stdin ? "stdin" : path};
    int descriptor = is_stdin ? fcntl(STDIN_FILENO, F_DUPFD_CLOEXEC, 0)
                              : open(path, O_RDONLY | O_NOCTTY | O_CLOEXEC);
    struct stat status;
    if (descriptor < 0 || fstat(descriptor, &status) != 0)
        return report_error(STATUS_BAD_INPUT, "%s: cannot read it: %s", reader->name,
                            strerror(errno));
    if (S_ISREG(status.st_mode))
        return reader_attach_file(reader, descriptor);
    if (S_ISFIFO(status.st_mode) || S_ISSOCK(status.st_mode))
        return reader_attach_pipe(reader, descriptor);
    close(descriptor);
    return report_error(STATUS_BAD_INPUT, "%s: it is a %s, and not a sound file or a pipe",
                        reader->name, S_ISDIR(status.st_mode) ? "folder" : "terminal or device");
}

static Status reader_end(Reader *reader)
{
    int error = sf_error(reader->file);
    uint64_t promised = reader->shape.length;
    reader->ended = true;
    if (error == SF_ERR_SYSTEM)
        return report_error(STATUS_FAILED, "%s: %s", reader->name, sf_strerror(reader->file));
    if (error || reader->truncated || (promised != LENGTH_UNKNOWN && reader->position < promised))
        report_warning("%s is truncated or damaged; only %" PRIu64 " samples could be read",
                       reader->name, reader->position);
    if (reader->not_finite)
        report_warning("%s: %" PRIu64 " samples are NaN or infinite, and were taken as silence",
                       reader->name, reader->not_finite);
    return STATUS_DONE;
}

Status reader_read(Reader *reader, float *samples, size_t length, size_t *got)
{
    *got = 0;
    if (reader->ended)
        return STATUS_DONE;
    uint64_t left = reader->shape.length - reader->position;
    *got =
        (size_t)sf_readf_float(reader->file, samples, (sf_count_t)(length < left ? length : left));
    reader->position += *got;
    reader->not_finite += samples_make_finite(samples, *got * reader->shape.channels);
    return *got < length ? reader_end(reader) : STATUS_DONE;
}

void reader_close(Reader *reader)
{
    if (reader->file)
        sf_close(reader->file);
    reader->file = NULL;
}
