/* The units, as systemd's own tools read them. Nothing is started. */
#include "support/harness.h"

/* systemd-analyze 257 makes /run/systemd where there is none, so there it gets a /run of its own.
 */
static const char with_run_folder[] =
    "if [ -d /run/systemd ] || [ -w /run ] || ! unshare -rm true; then exec \"$@\"; fi\n"
    "exec unshare -rm sh -c 'mount -t tmpfs run /run && exec \"$@\"' sh \"$@\"";

/* A unit is valid only if its program exists, so the copy names the one in the build. */
static void assert_verified(const char *scope, const char *folder)
{
    static const char copy[] = "unit=$(<\"" BUILD_DIR "/packaging/units/$0/rtmd.service\") &&"
                               "echo \"${unit/\"$1\"/\"$2\"}\" >rtmd.service &&"
                               "cp \"" SOURCE_DIR "/packaging/units/$0/rtmd.socket\" .";
    expect_quiet(ARGV("bash", "-c", copy, folder, UNIT_RTMD, RTMD_PROGRAM));
    const Process *verify =
        expect_exit(0, ARGV("sh", "-c", with_run_folder, "sh", "systemd-analyze", scope, "--man=no",
                            "verify", "./rtmd.socket", "./rtmd.service"));
    /* A key or value that it does not know is only a warning. */
    if (strstr(verify->err.text, "rtmd."))
        fail_test("%s", verify->err.text);
}

static void the_system_units_are_valid(void **state)
{
    (void)state;
    assert_verified("--system", "system");
}

static void the_user_units_are_valid(void **state)
{
    (void)state;
    assert_verified("--user", "user");
}

static void the_user_and_group_are_declared(void **state)
{
    (void)state;
    static const char declarations[] = SOURCE_DIR "/packaging/units/system/sysusers.conf";
    const Process *plan = expect_exit(
        0, ARGV("systemd-sysusers", "--dry-run", "--root", scratch_path(""), declarations));
    assert_contains(plan->err.text, "Creating group 'rtm'");
    assert_contains(plan->err.text, "Creating user 'rtm'");
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cli_test(the_system_units_are_valid),
        cli_test(the_user_units_are_valid),
        cli_test(the_user_and_group_are_declared),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
