/* `rtm set` and `rtm get`. */
#include "desk.h"

#include <stdio.h>
#include <sys/stat.h>
#include <unistd.h>

#define PLUGIN "/usr/lib/ladspa/amp_1181.so"

static void rack_install(void)
{
    scratch_write("rack.json",
                  "{\"modules\": [{\"id\": \"pre\", \"use\": \"gain\"}, {\"use\": \"limiter\"},"
                  " {\"use\": \"fir\"}, {\"use\": \"eq\", \"set\": {\"bands\": [{}, {}]}}]}");
    live_start(ARGV("--clock", "stepped"));
    rtm_ok("install", "rack.json");
}

static void values_are_taken_in_users_units(void **state)
{
    (void)state;
    static const char *const cases[][3] = {
        {"pre.db", "-6", "-6"},
        {"pre.db", "+3", "3"},
        {"pre.db", "-4.5dB", "-4.5"},
        {"pre.db", "\u2212.5 db", "-0.5"},
        {"pre.db", "0.30000000000000004", "0.30000000000000004"},
        {"eq.bands.1.freq", "1.1kHz", "1100"},
        {"eq.bands[1].freq", "2e-1k", "200"},
        {"limiter.release_ms", "250ms", "250"},
        {"limiter.release_ms", "0.5s", "500"},
        {"limiter.lookahead_ms", "5000us", "5"},
        {"pre.invert", "on", "true"},
        {"pre.invert", "OFF", "false"},
        {"eq.bypass", "true", "true"},
        {"eq.bands.0.type", "notch", "\"notch\""},
        {"fir.taps", "[1, 0.5, /* last */ 0.25,]", "[1,0.5,0.25]"},
        {"fir.taps.3", "1e-3", "0.001"},
    };
    rack_install();
    for (size_t i = 0; i < COUNT(cases); i++) {
        char text[80];
        snprintf(text, sizeof text, "%s=%s", cases[i][0], cases[i][1]);
        rtm_ok("set", "rack", text);
        snprintf(text, sizeof text, "%s\n", cases[i][2]);
        assert_string_equal(rtm_ok("get", "rack", cases[i][0], "--json"), text);
    }
    rtm_ok("set", "rack", "eq.bands.2={\"freq\": \"3kHz\", \"channels\": [1]}");
    assert_json_number(rtm_json("get", "rack", "--json"), "eq.bands.2.freq", 3000);
    rtm_warns("left out", "set", "rack", "eq.bands.0.freq=30kHz");
}

static void one_bad_value_is_named_and_changes_nothing(void **state)
{
    (void)state;
    static const char *const cases[][2] = {
        {"eq.bands.0.db=1,5", "eq.bands.0.db: \"1,5\" has a decimal comma"},
        {"eq.bands.0={\"db\":1,5}", "at character 7: db: a comma inside a number"},
        {"eq.bands.0.freq=1.000.000", "is not a number"},
        {"eq.bands.0.freq=1 000", "is not a number"},
        {"eq.bands.0.freq=0x10", "is not a number"},
        {"eq.bands.0.db=nan", "is not a number"},
        {"eq.bands.0.db=", "is not a number"},
        {"eq.bands.0.db=1e999", "too large"},
        {"eq.bands.0.db=3Hz", "wrong unit; give it in dB"},
        {"eq.bands.0.q=3dB", "wrong unit; give a plain number"},
        {"eq.bands.0.db=99", "bands.0.db: 99 is out of range"},
        {"eq.bands.7.db=1", "no such item"},
        {"eq.bands.db=1", "the number of an item"},
        {"eq.bands.0.frq=1", "did you mean \"freq\"?"},
        {"eq.bands=[{},{\"tpye\":\"peak\"}]", "eq.bands.1.tpye: there is no parameter"},
        {"eq.bands=[{\"db\":1,\"db\":2}]", "[0].db: this key is repeated"},
        {"eq.bands=[\xff]", "at character 2: this is not valid UTF-8"},
        {"fir.file=\"a\\u0000b\"", "may not hold a NUL"},
        {"eq.bands.0.type=lowshelve", "did you mean \"lowshelf\"?"},
        {"limtier.release_ms=9", "did you mean \"limiter\"?"},
        {"reverb.wet=1", "use one of: "},
        {"limiter.lookahead_ms=2", "loaded"},
        {"pre.invert=maybe", "neither on nor off"},
        {"fir.taps=1,2", "must be a list"},
        {"fir.file=absent.wav", "absent.wav"},
        {"fir.file=\xff", "UTF-8"},
        {"pre.db=1", "given twice"},
        {"pre.invert", "has no value"},
        {"db=1", "ID.PARAM=VALUE"},
    };
    rack_install();
    char *before = strdup(rtm_ok("get", "rack"));
    for (size_t i = 0; i < COUNT(cases); i++)
        rtm_fails(2, cases[i][1], "set", "rack", "pre.db=-9", cases[i][0]);
    assert_string_equal(rtm_ok("get", "rack"), before);
    free(before);
    rtm_fails(2, "no task named", "set", "absent", "pre.db=1");
    rtm_fails(2, "did you mean \"invert\"?", "get", "rack", "pre.invret");
}

