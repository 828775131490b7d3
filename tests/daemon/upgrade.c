/* rtm is upgraded under an rtmd that is running. */
#include "support/harness.h"

#include <signal.h>
#include <stdio.h>

static void shell(const char *line)
{
    expect_quiet(ARGV("bash", "-ec", line, BUILD_DIR));
}

static void it_goes_on_with_the_dsp_of_its_own_release(void **state)
{
    (void)state;
    Process rtmd;
    shell("mkdir daemon dspos modules; cp \"$0\"/daemon/rtmd daemon;"
          "cp \"$0\"/dspos/rtm-dsp dspos; cp \"$0\"/modules/gain.so modules");
    process_start(&rtmd, ARGV("daemon/rtmd", "--output", "null", "--clock", "stepped"));
    process_await(&rtmd, "listening on");
    shell("for file in daemon/rtmd dspos/rtm-dsp; do rm $file; cp /bin/false $file; done");

    rtm_ok("install", "half.json");
    assert_int_equal(kill(json_at(rtm_json("status", "--json"), "dsps.0.pid")->valueint, SIGKILL),
                     0);
    process_await(&rtmd, "reset");
    rtm_ok("install", "half.json", "--name", "again");

    char comm[64];
    snprintf(comm, sizeof comm, "/proc/%d/comm",
             json_at(rtm_json("status", "--json"), "dsps.0.pid")->valueint);
    assert_string_equal(expect_quiet(ARGV("cat", comm)), "rtm-dsp\n");
    daemon_stop(&rtmd);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cli_test(it_goes_on_with_the_dsp_of_its_own_release),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
