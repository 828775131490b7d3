/* Other people's plugins give what their own hosts give, and bad ones are refused by name. */
#include "support/clip.h"
#include "support/harness.h"

#include <glob.h>
#include <math.h>
#include <sched.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/stat.h>
#include <unistd.h>

#define ODD_LIBRARY BUILD_DIR "/tests/fixtures/libodd_plugins.so"
#define ODD "ladspa:" ODD_LIBRARY ":"
#define FAR_LABEL "http://rtm.invalid/plugins/ladspa/far_away"
#define SWH_LV2 "http://plugin.org.uk/swh-plugins/"

static void task_write(const char *use, const char *rest)
{
    char text[1024];
    snprintf(text, sizeof text, "{\"modules\": [{\"id\": \"p\", \"use\": \"%s\"%s}]}", use, rest);
    scratch_write("p.json", text);
}

static void need(const char *path)
{
    if (access(path, F_OK) != 0) {
        print_message("%s is not installed\n", path);
        skip();
    }
    setenv("LADSPA_PATH", "/nowhere:/usr/lib/ladspa", 1);
    setenv("LV2_PATH", "/usr/lib/lv2", 1);
}

/* The other host must have changed the sound, or agreeing with it would show nothing. */
static void assert_as_theirs(double most_db)
{
    rtm_ok("render", "p.json", "in.wav", "ours.wav", "--format", "f32");
    Clip dry = clip_read("in.wav");
    Clip ours = clip_read("ours.wav");
    Clip theirs = clip_read("theirs.wav");
    assert_true(clip_error_db(&dry, &theirs) > -20);
    if (!(clip_error_db(&ours, &theirs) < most_db))
        fail_test("they differ by %.1f dB", clip_error_db(&ours, &theirs));
    clip_free(&dry);
    clip_free(&ours);
    clip_free(&theirs);
}

/* applyplugin writes only 16 bits, and truncates. */
static void swh_plugins_give_what_applyplugin_gives(void **state)
{
    (void)state;
    need("/usr/lib/ladspa/amp_1181.so");
    noise_write("in.wav", 1, 20000, WAV_16);
    expect_exit(0, ARGV("applyplugin", "in.wav", "theirs.wav", "amp_1181", "amp", "17"));
    task_write("ladspa:amp_1181:amp", ", \"set\": {\"Amps gain (dB)\": 17}");
    assert_as_theirs(-80);

    expect_exit(0, ARGV("applyplugin", "in.wav", "theirs.wav", "single_para_1203", "singlePara",
                        "15", "5000", "2"));
    task_write(
        "ladspa:single_para_1203.so:singlePara",
        ", \"set\": {\"Gain (dB)\": 15, \"Frequency (Hz)\": 5000, \"Bandwidth (octaves)\": 2}");
    assert_as_theirs(-75);

    noise_write("in.wav", 2, 20000, WAV_16);
    expect_exit(0, ARGV("applyplugin", "in.wav", "theirs.wav", "karaoke_1409", "karaoke", "-20"));
    task_write("ladspa:/usr/lib/ladspa/karaoke_1409.so:karaoke",
               ", \"set\": {\"Vocal volume (dB)\": -20}");
    assert_as_theirs(-65);
}

static void an_lv2_plugin_gives_what_lv2apply_gives(void **state)
{
    (void)state;
    need("/usr/lib/lv2/single_para-swh.lv2");
    noise_write("in.wav", 1, 20000, WAV_FLOAT);
    expect_exit(0, ARGV("lv2apply", "-i", "in.wav", "-o", "theirs.wav", "-c", "gain", "9", "-c",
                        "fc", "3000", "-c", "bw", "2", (SWH_LV2 "singlePara")));
    task_write("lv2:" SWH_LV2 "singlePara", ", \"set\": {\"gain\": 9, \"fc\": 3000, \"bw\": 2}");
    assert_as_theirs(-140);
}

