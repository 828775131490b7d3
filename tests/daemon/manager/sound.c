/* Standard sound: the mix, the patch points, the levels and the gears. */
#include "support/fixture.h"

#include <math.h>

enum {
    FRAMES = 5,
    LENGTH = FRAMES * FRAME,
    WAV_HEADER = 44
};

static void two_clients_give_the_exact_sum(void **state)
{
    (void)state;
    static float a[2 * LENGTH];
    static float b[2 * LENGTH];
    static float sum[2 * LENGTH];
    noise(a, COUNT(a), 1);
    noise(b, COUNT(b), 2);
    for (size_t i = 0; i < COUNT(sum); i++)
        sum[i] = a[i] + b[i];
    DSPDevice *device = device_with(.output = "file:out.wav");
    fifo_put(player_start(device).in, a, COUNT(a));
    fifo_put(player_start(device_join()).in, b, COUNT(b));
    ok(DSPStepFrames(device, FRAMES));
    device_close(device);

    size_t bytes = 0;
    char *file = scratch_read("out.wav", &bytes);
    assert_in_range(bytes - sizeof sum, WAV_HEADER, 256);
    assert_memory_equal(file + bytes - sizeof sum, sum, sizeof sum);
    free(file);
}

static void a_client_that_leaves_is_cleaned_up(void **state)
{
    (void)state;
    DSPDevice *device = mono_device();
    DSPDevice *other = device_join();
    player_start(other);
    assert_true(device_info(device).reserved_ns > 0);
    device_close(other);
    DSPTask *task = NULL;
    refused(DSPFindTask(device, "player", &task), kdspNotFound, "player");
    assert_int_equal(device_info(device).reserved_ns, 0);
}

/* ---- One equaliser in four roles ---- */

typedef struct Scene {
    DSPDevice *device;
    DSPTask *task;
    DSPSection *in, *out;
    DSPFIFO *tap;
    float signal[LENGTH], filtered[LENGTH];
} Scene;

/* The signal stands in for the sound input, and the monitor passes that on to the mix. */
static Scene *set_scene(void)
{
    static Scene scene;
    scene.device = mono_device();
    noise(scene.signal, LENGTH, 3);
    for (size_t i = 0; i < LENGTH; i++)
        scene.filtered[i] = scene.signal[i] / 2 + (i ? scene.signal[i - 1] / 4 : 0);
    DSPTask *source = task_new(scene.device, "source");
    DSPModule *pass = module_load(source, "pass", NULL);
    fifo_put(fifo_on(section(pass, "in")), scene.signal, LENGTH);
    ok(DSPConnectSections(section(pass, "out"), sound_input(scene.device), kdspIndirectConnection));
    task_start_at(source, kdspPreprocessPoint);
    ok(StdSndSetMonitorGain(scene.device, 1));
    scene.tap = tap_start(scene.device).out;

    scene.task = task_new(scene.device, "equaliser");
    DSPModule *tilt = module_load(scene.task, "tilt", NULL);
    scene.in = section(tilt, "in");
    scene.out = section(tilt, "out");
    return &scene;
}

static void play_scene(const Scene *scene, DSPPatchPoint point, uint32_t in_flags,
                       uint32_t out_flags)
{
    const uint32_t moves = kdspLoad | kdspSave | kdspClear;
    task_start_at(scene->task, point);
    ok(DSPStepFrames(scene->device, FRAMES));
    assert_int_equal(section_info(scene->in).runtime_flags & moves, in_flags);
    assert_int_equal(section_info(scene->out).runtime_flags & moves, out_flags);
    assert_int_equal(task_info(scene->task).point, point);
}

static void the_equaliser_records(void **state)
{
    (void)state;
    Scene *scene = set_scene();
    join(sound_input(scene->device), scene->in);
    DSPFIFO *recording = fifo_on(scene->out);
    play_scene(scene, kdspRecordPoint, 0, kdspClear | kdspSave);
    assert_fifo_gives(recording, scene->filtered, LENGTH);
    assert_fifo_gives(scene->tap, scene->signal, LENGTH);
}

