/* The `file:` output: every frame in order, as float32 WAV. It stays open through a change of gear,
 * but a WAV file has one rate, so at each new rate it goes on in a new file: NAME-2.wav... */
#include "spool.h"

#include <file/temporary_file.h>
#include <soundfile/wav.h>

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

/* One of those files. After a failure it drops what it is given, and no file appears. */
typedef struct Recording {
    char path[PATH_MAX + 16];
    WavFormat wav;
    size_t header_bytes;
    Spool spool;

    /* These belong to the thread that writes. */
    TemporaryFile file;
    uint64_t length;
    Problem broken; /* its code is 0 while all is well */
    Failure *failure;
} Recording;

static bool write_check(const Recording *recording, int error, Problem *problem)
{
    return !error || problem_set(problem, kdspSoundDeviceError, "cannot write %s: %s",
                                 recording->path, temporary_file_strerror(error));
}

/* Discarding at once gives a full disk its space back. */
static void give_up(Recording *recording)
{
    temporary_file_close(&recording->file);
    failure_raise(recording->failure, &recording->broken);
}

static size_t store(void *context, float *samples, size_t length)
{
    Recording *recording = context;
    if (recording->broken.code)
        return length;
    size_t stride = recording->wav.block;
    int error =
        temporary_file_write(&recording->file, recording->header_bytes + recording->length * stride,
                             samples, length * stride);
    if (write_check(recording, error, &recording->broken))
        recording->length += length;
    else
        give_up(recording);
    return length;
}

static void on_overflowed(void *context)
{
    Recording *recording = context;
    if (recording->broken.code)
        return;
    problem_set(&recording->broken, kdspSoundDeviceError,
                "cannot write %s: the disk does not keep up", recording->path);
    give_up(recording);
}

/* Channel N of the mix is channel N of the file, whatever its position. */
static void format_choose(Recording *recording, const SoundConfig *config)
{
    unsigned char header[WAV_MOST_HEADER_BYTES];
    Layout layout = config->layout.channels == config->channels ? config->layout
                                                                : layout_usual(config->channels);
    recording->wav = wav_format_make(WAV_TAG_FLOAT, 32, config->rate, &layout);
    recording->header_bytes = wav_make_header(header, WAV_ROOMY, &recording->wav, 0);
}

static void recording_discard(Recording *recording)
{
    if (!recording)
        return;
    spool_stop(&recording->spool);
    temporary_file_close(&recording->file);
    free(recording);
}

static Recording *recording_open(const char *path, const SoundConfig *config, Failure *failure,
                                 Problem *problem)
{
    Recording *recording = calloc(1, sizeof *recording);
    if (!recording) {
        problem_no_memory(problem);
        return NULL;
    }
    recording->failure = failure;
    snprintf(recording->path, sizeof recording->path, "%s", path);
    format_choose(recording, config);
    SpoolFile file = {SOUND_OUTPUT, recording, store, on_overflowed};
    if (write_check(recording, temporary_file_open(&recording->file, path), problem) &&
        spool_start(&recording->spool, config, file, problem))
        return recording;
    recording_discard(recording);
    return NULL;
}

/* One that was never written replaces no file, so that an rtmd that fails to start does no harm. */
static void complete(Recording *recording)
{
    if (recording->broken.code || (recording->length == 0 && recording->file.replaces))
        return;
    unsigned char header[WAV_MOST_HEADER_BYTES];
    wav_make_header(header, WAV_ROOMY, &recording->wav, recording->length);
    int error = temporary_file_write(&recording->file, 0, header, recording->header_bytes);
    if (!error)
        error = temporary_file_commit(&recording->file, true);
    if (!write_check(recording, error, &recording->broken))
        give_up(recording);
}

/* Fills in `lost` only if the file is not whole. */
static void recording_close(Recording *recording, Problem *lost)
{
    if (!recording)
        return;
    spool_stop(&recording->spool);
    complete(recording);
    if (recording->broken.code)
        *lost = recording->broken;
    recording_discard(recording);
}

/* ---- The device ---- */

typedef struct FileOutput {
    Device device;
    Recording *recording, *next; /* the second until it is committed */
    unsigned count;              /* of the files that it has gone to */
    Problem lost;                /* why an earlier one is not whole; its code is 0 if all are */
} FileOutput;

static bool output_open(Device *device, const SoundConfig *config, Problem *problem)
{
    FileOutput *output = (FileOutput *)device;
    recording_discard(output->next);
    output->next = NULL;
    if (output->recording && output->recording->wav.rate == config->rate)
        return true;
    const char *first = device->names[SOUND_OUTPUT];
    const char *dot = strrchr(first, '.');
    const char *extension = dot && strcasecmp(dot, ".wav") == 0 ? dot : "";
    char numbered[PATH_MAX + 16];
    snprintf(numbered, sizeof numbered, "%.*s-%u%s", (int)(strlen(first) - strlen(extension)),
             first, output->count + 1, *extension ? extension : ".wav");
    output->next = recording_open(output->count ? numbered : first, config,
                                  &device->failures[SOUND_OUTPUT], problem);
    return output->next;
}

static void output_commit(Device *device)
{
    FileOutput *output = (FileOutput *)device;
    if (!output->next)
        return;
    recording_close(output->recording, &output->lost);
    output->recording = output->next;
    output->next = NULL;
    output->count++;
}

static bool output_close(Device *device, Problem *problem)
{
    FileOutput *output = (FileOutput *)device;
    Problem last = {0};
    recording_discard(output->next);
    recording_close(output->recording, &last);
    const Problem *lost = output->lost.code ? &output->lost : &last;
    if (lost->code)
        *problem = *lost;
    return !lost->code;
}

static void output_write(Device *device, const float *samples, size_t length)
{
    spool_move(&((FileOutput *)device)->recording->spool, (float *)samples, length);
}

const DeviceKind file_output_kind = {
    .prefix = "file:",
    .size = sizeof(FileOutput),
    .lacks[SOUND_INPUT] = true,
    .takes_path = true,
    .needs_every_frame = true,
    .open = output_open,
    .commit = output_commit,
    .close = output_close,
    .write = output_write,
};
