/* With nothing to play, rtmd stops its clock and gives up the sound card. */
#include "support/clip.h"
#include "support/harness.h"

#include <glob.h>
#include <stdio.h>
#include <stdlib.h>
#include <unistd.h>

enum {
    POLL_US = 50000,
    MOST_POLLS = 1200,
    FRAMES_TO_IDLE = 600,
};

/* ALSA's `file` PCM stands for the card. It starts the file afresh whenever it is opened. */
#define CARD "alsa:file:FILE=card.raw,FORMAT=raw"

static DSPDeviceInfo info_of(DSPDevice *device)
{
    DSPDeviceInfo info = {DSP_SIZED(DSPDeviceInfo)};
    assert_call(DSPUpdateCPUDeviceInfo(device, &info));
    return info;
}

/* Gives the state once it is idle, or has run that many more frames. */
static DSPDeviceInfo await_idle(DSPDevice *device, uint64_t most_frames)
{
    uint64_t last = info_of(device).frames + most_frames;
    for (int i = 0; i < MOST_POLLS; i++) {
        DSPDeviceInfo info = info_of(device);
        if (info.idle || info.frames >= last)
            return info;
        usleep(POLL_US);
    }
    fail_test("it neither idles nor runs frames");
}

static bool holds_card(int pid)
{
    char pattern[64];
    glob_t found;
    bool held = false;
    snprintf(pattern, sizeof pattern, "/proc/%d/fd/*", pid);
    assert_int_equal(glob(pattern, 0, NULL, &found), 0);
    for (size_t i = 0; i < found.gl_pathc; i++) {
        char target[4096] = "";
        held |= readlink(found.gl_pathv[i], target, sizeof target - 1) > 0 &&
                strstr(target, "/card.raw");
    }
    globfree(&found);
    return held;
}

static void assert_card_got(const char *name)
{
    Clip wanted = clip_read(name);
    FILE *card = fopen("card.raw", "rb");
    assert_non_null(card);
    float sample = 0;
    while (sample == 0)
        assert_int_equal(fread(&sample, sizeof sample, 1, card), 1);
    for (size_t i = 0; i < wanted.length * wanted.channels; i++) {
        assert_true(sample == wanted.samples[i]);
        assert_int_equal(fread(&sample, sizeof sample, 1, card), 1);
    }
    fclose(card);
    clip_free(&wanted);
}

static void an_effect_alone_idles_and_the_next_stream_is_whole(void **state)
{
    (void)state;
    noise_write("in.wav", 2, 4800, WAV_FLOAT);
    scratch_write("through.json", "{\"modules\": [{\"use\": \"pass\"}]}");
    DSPDevice *device = live_start(ARGV("--output", CARD));
    rtm_ok("install", "through.json");
    DSPDeviceInfo idle = await_idle(device, 4 * FRAMES_TO_IDLE);
    assert_true(idle.idle);
    /* Another thread closes the card, once the clock has stopped. */
    for (int i = 0; i < MOST_POLLS && holds_card(idle.daemon_pid); i++)
        usleep(POLL_US);
    assert_false(holds_card(idle.daemon_pid));
    assert_contains(rtm_ok("status"), "idle");
    assert_true(cJSON_IsFalse(json_at(rtm_json("status", "--json"), "tasks.0.needs_frames")));
    assert_int_equal(info_of(device).frames, idle.frames);

    rtm_ok("play", "in.wav");
    live_stop();
    assert_card_got("in.wav");
}

static void a_generator_keeps_the_clock_running(void **state)
{
    (void)state;
    scratch_write("hum.json", "{\"modules\": [{\"use\": \"tone\", \"set\": {\"db\": -100}}]}");
    DSPDevice *device = live_start(ARGV("--output", CARD));
    rtm_ok("install", "hum.json");
    DSPDeviceInfo info = await_idle(device, FRAMES_TO_IDLE * 5 / 4);
    assert_false(info.idle);
    assert_true(cJSON_IsTrue(json_at(rtm_json("status", "--json"), "tasks.0.needs_frames")));
    assert_true(holds_card(info.daemon_pid));
}

static void idling_can_be_turned_off(void **state)
{
    (void)state;
    scratch_write("on.json", "{\"no-idle\": true}");
    DSPDevice *device = live_start(ARGV("--output", CARD, "--config", "on.json"));
    DSPDeviceInfo info = await_idle(device, FRAMES_TO_IDLE * 5 / 4);
    assert_false(info.idle);
    assert_true(holds_card(info.daemon_pid));
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cli_test(an_effect_alone_idles_and_the_next_stream_is_whole),
        cli_test(a_generator_keeps_the_clock_running),
        cli_test(idling_can_be_turned_off),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
