#include "setting.h"

#include <pthread.h>

bool setting_is_crowded;
static DSPDevice *device;

static char errors[16384];

__attribute__((format(printf, 5, 6))) static void
error_note(const char *file, int line, const char *function, int error, const char *format, ...)
{
    static pthread_mutex_t lock = PTHREAD_MUTEX_INITIALIZER;
    (void)file, (void)line, (void)function, (void)error;
    va_list arguments;
    va_start(arguments, format);
    pthread_mutex_lock(&lock);
    size_t used = strlen(errors);
    vsnprintf(errors + used, sizeof errors - used, format, arguments);
    fprintf(stderr, "%s\n", errors + used);
    pthread_mutex_unlock(&lock);
    va_end(arguments);
}

const char *setting_errors(void)
{
    return errors;
}

int setting_setup(void **state)
{
    errors[0] = '\0';
    snd_lib_error_set_handler(error_note);
    setenv("ALSA_CONFIG_PATH", BUILD_DIR "/clients/alsa/uninstalled.conf", 1);
    snd_config_update_free_global();
    return harness_setup(state);
}

DSPDevice *setting_start_with(const char *const flags[])
{
    const char *all[16] = {"--clock", "stepped", "--output", "file:live.wav"};
    for (size_t i = 0; flags[i]; i++)
        all[4 + i] = flags[i];
    device = live_start(all);
    return device;
}

DSPDevice *setting_start(bool input)
{
    return setting_start_with(ARGV("--input", input ? "file:in.wav" : "null"));
}

Clip setting_finish(void)
{
    live_stop();
    Clip heard = clip_read("live.wav");
    clip_trim(&heard);
    return heard;
}

static uint64_t free_ns(void)
{
    DSPDeviceInfo info = {DSP_SIZED(DSPDeviceInfo)};
    assert_call(DSPUpdateCPUDeviceInfo(device, &info));
    return info.capacity_ns - info.reserved_ns;
}

static DSPTask *filler_insert(uint64_t gpb_ns)
{
    DSPTask *task = NULL;
    DSPModuleOptions options = {DSP_SIZED(DSPModuleOptions), .gpb_us = (double)gpb_ns / 1000};
    assert_call(DSPNewTask(device, "filler", &task));
    assert_call(DSPLoadModule(task, "pass", &options, NULL));
    assert_call(StdSndInsertTask(task, kdspOutputPoint));
    return task;
}

/* A first filler shows what a task costs beside its module. */
void setting_fill(uint64_t left_ns)
{
    const uint64_t trial_ns = 1000;
    DSPTask *trial = filler_insert(trial_ns);
    uint64_t gpb_ns = trial_ns + free_ns() - left_ns;
    assert_call(DSPDisposeTask(trial));
    filler_insert(gpb_ns);
}

static snd_pcm_t *pcm_open(snd_pcm_stream_t direction, Shape shape)
{
    snd_pcm_t *pcm = NULL;
    assert_int_equal(
        snd_pcm_open(&pcm, shape.name ? shape.name : "rtm", direction, SND_PCM_NONBLOCK), 0);
    assert_int_equal(
        snd_pcm_set_params(pcm, shape.format, shape.access, shape.channels, shape.rate, 0, 100000),
        0);
    return pcm;
}

static bool dsp_converts(void)
{
    const cJSON *task = NULL;
    const cJSON *module = NULL;
    cJSON_ArrayForEach (task, json_at(rtm_json("status", "--detail", "--json"), "tasks"))
        cJSON_ArrayForEach (module, json_at(task, "module_list"))
            if (strstr(json_at(module, "use")->valuestring, "convert"))
                return true;
    return false;
}

snd_pcm_t *setting_open(snd_pcm_stream_t direction, Shape shape)
{
    uint64_t before_ns = free_ns();
    snd_pcm_t *pcm = pcm_open(direction, shape);
    if (setting_is_crowded) {
        uint64_t cost_ns = before_ns - free_ns();
        snd_pcm_close(pcm);
        setting_fill(cost_ns - 1000);
        pcm = pcm_open(direction, shape);
    }
    assert_int_equal(dsp_converts(), !setting_is_crowded);
    return pcm;
}

static StreamStatus status_of(const cJSON *task)
{
    StreamStatus status = {.active = strcmp(json_at(task, "state")->valuestring, "active") == 0};
    const cJSON *section = NULL;
    cJSON_ArrayForEach (section, json_at(task, "module_list.0.section_list"))
        status.waiting += (size_t)json_at(section, "fifo_depth")->valuedouble;
    return status;
}

StreamStatus setting_stream(void)
{
    char *text = NULL;
    assert_call(DSPCall(device, "status", "{\"detail\": true}", &text));
    cJSON *json = cJSON_Parse(text);
    StreamStatus status = {0};
    const cJSON *task = NULL;
    cJSON_ArrayForEach (task, json_at(json, "tasks")) {
        const char *point = cJSON_GetStringValue(json_at(task, "at"));
        if (point && strcmp(point, "play") == 0 && !cJSON_IsTrue(json_at(task, "standard")))
            status = status_of(task);
    }
    cJSON_Delete(json);
    free(text);
    return status;
}

unsigned short setting_events(snd_pcm_t *pcm, int timeout_ms)
{
    struct pollfd source;
    unsigned short events = 0;
    snd_pcm_poll_descriptors(pcm, &source, 1);
    if (poll(&source, 1, timeout_ms) > 0 || timeout_ms == 0)
        snd_pcm_poll_descriptors_revents(pcm, &source, 1, &events);
    return events;
}

int setting_run(const struct CMUnitTest *tests, size_t count)
{
    const char *name = setting_is_crowded ? "on a crowded DSP" : "on a roomy DSP";
    int failures = _cmocka_run_group_tests(name, tests, count, NULL, NULL);
    snd_config_update_free_global();
    return failures;
}

int setting_run_both_ways(const struct CMUnitTest *tests, size_t count)
{
    int failures = setting_run(tests, count);
    setting_is_crowded = true;
    return failures + setting_run(tests, count);
}
