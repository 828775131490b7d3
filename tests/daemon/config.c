/* The config file: which one is read, what it sets, and how it is refused. */
#include "refusal.h"

#include <stdio.h>
#include <sys/stat.h>

static void config_write(const char *folder, const char *text)
{
    char path[256];
    snprintf(path, sizeof path, "%s/rtm/rtmd.json", folder);
    expect_quiet(ARGV("install", "-D", "-m", "644", "/dev/null", path));
    scratch_write(path, text);
}

static void assert_rate(const char *const flags[], double rate)
{
    live_start(flags);
    assert_json_number(rtm_json("status", "--json"), "rate", rate);
    live_stop();
}

static void the_command_line_wins(void **state)
{
    (void)state;
    config_write(".", "{\"version\": 1, \"rate\": 3.2e4, \"frame\": 160, \"channels\": 1,"
                      "\"cache\": \"64K\", \"buffer\": 40, \"clock\": \"stepped\","
                      "\"no-admission\": true, \"socket\": \"unused\"}");
    DSPDevice *device = live_start(ARGV("--frame", "64"));
    const cJSON *status = rtm_json("status", "--json");
    assert_json_number(status, "rate", 32000);
    assert_json_number(status, "frame", 64);
    assert_json_number(status, "channels", 1);
    assert_call(DSPStepFrames(device, 1));
    assert_false(scratch_exists("unused"));
}

static void of_an_option_given_twice_the_last_wins_with_a_warning(void **state)
{
    (void)state;
    Process daemon;
    config_write(".", "{\"frame\": 160}");
    daemon_start(&daemon, ARGV("--rate", "32000", "--frame", "64", "--channels", "1",
                               "--rate=44100", "--channels", "1"));
    const char warning[] = "rtmd: --rate is given twice; using 44100, not 32000\n";
    assert_memory_equal(daemon.err.text, warning, strlen(warning));
    assert_null(strstr(daemon.err.text + strlen(warning), "twice"));
    assert_json_number(rtm_json("status", "--json"), "rate", 44100);
    daemon_stop(&daemon);
}

static void the_first_file_found_is_the_only_one_read(void **state)
{
    (void)state;
    char folders[512];
    snprintf(folders, sizeof folders, "relative:%s::%s:%s", scratch_path("none"),
             scratch_path("first"), scratch_path("second"));
    setenv("XDG_CONFIG_DIRS", folders, 1);
    config_write("relative", "broken");
    config_write("second", "broken");
    config_write("first", "{\"rate\": 16000}");
    config_write(".config", "{\"rate\": 22050}");
    assert_rate(NULL, 16000);
    unsetenv("XDG_CONFIG_HOME");
    assert_rate(NULL, 22050);
    scratch_write("named.json", "{}");
    assert_rate(ARGV("--config", "named.json"), 48000);
}

static void paths_are_relative_to_the_file(void **state)
{
    (void)state;
    Process daemon;
    config_write(".", "{\"socket\": \"s\", \"output\": \"file:o.wav\", \"state-dir\": \"state\"}");
    process_start(&daemon, ARGV(RTMD_PROGRAM, "--clock", "stepped"));
    process_await(&daemon, "listening on");
    rtm_ok("volume", "mute", "--socket", "rtm/s");
    daemon_stop(&daemon);
    assert_true(scratch_exists("rtm/o.wav"));
    assert_true(scratch_exists("rtm/state/kept.json"));
}

static void a_private_daemon_and_the_help_read_none(void **state)
{
    (void)state;
    config_write(".", "broken");
    rtm_ok("check", "half.json");
    assert_contains(expect_quiet(ARGV(RTMD_PROGRAM, "--help")), "  --config FILE ");
}

static void files_load_as_editors_save_them(void **state)
{
    (void)state;
    static const char text[] = "/* a */ {\r\n\"rate\": 44100, // b\r\n}\r\n";
    char wide[2 * sizeof text] = "\xFF\xFE";
    char marked[3 + sizeof text];
    for (size_t i = 0; text[i]; i++)
        wide[2 + 2 * i] = text[i];
    snprintf(marked, sizeof marked, "\xEF\xBB\xBF%s", text);
    scratch_write_bytes("wide.json", wide, sizeof wide);
    scratch_write("marked.json", marked);
    assert_rate(ARGV("--config", "wide.json"), 44100);
    assert_rate(ARGV("--config", "marked.json"), 44100);
}

static void assert_refused(const char *file, const char *error)
{
    rtmd_fails(2, error,
               ARGV(RTMD_PROGRAM, "--output", "null", "--rate", "8000", "--config", file));
}

static void a_fault_is_named_with_its_place(void **state)
{
    (void)state;
    static const char *const cases[][2] = {
        {"", "c.json:1:1: expected options"},
        {"[]", "c.json:1:1: expected an object"},
        {"{}\n}", "c.json:2:1: expected the end of the file"},
        {"{\"new\": 1,\n\"version\": 2}", "c.json:2:12: version: this rtm reads only version 1"},
        {"{\"state_dir\": \"a\"}",
         "c.json:1:2: state_dir: unknown key; did you mean \"state-dir\""},
        {"{\"rate\": 8000,\n\"rate\": 8000}", "c.json:2:1: rate: this key is repeated"},
        {"{\"rate\": \"48000\"}", "c.json:1:10: rate: expected a number, but found a string"},
        {"{\"rate\": 44100.5}", "c.json:1:10: rate: it must be a whole number from 8000 to 384000"},
        {"{\"buffer\": 0}", "buffer: it must be a whole number from 1 to 5000"},
        {"{\"clock\": \"fast\"}", "clock: it must be realtime or stepped"},
        {"{\"no-admission\": 1}", "no-admission: expected a boolean"},
        {"{\"no-admission\": true}", "needs --clock stepped; see the command line and c.json"},
        {"{\"output\": \"hw:0\"}", "output: it must be alsa:PCM, file:PATH or null"},
        {"{\"input\": \"file:\"}", "input: the path is empty"},
        {"{\"state-dir\": \"~/state\"}", "\"~\" is not expanded"},
        {"{\"system\": true}", "system: this is for the command line only"},
        {"{\"group\": \"audio\"}", "--group needs --system"},
        {"{\"\\u001b[2J\": 1}", "c.json:1:2: ?[2J: unknown key"},
    };
    for (size_t i = 0; i < sizeof cases / sizeof *cases; i++) {
        scratch_write("c.json", cases[i][0]);
        assert_refused("c.json", cases[i][1]);
    }
    assert_refused("missing.json", "missing.json: No such file");
    assert_int_equal(mkfifo("pipe", 0600), 0);
    assert_refused("pipe", "not a file");
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cli_test(the_command_line_wins),
        cli_test(of_an_option_given_twice_the_last_wins_with_a_warning),
        cli_test(the_first_file_found_is_the_only_one_read),
        cli_test(paths_are_relative_to_the_file),
        cli_test(a_private_daemon_and_the_help_read_none),
        cli_test(files_load_as_editors_save_them),
        cli_test(a_fault_is_named_with_its_place),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