static void a_mono_plugin_is_repeated_and_its_latency_removed(void **state)
{
    (void)state;
    assert_int_equal(mkdir("lib", 0700), 0);
    assert_int_equal(symlink(ODD_LIBRARY, "lib/odd.so"), 0);
    noise_write("in.wav", 5, 1000, WAV_FLOAT);
    task_write("ladspa:lib/odd.so:lagging", ", \"set\": {\"Amount _max_ 20_\": 0.1}");
    rtm_ok("render", "p.json", "in.wav", "out.wav");
    assert_same_sound("out.wav", "in.wav");
}

static void a_label_may_hold_colons_or_be_an_id(void **state)
{
    (void)state;
    /* The id 3 is of a plugin that aborts, and the label 3 comes first. */
    static const char *const uses[] = {
        ODD FAR_LABEL,
        ODD "urn:rtm:a/b:near",
        ODD "900",
        ODD "3",
        "ladspa:odd:" FAR_LABEL,
        "ladspa:odd.so:urn:rtm:a/b:near",
        "ladspa:odd:901",
        "ladspa:lib/odd.so:" FAR_LABEL,
        "ladspa:./a:b/odd.so:lagging",
        "ladspa:./a:b/odd.so:" FAR_LABEL,
    };
    assert_int_equal(mkdir("lib", 0700) | mkdir("a:b", 0700), 0);
    assert_int_equal(symlink(ODD_LIBRARY, "lib/odd.so") | symlink(ODD_LIBRARY, "a:b/odd.so"), 0);
    setenv("LADSPA_PATH", scratch_path("lib"), 1);
    noise_write("in.wav", 1, 1000, WAV_FLOAT);
    for (size_t i = 0; i < sizeof uses / sizeof *uses; i++) {
        task_write(uses[i], ", \"gpb_us\": 10");
        rtm_ok("render", "p.json", "in.wav", "out.wav");
        assert_same_sound("out.wav", "in.wav");
    }
    assert_json_text(rtm_json("modules", "ladspa:odd:900", "--json"), "name", "far_away");
}

static void a_plugin_with_a_url_for_its_label_is_tuned_and_kept(void **state)
{
    (void)state;
    scratch_write("p.json",
                  "{\"modules\": [{\"use\": \"" ODD FAR_LABEL "\"}, {\"use\": \"" ODD "901\"}]}");
    live_start(ARGV("--clock", "stepped"));
    rtm_ok("install", "p.json", "--keep");
    rtm_ok("set", "p", "far_away.tail_ms=7", "901.tail_ms=8");
    rtm_ok("preset", "save", "p", "first");
    rtm_ok("set", "p", "901.tail_ms=9");
    live_stop();
    live_start(ARGV("--clock", "stepped"));
    assert_json_number(rtm_json("get", "p", "--json"), "far_away.tail_ms", 7);
    assert_string_equal(rtm_ok("get", "p", "901.tail_ms", "--json"), "9\n");
    rtm_ok("preset", "apply", "p", "first");
    assert_string_equal(rtm_ok("get", "p", "901.tail_ms", "--json"), "8\n");
}

static void a_removed_task_is_not_heard_through_a_plugin(void **state)
{
    (void)state;
    scratch_write("loud.json", "{\"at\": \"play\", \"modules\": [{\"use\": \"noise\"}, {\"use\": "
                               "\"mixer\"}, {\"use\": \"mixer\"}]}");
    task_write(ODD "mute", "");
    DSPDevice *device =
        live_start(ARGV("--clock", "stepped", "--channels", "1", "--output", "file:live.wav"));
    rtm_ok("install", "loud.json");
    assert_call(DSPStepFrames(device, 1));
    rtm_ok("remove", "loud");
    rtm_ok("install", "p.json");
    assert_call(DSPStepFrames(device, 2));
    live_stop();
    Clip heard = clip_read("live.wav");
    assert_true(heard.length == 720 && heard.samples[100] != 0);
    for (size_t i = 240; i < heard.length; i++)
        assert_true(heard.samples[i] == 0);
    clip_free(&heard);
}

