#include "input.h"

#include "spool.h"

#include <signal/sample_format.h>
#include <soundfile/extent.h>
#include <soundfile/wav.h>

#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>

struct FileInput {
    const char *path;
    WavFormat wav;
    SampleFormat format;
    bool stepped;
    Spool spool;         /* unused when stepped */
    atomic_bool ended;   /* all of the file is in the spool */
    atomic_bool starved; /* the clock found the spool empty before that */

    /* These belong to the thread that reads. */
    FILE *file;
    uint64_t left;
    bool starving_told;
    Failure *failure;
    char block[64 << 10];
};

static void report(FileInput *input, const char *why)
{
    Problem problem;
    problem_set(&problem, kdspSoundDeviceError, "cannot read %s: %s", input->path, why);
    failure_raise(input->failure, &problem);
}

static size_t load_block(FileInput *input, float *samples, size_t length)
{
    size_t stride = input->wav.channels * sample_size(input->format);
    size_t wanted = length < sizeof input->block / stride ? length : sizeof input->block / stride;
    wanted = wanted < input->left ? wanted : (size_t)input->left;
    size_t got = fread(input->block, stride, wanted, input->file);
    sample_decode(input->format, samples, input->block, got * input->wav.channels);
    input->left = got == wanted ? input->left - got : 0;
    if (ferror(input->file))
        report(input, "the disk failed, and the rest of the input is silent");
    return got;
}

/* Gives less than `length` only at the end of the file. */
static size_t load(FileInput *input, float *samples, size_t length)
{
    size_t done = 0;
    while (done < length && input->left > 0)
        done += load_block(input, samples + done * input->wav.channels, length - done);
    return done;
}

static void fill_spool(void *context)
{
    FileInput *input = context;
    for (SpoolSpan span; input->left && (span = spool_room(&input->spool, SIZE_MAX)).length > 0;)
        spool_did_put(&input->spool, load(input, span.samples, span.length));
    atomic_store(&input->ended, input->left == 0);
    if (atomic_load(&input->starved) && !input->starving_told) {
        input->starving_told = true;
        report(input, "the disk does not keep up, and the input has a gap");
    }
}

static size_t empty_spool(FileInput *input, float *samples, size_t length)
{
    bool ended = atomic_load(&input->ended);
    size_t channels = input->wav.channels;
    size_t done = 0;
    for (SpoolSpan span; (span = spool_contents(&input->spool, length - done)).length > 0;) {
        memcpy(samples + done * channels, span.samples, span.length * channels * sizeof *samples);
        spool_did_get(&input->spool, span.length);
        done += span.length;
    }
    if (!ended && done < length)
        atomic_store(&input->starved, true);
    if (!ended)
        spool_announce(&input->spool, length);
    return done;
}

void file_input_read(FileInput *input, float *samples, size_t length)
{
    size_t done =
        input->stepped ? load(input, samples, length) : empty_spool(input, samples, length);
    size_t channels = input->wav.channels;
    memset(samples + done * channels, 0, (length - done) * channels * sizeof *samples);
}

bool file_input_check(const FileInput *input, const SoundConfig *config, Problem *problem)
{
    if (input->wav.rate == config->rate && input->wav.channels == config->channels)
        return true;
    return problem_set(problem, kdspSoundDeviceError,
                       "the input %s is %u-channel at %u Hz, not %u-channel at %u Hz: convert it, "
                       "or run rtmd with --rate %u --channels %u",
                       input->path, input->wav.channels, input->wav.rate, config->channels,
                       config->rate, input->wav.rate, input->wav.channels);
}

Layout file_input_layout(const FileInput *input)
{
    return wav_layout(&input->wav).layout;
}

static bool refuse(Problem *problem, const char *why)
{
    return problem_set(problem, kdspSoundDeviceError, "%s", why);
}

static bool choose_format(FileInput *input, Problem *problem)
{
    const WavFormat *wav = &input->wav;
    if (wav->channels == 0)
        return refuse(problem, "its WAV header is damaged");
    if (wav->tag == WAV_TAG_FLOAT && wav->bits == 32)
        input->format = SAMPLE_F32_LE;
    else if (wav->tag == WAV_TAG_PCM && wav->bits == 24)
        input->format = wav->is_low_24 ? SAMPLE_S24_32_LE : SAMPLE_S24_LE;
    else if (wav->tag == WAV_TAG_PCM && (wav->bits == 16 || wav->bits == 32))
        input->format = wav->bits == 16 ? SAMPLE_S16_LE : SAMPLE_S32_LE;
    else
        return refuse(problem, "its samples are not 16-, 24- or 32-bit PCM, or 32-bit float");
    return wav->block == wav->channels * sample_size(input->format) ||
           refuse(problem, "its WAV header is damaged");
}

static bool find_samples(FileInput *input, Problem *problem)
{
    WavHeader header;
    FileRange range = range_of_file(fileno(input->file));
    if (!wav_read_header(&range, &header) || header.is_big_endian)
        return refuse(problem, "it is not a WAV file");
    if (!header.data.offset)
        return refuse(problem, "it ends before its first sample");
    input->wav = header.format;
    if (!choose_format(input, problem))
        return false;
    Extent extent = extent_measure(&range);
    input->left = (extent.is_unfinished ? extent.bytes : header.data.bytes) / input->wav.block;
    return fseeko(input->file, (off_t)(range.start + header.data.offset), SEEK_SET) == 0 ||
           problem_set(problem, kdspSoundDeviceError, "%m");
}

static bool open_file(FileInput *input, Problem *problem)
{
    /* Opening or reading a pipe could wait for ever. */
    struct stat status;
    if (stat(input->path, &status) == 0 && !S_ISREG(status.st_mode))
        return problem_set(problem, kdspSoundDeviceError, "it is not a plain file");
    input->file = fopen(input->path, "rbe");
    if (!input->file)
        return problem_set(problem, kdspSoundDeviceError, "%m");
    return find_samples(input, problem);
}

static bool prepare(FileInput *input, const SoundConfig *config, Problem *problem)
{
    if (!open_file(input, problem))
        return problem_locate(problem, "cannot read %s", input->path);
    return file_input_check(input, config, problem) &&
           (config->stepped || spool_start(&input->spool, config, fill_spool, input, problem));
}

FileInput *file_input_open(const char *path, const SoundConfig *config, Failure *failure,
                           Problem *problem)
{
    FileInput *input = calloc(1, sizeof *input);
    if (!input) {
        problem_no_memory(problem);
        return NULL;
    }
    input->path = path;
    input->stepped = config->stepped;
    input->failure = failure;
    if (prepare(input, config, problem))
        return input;
    file_input_close(input);
    return NULL;
}

void file_input_close(FileInput *input)
{
    if (!input)
        return;
    spool_stop(&input->spool);
    if (input->file)
        fclose(input->file);
    free(input);
}
