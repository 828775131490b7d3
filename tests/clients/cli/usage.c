/* The command line itself, and the commands that need no daemon. */
#include "support/clip.h"
#include "support/harness.h"

#include <stdio.h>

static void help_covers_every_command(void **state)
{
    (void)state;
    static const char *const names[] = {"render", "play",  "record", "install", "remove",
                                        "start",  "stop",  "status", "watch",   "modules",
                                        "volume", "gear",  "set",    "get",     "preset",
                                        "import", "check", "plot",   "probe",   "studio"};
    for (size_t i = 0; i < sizeof names / sizeof *names; i++) {
        char text[32];
        snprintf(text, sizeof text, "\n  %s ", names[i]);
        assert_contains(rtm_ok("--help"), text);
        snprintf(text, sizeof text, "Usage: rtm %s", names[i]);
        assert_contains(rtm_ok(names[i], "--help"), text);
    }
    assert_contains(rtm_ok("help", "render"), "--format f32|s16|s24|s32");
    assert_string_equal(rtm_ok("--version"), "rtm " RTM_VERSION "\n");
}

static void bad_usage_exits_with_2(void **state)
{
    (void)state;
    expect_error(2, "a command is needed", ARGV(RTM_PROGRAM));
    rtm_fails(2, "unknown command \"rendre\"", "rendre");
    rtm_fails(2, "unknown option --loud", "--loud");
    rtm_fails(2, "see `rtm status --help`", "status", "--tail");
    rtm_fails(2, "usage: rtm render TASK IN OUT", "render", "a", "b");
    rtm_fails(2, "\"b\" is one argument too many", "remove", "a", "b");
    rtm_fails(2, "--frame needs a value", "render", "a", "b", "c", "--frame");
    rtm_fails(2, "--tail takes no value", "render", "a", "b", "c", "--tail=1");
    rtm_fails(2, "from 16 to 8192, not \"15\"", "render", "a", "b", "c", "--frame=15");
    rtm_fails(2, "whole number", "render", "a", "b", "c", "--frame", "16.5");
    rtm_fails(2, "one of f32, s16, s24, s32", "render", "a", "b", "c", "--format", "u8");
    rtm_fails(2, "--seconds must be a number", "record", "a", "--seconds", "nan");
    rtm_fails(2, "--seconds must be a number", "record", "a", "--seconds", "1,5");
    rtm_fails(2, "--at must be one of input,", "install", "empty.json", "--at", "end");
    rtm_fails(2, "usage: rtm set NAME ID.PARAM=VALUE...", "set", "a");
    rtm_fails(2, "one of save, apply, list, show, remove", "preset", "load");
    rtm_fails(2, "-120 to 0", "volume", "+3");
    rtm_fails(2, "standard, hifi, pro", "gear", "top");
    rtm_fails(2, "from 8000 to 384000", "gear", "100");
}

static void an_option_given_twice_warns_and_the_last_counts(void **state)
{
    (void)state;
    const char *const *twice =
        RTM_ARGV("check", "half.json", "--json", "--rate", "8000", "--rate=16000");
    const Process *run = expect_exit(0, twice);
    assert_string_equal(
        run->err.text,
        "rtm: warning: --rate is given twice: \"16000\" is used, and \"8000\" is not\n");
    cJSON *answer = cJSON_Parse(run->out.text);
    assert_json_number(answer, "rate", 16000);
    cJSON_Delete(answer);

    rtm_warns("-o is given twice", "plot", "half.json", "-o", "a.svg", "-o", "b.svg");
    assert_true(scratch_exists("b.svg") && !scratch_exists("a.svg"));
    rtm_warns("--socket is given twice", "--socket", "a", "status", "--socket", "b", "--help");
    rtm_ok("check", "half.json", "--json", "--rate", "8000", "--json", "--rate=8000");
}

static void every_timed_change_counts(void **state)
{
    (void)state;
    noise_write("in.wav", 1, 4800, WAV_FLOAT);
    scratch_write("a.txt", "");
    scratch_write("b.txt", "");
    rtm_ok("render", "half.json", "in.wav", "out.wav", "--set", "0:gain.db=-1", "--set",
           "0.01:gain.db=-2", "--replace", "0.02:empty.json", "--replace", "0.08:half.json",
           "--changes", "a.txt", "--changes", "b.txt");
}

