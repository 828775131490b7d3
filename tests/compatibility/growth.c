/* What this release makes of things from a later one. */
#include "cli/harness.h"

static void a_module_is_refused_only_if_it_uses_what_is_new(void **state)
{
    (void)state;
    static const char *const uses[] = {"newer:member", "newer:flag", "newer:section",
                                       "newer:parameter", "newer:parameter-flag"};
    DSPTask *task = NULL;
    setenv("RTM_MODULE_PATH", BUILD_DIR "/tests/compatibility", 1);
    assert_call(DSPNewTask(live_start(ARGV("--clock", "stepped")), "new", &task));
    assert_call(DSPLoadModule(task, "newer:nothing", NULL, NULL));
    for (size_t i = 0; i < sizeof uses / sizeof *uses; i++) {
        assert_int_equal(DSPLoadModule(task, uses[i], NULL, NULL), kdspBadModule);
        assert_contains(DSPGetLastError(), "needs a later rtm");
    }
    assert_int_equal(DSPDetachTask(task, 1U << 31), kdspBadArgument);
}

static void every_value_has_a_name(void **state)
{
    (void)state;
    assert_string_equal(DSPErrorName(kdspTimeout), "kdspTimeout");
    assert_string_equal(DSPStopReasonName(kdspStopFIFOEmpty), "fifo-empty");
    assert_string_equal(DSPMessageKindName(kdspSoundBackMessage), "sound-back");
    assert_string_equal(DSPPatchPointName(kdspNoPoint), "none");
    assert_string_equal(DSPPatchPointName(kdspOutputPoint), "output");
    assert_string_equal(DSPPatchPointName(kdspOutputPoint + 1), "unknown");
    assert_string_equal(DSPErrorName(1000), "unknown");
    assert_string_equal(DSPStopReasonString(1000), "an unknown reason");
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cli_test(a_module_is_refused_only_if_it_uses_what_is_new),
        cmocka_unit_test(every_value_has_a_name),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
