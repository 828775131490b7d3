/* The `file:` input: a WAV file, then silence. It stays open through a change of gear. */
#include "spool.h"

#include <signal/sample_format.h>
#include <soundfile/extent.h>
#include <soundfile/wav.h>

#include <stdio.h>
#include <string.h>
#include <sys/param.h>
#include <sys/stat.h>

typedef struct FileInput {
    Device device;
    WavFormat wav;
    SampleFormat format;
    Spool spool;

    /* These belong to the thread that reads. */
    FILE *file;
    uint64_t left;
    char block[64 << 10];
} FileInput;

static void report(FileInput *input, const char *why)
{
    Problem problem;
    problem_set(&problem, kdspSoundDeviceError, "cannot read %s: %s",
                input->device.names[SOUND_INPUT], why);
    failure_raise(&input->device.failures[SOUND_INPUT], &problem);
}

static size_t load(void *context, float *samples, size_t length)
{
    FileInput *input = context;
    size_t channels = input->wav.channels;
    size_t done = 0;
    while (done < length && input->left > 0) {
        size_t wanted =
            MIN(MIN(length - done, input->left), sizeof input->block / input->wav.block);
        size_t got = fread(input->block, input->wav.block, wanted, input->file);
        sample_decode(input->format, samples + done * channels, input->block, got * channels);
        input->left = got == wanted ? input->left - got : 0;
        done += got;
        if (ferror(input->file))
            report(input, "the disk failed, and the rest of the input is silent");
    }
    return done;
}

static void on_starved(void *input)
{
    report(input, "the disk does not keep up, and the input has a gap");
}

static bool input_read(Device *device, float *samples, size_t length)
{
    FileInput *input = (FileInput *)device;
    size_t done = spool_move(&input->spool, samples, length);
    size_t channels = input->wav.channels;
    memset(samples + done * channels, 0, (length - done) * channels * sizeof *samples);
    return true;
}

/* ---- Opening and closing ---- */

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

static bool open_file(FileInput *input, const char *path, Problem *problem)
{
    /* Opening or reading a pipe could wait for ever. */
    struct stat status;
    if (stat(path, &status) == 0 && !S_ISREG(status.st_mode))
        return refuse(problem, "it is not a plain file");
    input->file = fopen(path, "rbe");
    if (!input->file)
        return problem_set(problem, kdspSoundDeviceError, "%m");
    return find_samples(input, problem);
}

static bool input_open(Device *device, const SoundConfig *config, Problem *problem)
{
    FileInput *input = (FileInput *)device;
    const char *path = device->names[SOUND_INPUT];
    const WavFormat *wav = &input->wav;
    bool was_open = input->file;
    if (!was_open && !open_file(input, path, problem))
        return problem_locate(problem, "cannot read %s", path);
    if (wav->rate != config->rate || wav->channels != config->channels)
        return problem_set(problem, kdspSoundDeviceError,
                           "the input %s is %u-channel at %u Hz, not %u-channel at %u Hz: convert "
                           "it, or run rtmd with --rate %u --channels %u",
                           path, wav->channels, wav->rate, config->channels, config->rate,
                           wav->rate, wav->channels);
    SpoolFile file = {SOUND_INPUT, input, load, on_starved};
    return was_open || spool_start(&input->spool, config, file, problem);
}

static bool input_close(Device *device, Problem *problem)
{
    (void)problem;
    FileInput *input = (FileInput *)device;
    spool_stop(&input->spool);
    if (input->file)
        fclose(input->file);
    return true;
}

static void input_get_layout(const Device *device, Direction direction, Layout *layout)
{
    (void)direction;
    *layout = wav_layout(&((const FileInput *)device)->wav).layout;
}

const DeviceKind file_input_kind = {
    .prefix = "file:",
    .size = sizeof(FileInput),
    .lacks[SOUND_OUTPUT] = true,
    .takes_path = true,
    .needs_every_frame = true,
    .open = input_open,
    .close = input_close,
    .read = input_read,
    .get_layout = input_get_layout,
};
