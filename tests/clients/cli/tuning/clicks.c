/* Tuning must not be heard, except as the change that was asked for. */
#include "desk.h"

#include <math.h>
#include <stdio.h>

#define TONE_HZ 200.0
#define TONE_DB (-12.0)
#define CLICK_LIMIT_DB (-70.0)
#define OTHER_DB (-7.0) /* the gain of other.json at the tone */

/* In frames. Jumps come 15 to 45 ms apart, so some fall within the fade of the one before. */
enum {
    JUMPS = 100,
    SETTLE = 60,
    LENGTH = 900,
    REPLACE_AT = LENGTH - 2 * SETTLE,
};

typedef struct Jump {
    unsigned frames; /* that it lasts */
    char words[4][40];
    double level_db; /* of the tone after it, if the band is at the tone */
} Jump;

static double from_db(double db)
{
    return pow(10, db / 20);
}

static Clip tone_new(void)
{
    Clip tone = clip_silence(2, LENGTH * FRAME);
    for (size_t i = 0; i < tone.length; i++)
        tone.samples[2 * i] = tone.samples[2 * i + 1] =
            from_db(TONE_DB) * sin(2 * M_PI * TONE_HZ * (double)i / RATE + 1);
    return tone;
}

static void files_write(void)
{
    Clip tone = tone_new();
    clip_write(&tone, "in.wav");
    clip_free(&tone);
    desk_write();
    scratch_write("other.json",
                  "{\"modules\": [{\"use\": \"delay\", \"set\": {\"samples\": 100}},"
                  " {\"use\": \"eq\", \"set\": {\"bands\": [{\"freq\": 200, \"db\": -7}]}}]}");
}

static Jump jump_at(unsigned index)
{
    static const unsigned freqs[] = {200, 90, 450, 1500, 160, 3000, 260, 60, 700};
    int gain = (int)(index * 17 % 31) - 24;
    int boost = (int)(index * 11 % 25) - 12;
    Jump jump = {3 + index * 5 % 7, .level_db = TONE_DB + gain + boost};
    snprintf(jump.words[0], sizeof jump.words[0], "pre.db=%d", gain);
    snprintf(jump.words[1], sizeof jump.words[1], "eq.bands.0.db=%d", boost);
    snprintf(jump.words[2], sizeof jump.words[2], "eq.bands.0.freq=%u", freqs[index % 9]);
    snprintf(jump.words[3], sizeof jump.words[3], "eq.bands.0.q=%u", 1 + index % 4);
    return jump;
}

/* The peak after a Butterworth high-pass of order 8, past the start of the sound. Its corner is low
 * enough to pass 4 kHz within 0.2 dB. */
static double click_db(const Clip *clip)
{
    enum {
        SECTIONS = 4
    };
    const double k = tan(M_PI * 3200 / RATE);
    double state[SECTIONS][2] = {{0}};
    double peak = 0;
    for (size_t i = 0; i < clip->length; i++) {
        double x = clip->samples[i * clip->channels];
        for (int s = 0; s < SECTIONS; s++) {
            double damping = 2 * sin(M_PI * (2 * s + 1) / (4 * SECTIONS));
            x = (x - (damping + k) * state[s][0] - state[s][1]) / (1 + damping * k + k * k);
            state[s][1] += 2 * k * (k * x + state[s][0]);
            state[s][0] += 2 * k * x;
        }
        assert_true(isfinite(x));
        peak = i < SETTLE * FRAME / 2 ? 0 : fmax(peak, fabs(x));
    }
    return 20 * log10(peak);
}

/* A frame is one cycle of the tone. */
static void assert_level(const Clip *clip, size_t frame, double db)
{
    double power = 0;
    for (size_t i = frame * FRAME; i < (frame + 1) * FRAME; i++)
        power += pow(clip->samples[i * clip->channels], 2);
    assert_true(fabs(10 * log10(2 * power / FRAME) - db) < 0.02);
}

/* The levels before the replacement and after it show that the changes were made. */
static void assert_no_click(const char *path, double before_db, double after_db)
{
    Clip out = clip_read(path);
    assert_int_equal(out.length, LENGTH * FRAME);
    assert_level(&out, REPLACE_AT - 1, before_db);
    assert_level(&out, LENGTH - 1, after_db);
    double click = click_db(&out);
    clip_free(&out);
    print_message("above 4 kHz: %.1f dBFS\n", click);
    assert_true(click < CLICK_LIMIT_DB);
}

static void step_to(DSPDevice *device, uint64_t frame)
{
    DSPDeviceInfo info = {DSP_SIZED(DSPDeviceInfo)};
    assert_call(DSPUpdateCPUDeviceInfo(device, &info));
    assert_true(info.frames <= frame);
    assert_call(DSPStepFrames(device, frame - info.frames));
}

static void live_replace_and_end(DSPDevice *device)
{
    step_to(device, REPLACE_AT);
    rtm_ok("install", "other.json", "--name", "desk", "--replace");
    step_to(device, LENGTH);
    live_stop();
}

