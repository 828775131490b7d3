/* Puts the devices together. The `null` device is the absence of any other. */
#include "sound.h"

#include "device/alsa/alsa.h"
#include "device/file/input.h"
#include "device/file/output.h"

#include <limits.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

struct Sound {
    SoundConfig config;
    Alsa alsa;
    Pacer pacer; /* while no ALSA device is working */
    Layout output_layout, input_layout;

    FileInput *file_input;
    FileOutput *file_output;
    unsigned parts;    /* files that the output has gone to */
    Problem lost_part; /* why an earlier one is not whole; its code is 0 if all are */
    Failure input_failure, output_failure;
};

/* What follows `kind` in the device's name; NULL if it is of another kind. */
static const char *name_after(const char *device, const char *kind)
{
    return strncmp(device, kind, strlen(kind)) == 0 ? device + strlen(kind) : NULL;
}

static bool is_null(const char *device)
{
    return strcmp(device, "null") == 0;
}

static bool check_device(const char *device, const char *role, bool stepped, Problem *problem)
{
    const char *pcm = name_after(device, "alsa:");
    const char *path = name_after(device, "file:");
    if (!is_null(device) && !(pcm && *pcm) && !(path && *path))
        return problem_set(problem, kdspBadArgument,
                           "the %s '%s' is not a device: use alsa:PCM, file:PATH or null", role,
                           device);
    if (pcm && stepped)
        return problem_set(
            problem, kdspBadArgument,
            "the %s %s keeps its own time: the stepped clock needs file:PATH or null", role,
            device);
    return true;
}

static bool open_alsa(Sound *sound, const SoundConfig *config, Problem *problem)
{
    sound->pacer = (Pacer){.rate = config->rate, .frame = config->frame};
    return alsa_open(&sound->alsa, name_after(config->output, "alsa:"),
                     name_after(config->input, "alsa:"), config, problem);
}

static bool open_files(Sound *sound, Problem *problem)
{
    const char *input = name_after(sound->config.input, "file:");
    const char *output = name_after(sound->config.output, "file:");
    if (input) {
        sound->file_input = file_input_open(input, &sound->config, &sound->input_failure, problem);
        if (!sound->file_input)
            return false;
    }
    if (output)
        sound->file_output =
            file_output_open(output, &sound->config, &sound->output_failure, problem);
    sound->parts = 1;
    return !output || sound->file_output;
}

static void layouts_choose(Sound *sound)
{
    const SoundConfig *config = &sound->config;
    bool given = config->layout.channels > 0;
    sound->output_layout = given ? config->layout : alsa_layout(&sound->alsa, ALSA_PLAYBACK);
    sound->input_layout = given ? config->layout : alsa_layout(&sound->alsa, ALSA_CAPTURE);
    if (!given && sound->file_input)
        sound->input_layout = file_input_layout(sound->file_input);
}

static void release(Sound *sound)
{
    alsa_give_back(&sound->alsa);
    file_input_close(sound->file_input);
    free(sound);
}

Sound *sound_open(const SoundConfig *config, Problem *problem)
{
    if (!check_device(config->output, "output", config->stepped, problem) ||
        !check_device(config->input, "input", config->stepped, problem))
        return NULL;
    Sound *sound = calloc(1, sizeof *sound);
    if (!sound) {
        problem_no_memory(problem);
        return NULL;
    }
    sound->config = *config;
    if (open_alsa(sound, config, problem) && open_files(sound, problem)) {
        layouts_choose(sound);
        return sound;
    }
    release(sound);
    return NULL;
}

bool sound_close(Sound *sound, Problem *problem)
{
    bool whole = file_output_close(sound->file_output, problem);
    if (sound->lost_part.code) {
        *problem = sound->lost_part;
        whole = false;
    }
    release(sound);
    return whole;
}

/* A WAV file has one rate, so a new rate needs a new file. */
static FileOutput *open_next_part(Sound *sound, const SoundConfig *config, Problem *problem)
{
    const char *first = name_after(config->output, "file:");
    const char *dot = strrchr(first, '.');
    const char *extension = dot && strcasecmp(dot, ".wav") == 0 ? dot : "";
    char path[PATH_MAX + 16];
    snprintf(path, sizeof path, "%.*s-%u%s", (int)(strlen(first) - strlen(extension)), first,
             sound->parts + 1, *extension ? extension : ".wav");
    return file_output_open(path, config, &sound->output_failure, problem);
}

static void switch_part(Sound *sound, FileOutput *next)
{
    file_output_close(sound->file_output, &sound->lost_part);
    sound->file_output = next;
    sound->parts++;
}

