#include "output.h"

#include "spool.h"

#include <file/temporary_file.h>
#include <soundfile/wav.h>

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

struct FileOutput {
    char path[PATH_MAX];
    SoundConfig config;
    WavFormat wav;
    size_t header_bytes;
    Spool spool;            /* unused when stepped */
    atomic_bool overflowed; /* the clock found the spool full */

    /* These belong to the thread that writes. */
    TemporaryFile file;
    uint64_t length;
    Problem broken; /* its code is 0 while all is well */
    Failure *failure;
};

static bool write_check(const FileOutput *output, int error, Problem *problem)
{
    return !error || problem_set(problem, kdspSoundDeviceError, "cannot write %s: %s", output->path,
                                 temporary_file_strerror(error));
}

/* Discarding at once gives a full disk its space back. */
static void give_up(FileOutput *output)
{
    temporary_file_close(&output->file);
    failure_raise(output->failure, &output->broken);
}

static void store(FileOutput *output, const float *samples, size_t length)
{
    if (output->broken.code)
        return;
    size_t stride = output->config.channels * sizeof *samples;
    int error = temporary_file_write(&output->file, output->header_bytes + output->length * stride,
                                     samples, length * stride);
    if (write_check(output, error, &output->broken))
        output->length += length;
    else
        give_up(output);
}

static void empty_spool(void *context)
{
    FileOutput *output = context;
    for (SpoolSpan span; (span = spool_contents(&output->spool, SIZE_MAX)).length > 0;) {
        store(output, span.samples, span.length);
        spool_did_get(&output->spool, span.length);
    }
    if (atomic_load(&output->overflowed) && !output->broken.code) {
        problem_set(&output->broken, kdspSoundDeviceError,
                    "cannot write %s: the disk does not keep up", output->path);
        give_up(output);
    }
}

/* Channel N of the mix is channel N of the file, whatever its position. */
static void format_choose(FileOutput *output)
{
    const SoundConfig *config = &output->config;
    unsigned char header[WAV_MOST_HEADER_BYTES];
    Layout layout = config->layout.channels == config->channels ? config->layout
                                                                : layout_usual(config->channels);
    output->wav = wav_format_make(WAV_TAG_FLOAT, 32, config->rate, &layout);
    output->header_bytes = wav_make_header(header, WAV_ROOMY, &output->wav, 0);
}

FileOutput *file_output_open(const char *path, const SoundConfig *config, Failure *failure,
                             Problem *problem)
{
    FileOutput *output = calloc(1, sizeof *output);
    if (!output) {
        problem_no_memory(problem);
        return NULL;
    }
    output->config = *config;
    output->failure = failure;
    snprintf(output->path, sizeof output->path, "%s", path);
    format_choose(output);
    if (write_check(output, temporary_file_open(&output->file, path), problem) &&
        (config->stepped || spool_start(&output->spool, config, empty_spool, output, problem)))
        return output;
    file_output_discard(output);
    return NULL;
}

static void fill_spool(FileOutput *output, const float *samples, size_t length)
{
    size_t channels = output->config.channels;
    for (size_t done = 0; done < length;) {
        SpoolSpan span = spool_room(&output->spool, length - done);
        if (span.length == 0) {
            atomic_store(&output->overflowed, true);
            break;
        }
        memcpy(span.samples, samples + done * channels, span.length * channels * sizeof *samples);
        spool_did_put(&output->spool, span.length);
        done += span.length;
    }
    spool_announce(&output->spool, length);
}

void file_output_write(FileOutput *output, const float *samples, size_t length)
{
    if (output->config.stepped)
        store(output, samples, length);
    else
        fill_spool(output, samples, length);
}

static void complete(FileOutput *output)
{
    if (output->broken.code || (output->length == 0 && output->file.replaces))
        return;
    unsigned char header[WAV_MOST_HEADER_BYTES];
    wav_make_header(header, WAV_ROOMY, &output->wav, output->length);
    int error = temporary_file_write(&output->file, 0, header, output->header_bytes);
    if (!error)
        error = temporary_file_commit(&output->file, true);
    if (!write_check(output, error, &output->broken))
        give_up(output);
}

bool file_output_close(FileOutput *output, Problem *problem)
{
    if (!output)
        return true;
    spool_stop(&output->spool);
    complete(output);
    bool whole = !output->broken.code;
    if (!whole)
        *problem = output->broken;
    file_output_discard(output);
    return whole;
}

void file_output_discard(FileOutput *output)
{
    if (!output)
        return;
    spool_stop(&output->spool);
    temporary_file_close(&output->file);
    free(output);
}