static void the_measure_catches_a_hard_switch_of_a_tenth_of_a_db(void **state)
{
    (void)state;
    Clip tone = tone_new();
    assert_true(click_db(&tone) < -150);
    for (size_t i = 2 * REPLACE_AT * FRAME; i < 2 * tone.length; i++)
        tone.samples[i] *= from_db(0.1);
    print_message("above 4 kHz: %.1f dBFS\n", click_db(&tone));
    assert_true(click_db(&tone) > CLICK_LIMIT_DB);
    clip_free(&tone);
}

static void jumps_and_a_replacement_do_not_click_in_a_render(void **state)
{
    (void)state;
    files_write();
    FILE *changes = fopen("changes.txt", "we");
    assert_non_null(changes);
    for (unsigned i = 0, frame = SETTLE; i < JUMPS; frame += jump_at(i++).frames)
        for (size_t word = 0; word < 4; word++)
            fprintf(changes, "%ums:%s\n", frame * 1000 * FRAME / RATE, jump_at(i).words[word]);
    fprintf(changes, "%dms:other.json\n", REPLACE_AT * 1000 * FRAME / RATE);
    fclose(changes);
    rtm_ok("render", "desk.json", "in.wav", "out.wav", "--changes", "changes.txt");
    assert_no_click("out.wav", jump_at(JUMPS - 1).level_db, TONE_DB + OTHER_DB);
}

static void jumps_and_a_replacement_do_not_click_live(void **state)
{
    (void)state;
    files_write();
    DSPDevice *device = desk_play("desk.json");
    step_to(device, SETTLE);
    for (unsigned i = 0; i < JUMPS; i++) {
        Jump jump = jump_at(i);
        rtm_ok("set", "desk", jump.words[0], jump.words[1], jump.words[2], jump.words[3]);
        assert_call(DSPStepFrames(device, jump.frames));
    }
    live_replace_and_end(device);
    assert_no_click("live.wav", jump_at(JUMPS - 1).level_db, TONE_DB + OTHER_DB);
}

static void preset_switches_do_not_click(void **state)
{
    (void)state;
    static const char *const names[] = {"flat", "bright", "deep"};
    files_write();
    DSPDevice *device = desk_play("desk.json");
    rtm_ok("preset", "save", "desk", "flat");
    rtm_ok("set", "desk", "pre.db=3", "pre.invert=on",
           "eq.bands=[{\"type\":\"highpass\",\"freq\":900},{\"type\":\"highshelf\",\"db\":6}]");
    rtm_ok("preset", "save", "desk", "bright");
    rtm_ok("set", "desk", "pre.db=-20", "pre.invert=off", "eq.bands=[{\"freq\":200,\"db\":12}]");
    rtm_ok("preset", "save", "desk", "deep");
    step_to(device, SETTLE);
    for (unsigned i = 0; i < 4 * COUNT(names); i++) {
        rtm_ok("preset", "apply", "desk", names[i % COUNT(names)]);
        assert_call(DSPStepFrames(device, jump_at(i).frames));
    }
    live_replace_and_end(device);
    assert_no_click("live.wav", TONE_DB - 20 + 12, TONE_DB + OTHER_DB);
}

static void bypass_and_mute_do_not_click(void **state)
{
    (void)state;
    files_write();
    rtm_ok("render", "other.json", "in.wav", "out.wav", "--set", "0.5:eq.mute=on", "--set",
           "1:eq.mute=off", "--set", "1.5:delay.bypass=on", "--set", "2:eq.bypass=on", "--set",
           "4:eq.bypass=off");
    assert_no_click("out.wav", TONE_DB, TONE_DB + OTHER_DB);
}

/* The sound ends while the task is stopped, with every module still holding some of it. */
static void a_start_replays_no_old_audio(void **state)
{
    (void)state;
    enum {
        STOP_AT = 40,
        START_AT = 42
    };
    Clip response = clip_noise(1, RATE / 4);
    clip_write(&response, "room.wav");
    clip_free(&response);
    noise_write("in.wav", 2, STOP_AT * FRAME, WAV_FLOAT);
    scratch_write(
        "memory.json",
        "{\"modules\": [{\"use\": \"delay\", \"set\": {\"ms\": 50}},"
        " {\"use\": \"convolver\", \"set\": {\"file\": \"room.wav\", \"max_seconds\": 1}},"
        " {\"use\": \"limiter\"},"
        " {\"use\": \"eq\", \"set\": {\"bands\": [{\"freq\": 50, \"db\": 9}]}}]}");
    DSPDevice *device = desk_play("memory.json");
    step_to(device, STOP_AT);
    rtm_ok("stop", "memory");
    step_to(device, START_AT);
    rtm_ok("start", "memory");
    step_to(device, START_AT + 2 * SETTLE);
    live_stop();

    Clip out = clip_read("live.wav");
    assert_int_equal(out.length, (START_AT + 2 * SETTLE) * FRAME);
    assert_true(out.samples[2 * STOP_AT * FRAME - 1] != 0);
    for (size_t i = 2 * START_AT * FRAME; i < 2 * out.length; i++)
        assert_true(out.samples[i] == 0);
    clip_free(&out);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(the_measure_catches_a_hard_switch_of_a_tenth_of_a_db),
        cli_test(jumps_and_a_replacement_do_not_click_in_a_render),
        cli_test(jumps_and_a_replacement_do_not_click_live),
        cli_test(preset_switches_do_not_click),
        cli_test(bypass_and_mute_do_not_click),
        cli_test(a_start_replays_no_old_audio),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