static bool reopen_alsa(Sound *sound, const SoundConfig *config, Problem *problem)
{
    const AlsaSide *sides = sound->alsa.sides;
    bool lacked[] = {sides[ALSA_PLAYBACK].missing, sides[ALSA_CAPTURE].missing};
    alsa_close(&sound->alsa);
    if (open_alsa(sound, config, problem))
        return true;
    if (config->rate != sound->config.rate || config->frame != sound->config.frame) {
        /* A device that was missing anyway has no say in the gear. */
        if (sides[ALSA_PLAYBACK].missing <= lacked[0] && sides[ALSA_CAPTURE].missing <= lacked[1])
            return true;
        Problem second;
        alsa_close(&sound->alsa);
        open_alsa(sound, &sound->config, &second);
    }
    return false;
}

bool sound_reopen(Sound *sound, uint32_t rate, uint32_t frame, Problem *problem)
{
    SoundConfig config = sound->config;
    config.rate = rate;
    config.frame = frame;
    if (sound->file_input && !file_input_check(sound->file_input, &config, problem))
        return false;
    FileOutput *next = NULL;
    if (sound->file_output && rate != sound->config.rate) {
        next = open_next_part(sound, &config, problem);
        if (!next)
            return false;
    }
    if (!reopen_alsa(sound, &config, problem)) {
        file_output_discard(next);
        return false;
    }
    if (next)
        switch_part(sound, next);
    sound->config.rate = rate;
    sound->config.frame = frame;
    return true;
}

bool sound_drop_gone(Sound *sound, Problem *problem)
{
    return alsa_drop_gone(&sound->alsa, problem);
}

bool sound_is_missing(const Sound *sound)
{
    return sound->alsa.sides[ALSA_PLAYBACK].missing || sound->alsa.sides[ALSA_CAPTURE].missing;
}

bool sound_find(Sound *sound)
{
    return alsa_find(&sound->alsa);
}

void sound_take_found(Sound *sound)
{
    alsa_take_found(&sound->alsa);
}

bool sound_can_rest(const Sound *sound)
{
    return !sound->config.restless && !sound->file_input && !sound->file_output;
}

void sound_rest(Sound *sound)
{
    alsa_give_back(&sound->alsa);
}

SoundStatus sound_wait(Sound *sound)
{
    if (sound->config.stepped)
        return SOUND_OK;
    if (alsa_is_working(&sound->alsa)) {
        pacer_restart(&sound->pacer);
        return alsa_wait(&sound->alsa);
    }
    bool in_time = pacer_wait(&sound->pacer);
    if (sound->alsa.state == ALSA_STUCK)
        return SOUND_STUCK;
    return in_time ? SOUND_OK : SOUND_SKIPPED;
}

void sound_read(Sound *sound, float *samples, uint32_t frames)
{
    size_t length = (size_t)frames * sound->config.frame;
    if (sound->file_input)
        file_input_read(sound->file_input, samples, length);
    else if (!alsa_read(&sound->alsa, samples))
        memset(samples, 0, length * sound->config.channels * sizeof *samples);
}

void sound_write(Sound *sound, const float *samples, uint32_t frames)
{
    if (sound->file_output)
        file_output_write(sound->file_output, samples, (size_t)frames * sound->config.frame);
    else
        alsa_write(&sound->alsa, samples);
}

bool sound_input_is_null(const Sound *sound)
{
    return is_null(sound->config.input);
}

bool sound_output_is_null(const Sound *sound)
{
    return is_null(sound->config.output);
}

uint32_t sound_output_latency(const Sound *sound)
{
    return atomic_load(&sound->alsa.sides[ALSA_PLAYBACK].latency);
}

uint32_t sound_input_latency(const Sound *sound)
{
    return atomic_load(&sound->alsa.sides[ALSA_CAPTURE].latency);
}

const Layout *sound_output_layout(const Sound *sound)
{
    return &sound->output_layout;
}

const Layout *sound_input_layout(const Sound *sound)
{
    return &sound->input_layout;
}

bool sound_may_wait(const Sound *sound)
{
    return sound->alsa.sides[ALSA_PLAYBACK].name || sound->alsa.sides[ALSA_CAPTURE].name;
}

bool sound_output_is_server(const Sound *sound)
{
    return sound->alsa.plays_to_server;
}

bool sound_mixer_is_silent(const Sound *sound, char *hint, size_t size)
{
    return card_mixer_is_silent(&sound->alsa.mixer, hint, size);
}

const char *sound_hint(const Sound *sound)
{
    return *sound->alsa.hint ? sound->alsa.hint : NULL;
}

bool sound_has_failure(const Sound *sound)
{
    return failure_waits(&sound->output_failure) || failure_waits(&sound->input_failure);
}

bool sound_take_failure(Sound *sound, Problem *problem)
{
    return failure_take(&sound->output_failure, problem) ||
           failure_take(&sound->input_failure, problem);
}
