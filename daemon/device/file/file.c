/* The `file:` devices. They stay open through a change of gear, but a WAV file has one rate, so at
 * each new rate the output goes on in a new file: NAME-2.wav, NAME-3.wav... */
#include "input.h"
#include "output.h"

#include <limits.h>
#include <stdio.h>
#include <string.h>

typedef struct Files {
    Device device;
    FileInput *input;
    FileOutput *output, *next; /* the second until it is committed */
    uint32_t rate;             /* of `output` */
    unsigned count;            /* of the files that the output has gone to */
    Problem lost;              /* why an earlier one is not whole; its code is 0 if all are */
} Files;

static bool open_input(Files *files, const char *path, const SoundConfig *config, Problem *problem)
{
    if (files->input)
        return file_input_check(files->input, config, problem);
    files->input = file_input_open(path, config, &files->device.failures[SOUND_INPUT], problem);
    return files->input;
}

static bool open_next(Files *files, const char *first, const SoundConfig *config, Problem *problem)
{
    const char *dot = strrchr(first, '.');
    const char *extension = dot && strcasecmp(dot, ".wav") == 0 ? dot : "";
    char numbered[PATH_MAX + 16];
    snprintf(numbered, sizeof numbered, "%.*s-%u%s", (int)(strlen(first) - strlen(extension)),
             first, files->count + 1, *extension ? extension : ".wav");
    files->next = file_output_open(files->count ? numbered : first, config,
                                   &files->device.failures[SOUND_OUTPUT], problem);
    return files->next;
}

static bool files_open(Device *device, const SoundConfig *config, Problem *problem)
{
    Files *files = (Files *)device;
    const char *input = device->names[SOUND_INPUT];
    const char *output = device->names[SOUND_OUTPUT];
    file_output_discard(files->next);
    files->next = NULL;
    return (!input || open_input(files, input, config, problem)) &&
           (!output || config->rate == files->rate || open_next(files, output, config, problem));
}

static void files_commit(Device *device, const SoundConfig *config)
{
    Files *files = (Files *)device;
    if (!files->next)
        return;
    file_output_close(files->output, &files->lost);
    files->output = files->next;
    files->next = NULL;
    files->rate = config->rate;
    files->count++;
}

static bool files_close(Device *device, Problem *problem)
{
    Files *files = (Files *)device;
    file_input_close(files->input);
    file_output_discard(files->next);
    bool whole = file_output_close(files->output, problem);
    if (files->lost.code)
        *problem = files->lost;
    return whole && !files->lost.code;
}

static bool files_read(Device *device, float *samples, size_t length)
{
    file_input_read(((Files *)device)->input, samples, length);
    return true;
}

static void files_write(Device *device, const float *samples, size_t length)
{
    file_output_write(((Files *)device)->output, samples, length);
}

static void files_get_layout(const Device *device, Direction direction, Layout *layout)
{
    if (direction == SOUND_INPUT)
        *layout = file_input_layout(((const Files *)device)->input);
}

const DeviceKind file_kind = {
    .prefix = "file:",
    .size = sizeof(Files),
    .takes_path = true,
    .needs_every_frame = true,
    .open = files_open,
    .commit = files_commit,
    .close = files_close,
    .read = files_read,
    .write = files_write,
    .get_layout = files_get_layout,
};
