#include "fixture.h"

#include <stdio.h>
#include <time.h>

enum {
    MOST_DEVICES = 8,
    PATIENCE_S = 60
};

static DSPDevice *devices[MOST_DEVICES];

int fixture_setup(void **state)
{
    int result = scratch_setup(state);
    setenv("RTM_MODULE_PATH", BUILD_DIR "/tests/fixtures", 1);
    return result;
}

int fixture_teardown(void **state)
{
    for (size_t i = MOST_DEVICES; i-- > 0;)
        device_close(devices[i]);
    return scratch_teardown(state);
}

static DSPDevice *remember(DSPDevice *device)
{
    for (size_t i = 0; i < MOST_DEVICES; i++)
        if (!devices[i])
            return devices[i] = device;
    fail_test("too many devices");
}

DSPDevice *device_open(DSPPrivateOptions options)
{
    DSPDevice *device = NULL;
    options.socket = devices[0] ? NULL : getenv("RTM_SOCKET");
    ok(DSPOpenPrivateDevice(&options, &device));
    return remember(device);
}

DSPDevice *device_join(void)
{
    return device_join_dsp(0);
}

DSPDevice *device_join_dsp(size_t index)
{
    DSPDevice *device = NULL;
    ok(DSPOpenCPUDevice(&(DSPOpenOptions){DSP_SIZED(DSPOpenOptions), .index = index}, &device));
    return remember(device);
}

void device_close(DSPDevice *device)
{
    for (size_t i = 0; i < MOST_DEVICES; i++)
        if (devices[i] == device)
            devices[i] = NULL;
    DSPCloseCPUDevice(device);
}

DSPDeviceInfo device_info(DSPDevice *device)
{
    DSPDeviceInfo info = {DSP_SIZED(DSPDeviceInfo)};
    ok(DSPUpdateCPUDeviceInfo(device, &info));
    return info;
}

DSPSection *sound_input(DSPDevice *device)
{
    DSPSection *itb = NULL;
    ok(StdSndGetStreamSections(device, &itb, NULL));
    return itb;
}

DSPSection *sound_mix(DSPDevice *device)
{
    DSPSection *itb = NULL;
    ok(StdSndGetStreamSections(device, NULL, &itb));
    return itb;
}

/* ---- Tasks, modules and sections ---- */

DSPTask *task_new(DSPDevice *device, const char *name)
{
    DSPTask *task = NULL;
    ok(DSPNewTask(device, name, &task));
    return task;
}

void task_start_at(DSPTask *task, DSPPatchPoint point)
{
    ok(StdSndInsertTask(task, point));
    ok(DSPSetTaskActive(task));
}

void task_start_in(DSPTask *task, DSPTaskList list)
{
    ok(DSPInsertTask(task, list, kdspTailInsert, NULL));
    ok(DSPSetTaskActive(task));
}

DSPTaskInfo task_info(DSPTask *task)
{
    DSPTaskInfo info = {DSP_SIZED(DSPTaskInfo)};
    ok(DSPGetTaskInfo(task, &info));
    return info;
}

void assert_stopped(DSPTask *task, DSPStopReason reason)
{
    DSPTaskStatus status = {DSP_SIZED(DSPTaskStatus)};
    ok(DSPWaitForTask(task, PATIENCE_S * 1000, &status));
    assert_false(status.active);
    assert_string_equal(DSPStopReasonString(status.reason), DSPStopReasonString(reason));
}

DSPModule *module_load(DSPTask *task, const char *name, const DSPModuleOptions *options)
{
    DSPModule *module = NULL;
    ok(DSPLoadModule(task, name, options, &module));
    return module;
}

DSPModuleInfo module_info(DSPModule *module)
{
    DSPModuleInfo info = {DSP_SIZED(DSPModuleInfo)};
    ok(DSPGetModuleInfo(module, &info));
    return info;
}

const char *module_shape(const char *name, const Shaped *shape)
{
    char file[64];
    size_t bytes = 0;
    char *code = scratch_read(BUILD_DIR "/tests/fixtures/shaped.so", &bytes);
    snprintf(file, sizeof file, "%s.so.shape", name);
    scratch_write_bytes(file, shape, sizeof *shape);
    snprintf(file, sizeof file, "%s.so", name);
    scratch_write_bytes(file, code, bytes);
    free(code);
    return scratch_path(file);
}