static void the_equaliser_plays(void **state)
{
    (void)state;
    Scene *scene = set_scene();
    fifo_put(fifo_on(scene->in), scene->signal, LENGTH);
    join(scene->out, sound_mix(scene->device));
    play_scene(scene, kdspPlayPoint, kdspLoad, 0);
    for (size_t i = 0; i < LENGTH; i++)
        scene->filtered[i] += scene->signal[i];
    assert_fifo_gives(scene->tap, scene->filtered, LENGTH);
}

static void process(Scene *scene, DSPSection *itb, DSPPatchPoint point)
{
    join(itb, scene->in);
    ok(DSPConnectSections(scene->out, itb, kdspIndirectConnection));
    play_scene(scene, point, 0, kdspClear | kdspSave);
    assert_fifo_gives(scene->tap, scene->filtered, LENGTH);
}

static void the_equaliser_preprocesses(void **state)
{
    (void)state;
    Scene *scene = set_scene();
    process(scene, sound_input(scene->device), kdspPreprocessPoint);
}

static void the_equaliser_postprocesses(void **state)
{
    (void)state;
    Scene *scene = set_scene();
    process(scene, sound_mix(scene->device), kdspPostprocessPoint);
}

/* ---- Patch points and levels ---- */

static void tasks_run_in_the_order_of_their_points(void **state)
{
    (void)state;
    static const char *const expected[] = {
        "sound-input",       "1", "2", "sound-preprocess", "3", "sound-record-play", "4",
        "sound-postprocess", "5", "6", "sound-output"};
    DSPDevice *device = mono_device();
    for (DSPPatchPoint point = kdspOutputPoint; point >= kdspInputPoint; point--)
        ok(StdSndInsertTask(task_new(device, (char[]){(char)('0' + point), '\0'}), point));
    DSPTask *task = NULL;
    for (size_t i = 0; i < COUNT(expected); i++) {
        ok(DSPGetIndexedTask(device, i, &task));
        DSPTaskInfo info = task_info(task);
        assert_string_equal(info.name, expected[i]);
    }
    refused(DSPRemoveTask(task), kdspNotOwner, "standard sound");
    assert_int_equal(DSPGetIndexedTask(device, COUNT(expected), &task), kdspNotFound);
}

static void a_point_allows_only_its_own_writes(void **state)
{
    (void)state;
    DSPDevice *device = mono_device();
    DSPTask *task = task_new(device, "insert");
    ok(DSPConnectSections(section(module_load(task, "tone", NULL), "out"), sound_mix(device),
                          kdspIndirectConnection));
    refused(StdSndInsertTask(task, kdspOutputPoint), kdspBadConnection, "play or postprocess");
    refused(StdSndInsertTask(task, kdspPlayPoint), kdspBadConnection, "add to the mix");
    refused(DSPInsertTask(task, kdspRealTimeList, kdspTailInsert, NULL), kdspITBNotOpen,
            "patch point");
    refused(DSPInsertTask(task, kdspTimeshareList, kdspTailInsert, NULL), kdspITBNotOpen, "FIFO");
    assert_int_equal(device_info(device).reserved_ns, 0);
    ok(StdSndInsertTask(task, kdspPostprocessPoint));
    ok(StdSndRemoveTask(task));
}

static void the_volume_ramps_to_its_value(void **state)
{
    (void)state;
    enum {
        RAMP = 960,
        TOTAL = 3 * LENGTH
    };
    static float ones[TOTAL];
    for (size_t i = 0; i < TOTAL; i++)
        ones[i] = 1;
    DSPDevice *device = device_with(.channels = 1, .output = "file:out.wav");
    fifo_put(player_start(device).in, ones, TOTAL);
    ok(DSPStepFrames(device, FRAMES));
    ok(StdSndSetOutputAttenuation(device, 20));
    ok(DSPStepFrames(device, FRAMES));
    ok(StdSndSetOutputMute(device, true));
    ok(DSPStepFrames(device, FRAMES));
    double db = 0;
    ok(StdSndGetOutputAttenuation(device, &db));
    assert_true(db == 20);
    refused(StdSndSetOutputAttenuation(device, -1), kdspBadArgument, "0 to 120");
    device_close(device);

    size_t bytes = 0;
    char *file = scratch_read("out.wav", &bytes);
    memcpy(ones, file + bytes - sizeof ones, sizeof ones);
    free(file);
    for (int i = 0; i < TOTAL; i++) {
        double down = fmin(fmax(i + 1 - LENGTH, 0), RAMP) / RAMP;
        double muted = fmin(fmax(i + 1 - 2 * LENGTH, 0), RAMP) / RAMP;
        assert_true(fabs(ones[i] - (1 - 0.9 * down) * (1 - muted)) < 1e-6);
    }
}