static void what_a_plugin_leaves_unwritten_is_silence(void **state)
{
    (void)state;
    scratch_write("p.json",
                  "{\"modules\": [{\"use\": \"mixer\"}, {\"use\": \"mixer\"}, {\"use\": \"" ODD
                  "patchy\"}]}");
    noise_write("in.wav", 2, 960, WAV_FLOAT);
    rtm_ok("render", "p.json", "in.wav", "out.wav", "--frame", "240");
    Clip in = clip_read("in.wav");
    Clip out = clip_read("out.wav");
    assert_int_equal(out.length, 960);
    for (size_t i = 0; i < 2 * out.length; i++) {
        bool is_written = i / 2 % 2 == 0 && i / 2 / 240 % 2 == 0;
        assert_true(out.samples[i] == (is_written ? in.samples[i] : 0));
    }
    clip_free(&in);
    clip_free(&out);
}

/* The instance that is heard gets the memory of the one that was timed on noise. */
static void memory_that_a_plugin_does_not_clear_is_silence(void **state)
{
    (void)state;
#ifdef RTM_SANITIZED
    skip(); /* a sanitizer has a heap of its own */
#endif
    noise_write("in.wav", 1, 2000, WAV_FLOAT);
    task_write(ODD "unwashed", "");
    rtm_ok("render", "p.json", "in.wav", "out.wav");
    Clip in = clip_read("in.wav");
    Clip out = clip_read("out.wav");
    assert_int_equal(out.length, 2000);
    for (size_t i = 0; i < out.length; i++)
        assert_true(out.samples[i] == (i < 1000 ? 0 : in.samples[i - 1000]));
    clip_free(&in);
    clip_free(&out);
}

static void a_control_glides(void **state)
{
    (void)state;
    need("/usr/lib/ladspa/amp_1181.so");
    scratch_write("p.json", "{\"at\": \"play\", \"modules\": [{\"use\": \"tone\", \"set\": "
                            "{\"freq\": 200, \"db\": -12}},"
                            "{\"use\": \"ladspa:amp_1181:amp\"}]}");
    DSPTask *task = NULL;
    DSPDevice *device =
        live_start(ARGV("--clock", "stepped", "--channels", "1", "--output", "file:live.wav"));
    rtm_ok("install", "p.json");
    assert_call(DSPFindTask(device, "p", &task));
    assert_call(DSPStepFrames(device, 10));
    assert_call(DSPSetTaskParameters(task, "{\"amp.Amps gain (dB)\": -20}"));
    assert_call(DSPStepFrames(device, 10));
    live_stop();

    Clip heard = clip_read("live.wav");
    double peaks[20] = {0};
    for (size_t i = 0; i < heard.length; i++)
        peaks[i / 240] = fmax(peaks[i / 240], fabs(heard.samples[i]));
    assert_true(peaks[10] < peaks[9] && peaks[10] > 0.6 * peaks[9] && peaks[11] < peaks[10]);
    assert_true(fabs(peaks[19] - peaks[9] / 10) < 1e-5);
    clip_free(&heard);
}

static void a_plugin_starts_again_with_no_old_sound(void **state)
{
    (void)state;
    scratch_write("p.json", "{\"at\": \"play\", \"modules\": [{\"use\": \"tone\"}, {\"use\": \"" ODD
                            "lagging\"}]}");
    DSPDevice *device =
        live_start(ARGV("--clock", "stepped", "--channels", "1", "--output", "file:live.wav"));
    rtm_ok("install", "p.json");
    assert_call(DSPStepFrames(device, 1));
    rtm_ok("stop", "p");
    rtm_ok("start", "p");
    assert_call(DSPStepFrames(device, 1));
    live_stop();
    Clip heard = clip_read("live.wav");
    assert_true(heard.length == 480 && heard.samples[239] != 0 && heard.samples[240] == 0 &&
                heard.samples[242] != 0);
    clip_free(&heard);
}

static void a_plugin_rings_out_for_its_tail(void **state)
{
    (void)state;
    noise_write("in.wav", 1, 1000, WAV_FLOAT);
    task_write(ODD "lagging", ", \"set\": {\"tail_ms\": 10}");
    rtm_ok("render", "p.json", "in.wav", "out.wav", "--tail");
    Clip out = clip_read("out.wav");
    assert_int_equal(out.length, 1480);
    clip_free(&out);
}