static void a_second_task_is_refused(void **state)
{
    (void)state;
    noise_write("in.wav", 1, 100, WAV_FLOAT);
    rtm_fails(2, "--task is given twice, as \"half.json\" and \"empty.json\"", "play", "in.wav",
              "--task", "half.json", "--task", "empty.json");
    rtm_fails(2, "in one task file", "record", "out.wav", "--task=half.json", "--task=empty.json");
    /* The same one again gets as far as looking for rtmd. */
    rtm_fails(1, scratch_path("socket"), "play", "in.wav", "--task", "half.json", "--task",
              "half.json");
}

static void two_dashes_end_the_options(void **state)
{
    (void)state;
    rtm_fails(2, "--help: cannot read the task file", "install", "--", "--help");
}

static void a_missing_daemon_is_named_with_its_socket(void **state)
{
    (void)state;
    const char *socket = scratch_path("socket");
    noise_write("in.wav", 2, 100, WAV_16);
    rtm_fails(1, socket, "play", "in.wav");
    rtm_fails(1, socket, "record", "out.wav");
    rtm_fails(1, socket, "install", "empty.json");
    rtm_fails(1, socket, "remove", "x");
    rtm_fails(1, socket, "start", "x");
    rtm_fails(1, socket, "stop", "x");
    rtm_fails(1, socket, "set", "x", "a.b=1");
    rtm_fails(1, socket, "get", "x");
    rtm_fails(1, socket, "preset", "save", "x", "y");
    rtm_fails(1, socket, "watch");
    rtm_fails(1, socket, "volume");
    rtm_fails(1, socket, "gear");
    rtm_fails(1, "rtmd", "status");
    rtm_fails(1, "elsewhere", "--socket", scratch_path("elsewhere"), "status");
    assert_false(scratch_exists("out.wav"));
}

static void errors_cannot_steer_the_terminal(void **state)
{
    (void)state;
    rtm_fails(2, "\\x1b[2J\\x0a\\u009b\\u2028\\xff \u00e9.json", "install",
              "\033[2J\n\xc2\x9b\u2028\xff \u00e9.json");
}

static void a_listing_that_cannot_be_written_fails(void **state)
{
    (void)state;
    expect_error(1, "cannot write to stdout", SHELL_ARGV("\"$0\" --help > /dev/full"));
}

static void modules_needs_no_daemon(void **state)
{
    (void)state;
    assert_contains(rtm_ok("modules"), "Parametric equaliser");
    assert_contains(rtm_ok("modules", "eq"), "bands.N.freq");
    assert_contains(rtm_ok("modules", "eq"), "peak|lowshelf");
    assert_contains(rtm_ok("modules", "gain"), "to 60 dB");
    rtm_fails(2, "missing.so: No such file", "modules", "./missing.so");
    assert_json_text(rtm_json("modules", "gain", "--json"), "parameters.0.name", "db");
    json_at(rtm_json("modules", "--json"), "modules.3.parameters");
    rtm_fails(2, "reverb9", "modules", "reverb9");
}

static void a_broken_module_hides_no_other(void **state)
{
    (void)state;
    scratch_write("broken.so", "not a module");
    setenv("RTM_MODULE_PATH", scratch_path(""), 1);
    assert_contains(rtm_ok("modules"), "cannot be used");
    assert_contains(rtm_ok("modules"), "Parametric equaliser");
    rtm_fails(2, "broken.so", "modules", "./broken.so");
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cli_test(help_covers_every_command),
        cli_test(bad_usage_exits_with_2),
        cli_test(an_option_given_twice_warns_and_the_last_counts),
        cli_test(every_timed_change_counts),
        cli_test(a_second_task_is_refused),
        cli_test(two_dashes_end_the_options),
        cli_test(a_missing_daemon_is_named_with_its_socket),
        cli_test(errors_cannot_steer_the_terminal),
        cli_test(a_listing_that_cannot_be_written_fails),
        cli_test(modules_needs_no_daemon),
        cli_test(a_broken_module_hides_no_other),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