/* ---- Gears ---- */

static void a_change_of_gear_rescales_the_tasks(void **state)
{
    (void)state;
    static const uint32_t gears[][2] = {{24000, 240}, {32000, 160}, {48000, 240}, {96000, 1000}};
    DSPDevice *device = mono_device();
    DSPTask *task = task_new(device, "tone");
    DSPModule *tone =
        module_load(task, "tone", OPTIONS(.parameters = "{\"freq\": 1000, \"db\": 0}"));
    join(section(tone, "out"), sound_mix(device));
    task_start_at(task, kdspPlayPoint);
    DSPFIFO *tap = tap_start(device).out;
    for (size_t gear = 0; gear < COUNT(gears); gear++) {
        uint32_t rate = 0;
        uint32_t frame = 0;
        ok(StdSndSetSampleAndFrameRate(device, gears[gear][0], gears[gear][1]));
        ok(StdSndGetSampleAndFrameRate(device, &rate, &frame));
        assert_true(rate == gears[gear][0] && frame == gears[gear][1]);
        assert_int_equal(inbox_take(device)->items[0].message.kind, kdspGearMessage);
        ok(DSPStepFrames(device, 2));
        assert_int_equal(DSPFIFOGetReadCount(tap), sizeof(float) * 2 * frame);
        for (uint32_t i = 0; i < 2 * frame; i++) {
            float sample = 0;
            fifo_get(tap, &sample, 1);
            assert_true(fabs(sample - sin(2 * M_PI * 1000 * i / rate)) < 1e-6);
        }
    }
}

static void a_gear_that_one_task_cannot_take_changes_nothing(void **state)
{
    (void)state;
    static float signal[LENGTH];
    noise(signal, LENGTH, 4);
    DSPDevice *device = mono_device();
    fifo_put(player_start(device).in, signal, LENGTH);
    DSPFIFO *tap = tap_start(device).out;
    ok(DSPStepFrames(device, 1));

    Stream fussy = stream_new(device, "halve", NULL);
    refused(StdSndSetSampleAndFrameRate(device, 44100, 256), kdspNoScalingVector, "halve");
    ok(DSPDisposeTask(fussy.task));

    DSPTask *costly = task_new(device, "costly");
    module_load(costly, "pass", OPTIONS(.gpb_us = 3000));
    task_start_in(costly, kdspRealTimeList);
    uint64_t reserved_ns = device_info(device).reserved_ns;
    refused(StdSndSetSampleAndFrameRate(device, 48000, 120), kdspNotEnoughGPB, "in that gear");
    assert_int_equal(device_info(device).reserved_ns, reserved_ns);

    DSPTask *fixed = task_new(device, "fixed");
    join(sound_mix(device), section(module_load(fixed, "pass", OPTIONS(.rate = 48000)), "in"));
    refused(StdSndSetSampleAndFrameRate(device, 24000, 240), kdspSectionsDoNotMatch, "fixed");

    assert_int_equal(device_info(device).rate, 48000);
    assert_int_equal(inbox_take(device)->count, 0);
    ok(DSPStepFrames(device, FRAMES - 1));
    assert_fifo_gives(tap, signal, LENGTH);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        api_test(two_clients_give_the_exact_sum),
        api_test(a_client_that_leaves_is_cleaned_up),
        api_test(the_equaliser_records),
        api_test(the_equaliser_plays),
        api_test(the_equaliser_preprocesses),
        api_test(the_equaliser_postprocesses),
        api_test(tasks_run_in_the_order_of_their_points),
        api_test(a_point_allows_only_its_own_writes),
        api_test(the_volume_ramps_to_its_value),
        api_test(a_change_of_gear_rescales_the_tasks),
        api_test(a_gear_that_one_task_cannot_take_changes_nothing),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