static size_t count_descriptors(int pid)
{
    char pattern[64];
    glob_t found;
    snprintf(pattern, sizeof pattern, "/proc/%d/fd/*", pid);
    assert_int_equal(glob(pattern, 0, NULL, &found), 0);
    size_t count = found.gl_pathc;
    globfree(&found);
    return count;
}

static void loading_again_and_again_leaks_no_descriptor(void **state)
{
    (void)state;
    DSPDevice *device = live_start(ARGV("--clock", "stepped"));
    DSPDeviceInfo info = {DSP_SIZED(DSPDeviceInfo)};
    DSPTask *task = NULL;
    DSPModule *module = NULL;
    assert_call(DSPUpdateCPUDeviceInfo(device, &info));
    assert_call(DSPNewTask(device, "plugins", &task));
    assert_call(DSPLoadModule(task, ODD "slow", NULL, NULL));
    size_t before = count_descriptors(info.pid);
    for (int i = 0; i < 10; i++) {
        assert_call(DSPLoadModule(task, ODD "lagging", NULL, &module));
        assert_call(DSPUnloadModule(module));
    }
    assert_true(count_descriptors(info.pid) <= before + 1);
}

static void a_plugin_is_measured_before_it_is_admitted(void **state)
{
    (void)state;
    DSPDevice *device = live_start(ARGV("--clock", "stepped"));
    task_write(ODD "slow", ", \"set\": {\"Amount _max_ 20_\": 10}");
    rtm_fails(3, "us in each frame", "install", "p.json");
    task_write(ODD "slow", ", \"set\": {\"Amount _max_ 20_\": 1}");
    rtm_ok("install", "p.json");
    assert_true(json_at(rtm_json("status", "--json"), "dsps.0.reserved_ns")->valuedouble > 480e3);
    DSPTask *task = NULL;
    assert_call(DSPFindTask(device, "p", &task));
    assert_int_equal(DSPSetTaskParameters(task, "{\"p.Amount _max_ 20_\": 20}"), kdspNotEnoughGPB);
}

static void a_busy_machine_does_not_make_a_plugin_seem_costly(void **state)
{
    (void)state;
    Process rival;
    cpu_set_t all;
    cpu_set_t one = {0};
    CPU_SET((size_t)sched_getcpu(), &one);
    assert_int_equal(sched_getaffinity(0, sizeof all, &all), 0);
    assert_int_equal(sched_setaffinity(0, sizeof one, &one), 0);
    live_start(ARGV("--clock", "stepped", "--channels", "1"));
    process_start(&rival, ARGV("sh", "-c", "ulimit -t 60; while :; do :; done"));
    assert_int_equal(sched_setaffinity(0, sizeof all, &all), 0);

    task_write(ODD "slow", ", \"set\": {\"Amount _max_ 20_\": 3}");
    rtm_ok("install", "p.json");
    process_stop(&rival, SIGTERM);
    process_free(&rival);
}

static void a_plugin_that_fails_is_under_the_guarantee(void **state)
{
    (void)state;
    noise_write("in.wav", 1, 1000, WAV_FLOAT);
    task_write(ODD "slow", "");
    rtm_fails(2, "would not start at 44100 Hz", "render", "p.json", "in.wav", "out.wav", "--rate",
              "44100");
    task_write(ODD "aborting", ", \"gpb_us\": 10");
    assert_contains(expect_exit(1, RTM_ARGV("render", "p.json", "in.wav", "out.wav"))->err.text,
                    "bort");
}

static void assert_refused(const char *use, const char *cause)
{
    task_write(use, "");
    rtm_fails(2, cause, "render", "p.json", "in.wav", "out.wav");
}