static void text_stays_text(void **state)
{
    (void)state;
    live_start(ARGV("--clock", "stepped"));
    expect_exit(0, RTM_ARGV("install", "echo.json"));
    rtm_warns("text=0123 ", "set", "echo", "echo_settings.text=0123");
    rtm_warns("text=1,5=[on] ", "set", "echo", "echo_settings.text=1,5=[on]");
    rtm_warns("text=a", "set", "echo", "echo_settings.text=a\033[2J\n");
    assert_string_equal(rtm_ok("get", "echo", "echo_settings.text"),
                        "echo_settings.text=\"a\\u001b[2J\\n\"\n");
    rtm_warns("text=\"b ", "set", "echo", "echo_settings.text=\"\\\"b\"");
}

static void file_names_start_from_the_current_folder(void **state)
{
    (void)state;
    live_start(ARGV("--clock", "stepped"));
    expect_exit(0, RTM_ARGV("install", "echo.json"));
    assert_true(mkdir("sub", S_IRWXU) == 0 && chdir("sub") == 0);
    rtm_warns("a.wav", "set", "echo", "echo_settings.file=a.wav",
              "echo_settings.items=[{\"file\": \"b.wav\"}]");
    const cJSON *values = rtm_json("get", "echo", "echo_settings", "--json");
    assert_json_text(values, "file", scratch_path("sub/a.wav"));
    assert_json_text(values, "items.0.file", scratch_path("sub/b.wav"));
}

static void set_takes_back_what_get_prints(void **state)
{
    (void)state;
    rack_install();
    rtm_ok("set", "rack", "pre.db=-0.1", "eq.bands.1.type=allpass", "eq.bands.1.channels=[0,1]");
    char *lines = strdup(rtm_ok("get", "rack"));
    assert_contains(lines, "\neq.bands.1.type=allpass\n");
    scratch_write("lines.txt", lines);
    rtm_ok("set", "rack", "pre.db=5", "eq.bands=[{}, {}]", "fir.taps=[2]", "fir.mute=on");
    assert_string_not_equal(rtm_ok("get", "rack"), lines);
    expect_quiet(SHELL_ARGV("xargs -d '\\n' \"$0\" set rack < lines.txt"));
    assert_string_equal(rtm_ok("get", "rack"), lines);
    free(lines);
}

static void a_plugins_controls_go_by_their_names(void **state)
{
    (void)state;
    if (access(PLUGIN, F_OK) != 0 || !strstr(rtm_ok("modules"), "ladspa")) {
        print_message("it needs the ladspa module, and %s\n", PLUGIN);
        skip();
    }
    scratch_write("amp.json",
                  "{\"modules\": [{\"id\": \"p\", \"use\": \"ladspa:" PLUGIN ":amp\"}]}");
    live_start(ARGV("--clock", "stepped"));
    rtm_ok("install", "amp.json");
    rtm_ok("set", "amp", "p.Amps gain (dB)=-6");
    assert_contains(rtm_ok("get", "amp"), "p.Amps gain (dB)=-6\n");
    rtm_fails(2, "did you mean \"Amps gain (dB)\"?", "set", "amp", "p.amps gain dB=1");
}

/* Two branches cancel exactly for as long as their gains move together. */
static void two_values_land_in_one_frame(void **state)
{
    (void)state;
    enum {
        SET_AT = 10,
        LENGTH = 20
    };
    noise_write("in.wav", 2, 2 * LENGTH * FRAME, WAV_FLOAT);
    scratch_write("null.json",
                  "{\"modules\": [{\"id\": \"a\", \"use\": \"gain\"},"
                  " {\"id\": \"b\", \"use\": \"gain\", \"set\": {\"invert\": true}}], \"wires\":"
                  " [[\"in\", \"a\"], [\"in\", \"b\"], [\"a\", \"out\"], [\"b\", \"out\"]]}");
    DSPDevice *device = desk_play("null.json");
    assert_call(DSPStepFrames(device, SET_AT));
    rtm_ok("set", "null", "a.db=-20", "b.db=-20");
    assert_call(DSPStepFrames(device, LENGTH - SET_AT));
    rtm_ok("set", "null", "a.db=0");
    assert_call(DSPStepFrames(device, LENGTH));
    live_stop();
    Clip out = clip_read("live.wav");
    Clip silence = clip_silence(2, out.length);
    assert_int_equal(clips_part_at(&out, &silence) / FRAME, LENGTH);
    clip_free(&out);
    clip_free(&silence);
}

/* The first value alone would put the ways out of order. */
static void values_are_checked_together(void **state)
{
    (void)state;
    scratch_write("ways.json",
                  "{\"at\": \"output\", \"modules\": [{\"id\": \"x\", \"use\": \"crossover\","
                  " \"set\": {\"freqs\": [100, 200]}}]}");
    live_start(ARGV("--clock", "stepped"));
    rtm_ok("install", "ways.json");
    rtm_fails(2, "freqs", "set", "ways", "x.freqs.0=1k");
    rtm_ok("set", "ways", "x.freqs.0=1k", "x.freqs.1=2k");
    assert_string_equal(rtm_ok("get", "ways", "x.freqs"), "x.freqs=[1000,2000]\n");
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cli_test(values_are_taken_in_users_units),
        cli_test(one_bad_value_is_named_and_changes_nothing),
        cli_test(text_stays_text),
        cli_test(file_names_start_from_the_current_folder),
        cli_test(set_takes_back_what_get_prints),
        cli_test(a_plugins_controls_go_by_their_names),
        cli_test(two_values_land_in_one_frame),
        cli_test(values_are_checked_together),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
