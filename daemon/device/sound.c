#include "sound.h"

#include "toolkit/pacer.h"

#include <stdlib.h>
#include <string.h>

struct Sound {
    SoundConfig config;
    Device *devices[SOUND_DIRECTIONS + 1]; /* ends with NULL */
    Device *serving[SOUND_DIRECTIONS];
    Layout layouts[SOUND_DIRECTIONS];
    Pacer pacer; /* while no device keeps time */
    bool busy;
    _Atomic bool missing;
};

#define EACH_DEVICE(DEVICE, SOUND) \
    for (Device *const *next_ = (SOUND)->devices, *(DEVICE); ((DEVICE) = *next_); next_++)

const DeviceKind null_kind = {.prefix = "null", .size = sizeof(Device)};

static const DeviceKind *const kinds[] = {DEVICE_KINDS, NULL};

/* ---- Opening and closing ---- */

const DeviceKind *sound_kind_of(const char *name)
{
    for (const DeviceKind *const *kind = kinds; *kind; kind++) {
        size_t length = strlen((*kind)->prefix);
        if (strncmp(name, (*kind)->prefix, length) == 0 &&
            (name[length - 1] == ':' || !name[length]))
            return *kind;
    }
    return NULL;
}

static bool check_name(const char *name, const char *role, bool stepped, Problem *problem)
{
    const DeviceKind *kind = sound_kind_of(name);
    if (!kind || (strchr(name, ':') && strcmp(name, kind->prefix) == 0))
        return problem_set(problem, kdspBadArgument,
                           "the %s '%s' is not a device: use " DEVICE_FORMS, role, name);
    return !kind->wait || !stepped ||
           problem_set(problem, kdspBadArgument,
                       "the %s %s keeps its own time: the stepped clock needs file:PATH or null",
                       role, name);
}

/* False if memory runs out. */
static bool make_devices(Sound *sound)
{
    const char *names[] = {sound->config.output, sound->config.input};
    size_t count = 0;
    for (const DeviceKind *const *kind = kinds; *kind; kind++) {
        Device *device = NULL;
        for (Direction direction = 0; direction < SOUND_DIRECTIONS; direction++) {
            if ((*kind)->lacks[direction] ||
                strcmp(sound_kind_of(names[direction])->prefix, (*kind)->prefix) != 0)
                continue;
            if (!device)
                device = sound->devices[count++] = calloc(1, (*kind)->size);
            if (!device)
                return false;
            device->kind = *kind;
            device->names[direction] = names[direction] + strlen((*kind)->prefix);
            sound->serving[direction] = device;
        }
    }
    return true;
}

static void note_missing(Sound *sound)
{
    bool missing = false;
    EACH_DEVICE (device, sound)
        missing |= device->kind->is_missing && device->kind->is_missing(device);
    sound->missing = missing;
}

/* Goes as far as `last`, or to the end if that is NULL. Returns the first that fails, or NULL. */
static const Device *open_devices(Sound *sound, const SoundConfig *config, const Device *last,
                                  Problem *problem)
{
    EACH_DEVICE (device, sound) {
        if (device->kind->open && !device->kind->open(device, config, problem))
            return device;
        if (device == last)
            break;
    }
    return NULL;
}

bool sound_reopen(Sound *sound, uint32_t rate, uint32_t frame, Problem *problem)
{
    Problem unheard;
    SoundConfig config = sound->config;
    config.rate = rate;
    config.frame = frame;
    const Device *failed = open_devices(sound, &config, NULL, problem);
    if (!failed) {
        EACH_DEVICE (device, sound)
            if (device->kind->commit)
                device->kind->commit(device);
        sound->config.rate = rate;
        sound->config.frame = frame;
    } else if (rate != sound->config.rate || frame != sound->config.frame) {
        open_devices(sound, &sound->config, failed, &unheard);
    }
    sound->pacer = (Pacer){.rate = sound->config.rate, .frame = sound->config.frame};
    note_missing(sound);
    return !failed;
}

static void choose_layout(Sound *sound, Direction direction)
{
    const Device *device = sound->serving[direction];
    bool given = sound->config.layout.channels > 0;
    sound->layouts[direction] = given ? sound->config.layout : layout_usual(sound->config.channels);
    if (!given && device->kind->get_layout)
        device->kind->get_layout(device, direction, &sound->layouts[direction]);
}