static void bad_ladspa_plugins_are_refused(void **state)
{
    (void)state;
    noise_write("in.wav", 1, 100, WAV_FLOAT);
    assert_refused("ladspa", "use ladspa:LIBRARY:LABEL");
    assert_refused("gain:more", "nothing after a colon");
    assert_refused("ladspa:absent:x", "no library absent");
    assert_refused("ladspa:./in.wav:x", "in.wav: invalid ELF");
    assert_refused("ladspa:" BUILD_DIR "/modules/gain.so:x", "not a LADSPA library");
    assert_refused(ODD "fast", "it has: lagging, slow");
    assert_refused(ODD "0900", "near and 1 more");
    assert_refused(ODD "http://rtm.invalid/x", "no label or id \"http://rtm.invalid/x\"");
    assert_refused("ladspa:absent:" FAR_LABEL, "no library absent in");
    assert_refused("ladspa:./absent.so:" FAR_LABEL, "absent.so: No such file");
    assert_refused(ODD "idle", "lacks instantiate, connect_port or run");
    assert_refused(ODD "two_way", "port 0 lacks");
}

static void bundle_write(const char *rest)
{
    char text[1024];
    snprintf(text, sizeof text,
             "@prefix : <http://lv2plug.in/ns/lv2core#> .\n"
             "<urn:rtm:odd> a :Plugin ; :binary <odd.so> ; <http://usefulinc.com/ns/doap#name> "
             "\"Odd\" ;\n"
             ":port [ a :InputPort, :AudioPort ; :index 0 ; :symbol \"in\" ; :name \"In\" ] %s .\n",
             rest);
    scratch_write("lv2/odd.lv2/manifest.ttl", text);
}

static void a_folder_on_the_lv2_path_may_be_relative(void **state)
{
    (void)state;
    assert_int_equal(mkdir("lv2", 0700) | mkdir("lv2/odd.lv2", 0700), 0);
    bundle_write("");
    setenv("LV2_PATH", "absent::lv2", 1);
    assert_contains(rtm_ok("modules", "lv2:urn:rtm:odd"), "/lv2/odd.lv2/odd.so");
}

static void bad_lv2_plugins_are_refused(void **state)
{
    (void)state;
    noise_write("in.wav", 1, 100, WAV_FLOAT);
    assert_int_equal(mkdir("lv2", 0700) | mkdir("lv2/odd.lv2", 0700), 0);
    setenv("LV2_PATH", scratch_path("lv2"), 1);
    bundle_write("; :requiredFeature <http://lv2plug.in/ns/ext/worker#schedule>");
    assert_refused("lv2:urn:rtm:other", "no plugin on");
    assert_refused("lv2:urn:rtm:odd", "needs the feature http://lv2plug.in/ns/ext/worker#schedule");
    bundle_write(", [ a :InputPort, :CVPort ; :index 1 ; :symbol \"pitch\" ; :name \"Pitch\" ]");
    assert_refused("lv2:urn:rtm:odd", "port \"pitch\" is of http://lv2plug.in/ns/lv2core#CVPort");
    bundle_write("");
    assert_contains(expect_exit(2, RTM_ARGV("render", "p.json", "in.wav", "out.wav"))->err.text,
                    "would not start");
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cli_test(swh_plugins_give_what_applyplugin_gives),
        cli_test(an_lv2_plugin_gives_what_lv2apply_gives),
        cli_test(a_mono_plugin_is_repeated_and_its_latency_removed),
        cli_test(a_label_may_hold_colons_or_be_an_id),
        cli_test(a_plugin_with_a_url_for_its_label_is_tuned_and_kept),
        cli_test(a_removed_task_is_not_heard_through_a_plugin),
        cli_test(what_a_plugin_leaves_unwritten_is_silence),
        cli_test(memory_that_a_plugin_does_not_clear_is_silence),
        cli_test(a_control_glides),
        cli_test(a_plugin_starts_again_with_no_old_sound),
        cli_test(a_plugin_rings_out_for_its_tail),
        cli_test(loading_again_and_again_leaks_no_descriptor),
        cli_test(a_plugin_is_measured_before_it_is_admitted),
        cli_test(a_busy_machine_does_not_make_a_plugin_seem_costly),
        cli_test(a_plugin_that_fails_is_under_the_guarantee),
        cli_test(bad_ladspa_plugins_are_refused),
        cli_test(a_folder_on_the_lv2_path_may_be_relative),
        cli_test(bad_lv2_plugins_are_refused),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