DSPSection *section(DSPModule *module, const char *name)
{
    DSPSection *found = NULL;
    ok(DSPGetSection(module, name, &found));
    return found;
}

DSPSectionInfo section_info(DSPSection *section)
{
    DSPSectionInfo info = {DSP_SIZED(DSPSectionInfo)};
    ok(DSPGetSectionInfo(section, &info));
    return info;
}

void join(DSPSection *from, DSPSection *to)
{
    ok(DSPConnectSections(from, to, kdspDirectConnection));
}

/* ---- FIFOs and streams ---- */

DSPFIFO *fifo_on(DSPSection *section)
{
    DSPFIFO *fifo = NULL;
    ok(DSPNewFIFO(section, 1 << 20, &fifo));
    return fifo;
}

void fifo_put(DSPFIFO *fifo, const float *samples, size_t count)
{
    size_t done = 0;
    ok(DSPFIFOWrite(fifo, samples, count * sizeof *samples, &done));
    assert_int_equal(done, count * sizeof *samples);
}

void fifo_get(DSPFIFO *fifo, float *samples, size_t count)
{
    size_t done = 0;
    ok(DSPFIFORead(fifo, samples, count * sizeof *samples, &done));
    assert_int_equal(done, count * sizeof *samples);
}

void assert_fifo_gives(DSPFIFO *fifo, const float *expected, size_t count)
{
    for (size_t i = 0; i < count; i++) {
        union {
            float sample;
            uint32_t bits;
        } got = {0}, wanted = {expected ? expected[i] : 0};
        fifo_get(fifo, &got.sample, 1);
        if (got.bits != wanted.bits)
            fail_test("sample %zu is %.9g, and should be %.9g", i, got.sample, wanted.sample);
    }
}

Stream player_start(DSPDevice *device)
{
    Stream stream = {.task = task_new(device, "player")};
    stream.module = module_load(stream.task, "pass", NULL);
    stream.in = fifo_on(section(stream.module, "in"));
    join(section(stream.module, "out"), sound_mix(device));
    task_start_at(stream.task, kdspPlayPoint);
    return stream;
}

Stream tap_start(DSPDevice *device)
{
    Stream stream = {.task = task_new(device, "tap")};
    stream.module = module_load(stream.task, "pass", NULL);
    join(sound_mix(device), section(stream.module, "in"));
    stream.out = fifo_on(section(stream.module, "out"));
    task_start_at(stream.task, kdspOutputPoint);
    return stream;
}

Stream stream_new(DSPDevice *device, const char *module, const DSPModuleOptions *options)
{
    Stream stream = {.task = task_new(device, module)};
    stream.module = module_load(stream.task, module, options);
    stream.in = fifo_on(section(stream.module, "in"));
    stream.out = fifo_on(section(stream.module, "out"));
    return stream;
}

uint32_t random_below(uint64_t *state, uint32_t limit)
{
    *state = *state * 6364136223846793005U + 1442695040888963407U;
    return (uint32_t)((*state >> 32) * limit >> 32);
}

void noise(float *samples, size_t count, uint32_t seed)
{
    uint64_t state = seed;
    for (size_t i = 0; i < count; i++)
        samples[i] = ((float)random_below(&state, 1 << 22) + 0.5F) / (1 << 22) - 0.5F;
}

/* ---- Messages ---- */

static Inbox inbox;

static void hear(const DSPMessage *message, void *context)
{
    (void)context;
    /* A machine that stalls makes these, whatever the test does. */
    if (message->kind == kdspFrameSkippedMessage || inbox.count == COUNT(inbox.items))
        return;
    Heard *heard = &inbox.items[inbox.count++];
    *heard = (Heard){.message = *message};
    snprintf(heard->text, sizeof heard->text, "%s", message->text);
    if (message->data_size)
        memcpy(heard->bytes, message->data, message->data_size);
}

const Inbox *inbox_take(DSPDevice *device)
{
    inbox.count = 0;
    ok(DSPDispatchMessages(device, 0, hear, NULL));
    return &inbox;
}

const Heard *inbox_await(DSPDevice *device, DSPMessageKind kind)
{
    for (time_t start = time(NULL); time(NULL) - start < PATIENCE_S;) {
        inbox.count = 0;
        ok(DSPDispatchMessages(device, 1000, hear, NULL));
        for (size_t i = 0; i < inbox.count; i++)
            if (inbox.items[i].message.kind == kind)
                return &inbox.items[i];
    }
    fail_test("no message of kind %d came", kind);
}