Sound *sound_open(const SoundConfig *config, Problem *problem)
{
    if (!check_name(config->output, "output", config->stepped, problem) ||
        !check_name(config->input, "input", config->stepped, problem))
        return NULL;
    Sound *sound = calloc(1, sizeof *sound);
    if (sound)
        sound->config = *config;
    if (!sound || !make_devices(sound)) {
        problem_no_memory(problem);
    } else if (sound_reopen(sound, config->rate, config->frame, problem)) {
        choose_layout(sound, SOUND_OUTPUT);
        choose_layout(sound, SOUND_INPUT);
        return sound;
    }
    Problem unheard;
    sound_close(sound, &unheard);
    return NULL;
}

bool sound_close(Sound *sound, Problem *problem)
{
    if (!sound)
        return true;
    bool whole = true;
    EACH_DEVICE (device, sound) {
        whole &= !device->kind->close || device->kind->close(device, problem);
        free(device);
    }
    free(sound);
    return whole;
}

/* ---- Coming and going ---- */

bool sound_can_rest(const Sound *sound)
{
    EACH_DEVICE (device, sound)
        if (device->kind->needs_every_frame)
            return false;
    return !sound->config.restless;
}

void sound_rest(Sound *sound)
{
    EACH_DEVICE (device, sound)
        if (device->kind->rest)
            device->kind->rest(device);
}

bool sound_drop_gone(Sound *sound, Problem *problem)
{
    bool dropped = false;
    EACH_DEVICE (device, sound)
        dropped |= device->kind->drop_gone && device->kind->drop_gone(device, problem);
    note_missing(sound);
    return dropped;
}

bool sound_find(Sound *sound)
{
    bool found = false;
    EACH_DEVICE (device, sound)
        found |= device->kind->find && device->kind->find(device);
    return found;
}

void sound_take_found(Sound *sound)
{
    EACH_DEVICE (device, sound)
        if (device->kind->take_found)
            device->kind->take_found(device);
    note_missing(sound);
}

bool sound_may_wait(const Sound *sound)
{
    EACH_DEVICE (device, sound)
        if (device->kind->may_wait)
            return true;
    return false;
}

void sound_set_busy(Sound *sound, bool busy)
{
    sound->busy = busy;
}

/* ---- Frames ---- */

SoundStatus sound_wait(Sound *sound)
{
    SoundStatus status = SOUND_OK;
    EACH_DEVICE (device, sound) {
        if (device->kind->wait && device->kind->wait(device, &status)) {
            pacer_restart(&sound->pacer);
            return status;
        }
    }
    return sound->config.stepped || pacer_wait(&sound->pacer) ? SOUND_OK : SOUND_SKIPPED;
}

void sound_read(Sound *sound, float *samples, uint32_t frames)
{
    Device *device = sound->serving[SOUND_INPUT];
    size_t length = (size_t)frames * sound->config.frame;
    if (!device->kind->read || !device->kind->read(device, samples, length))
        memset(samples, 0, length * sound->config.channels * sizeof *samples);
}

void sound_write(Sound *sound, const float *samples, uint32_t frames)
{
    Device *device = sound->serving[SOUND_OUTPUT];
    if (device->kind->write)
        device->kind->write(device, samples, (size_t)frames * sound->config.frame);
}

bool sound_is_null(const Sound *sound, Direction direction)
{
    return sound->serving[direction]->kind == &null_kind;
}

bool sound_has_failure(const Sound *sound)
{
    return failure_waits(&sound->serving[SOUND_OUTPUT]->failures[SOUND_OUTPUT]) ||
           failure_waits(&sound->serving[SOUND_INPUT]->failures[SOUND_INPUT]);
}

/* ---- Reports ---- */

bool sound_take_failure(Sound *sound, Problem *problem)
{
    return failure_take(&sound->serving[SOUND_OUTPUT]->failures[SOUND_OUTPUT], problem) ||
           failure_take(&sound->serving[SOUND_INPUT]->failures[SOUND_INPUT], problem);
}

const SoundConfig *sound_config(const Sound *sound)
{
    return &sound->config;
}

bool sound_is_missing(const Sound *sound)
{
    return sound->missing;
}

uint32_t sound_latency(const Sound *sound, Direction direction)
{
    return sound->serving[direction]->latencies[direction];
}

const Layout *sound_layout(const Sound *sound, Direction direction)
{
    return &sound->layouts[direction];
}

bool sound_output_is_server(const Sound *sound)
{
    return sound->busy || sound->serving[SOUND_OUTPUT]->output_is_server;
}

bool sound_mixer_is_silent(const Sound *sound, char *hint, size_t size)
{
    const Device *device = sound->serving[SOUND_OUTPUT];
    return !sound->busy && device->kind->mixer_is_silent &&
           device->kind->mixer_is_silent(device, hint, size);
}

const char *sound_hint(const Sound *sound)
{
    const char *hint = sound->serving[SOUND_OUTPUT]->hint;
    return !sound->busy && *hint ? hint : NULL;
}
