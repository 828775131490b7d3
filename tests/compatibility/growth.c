/* What this release makes of things from a later one, and what a later one must leave as it is. */
#include "support/harness.h"

#include <wire/protocol.h>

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

static void channels_lie_where_built_programs_look_for_them(void **state)
{
    (void)state;
    assert_int_equal(DSPChannelStride(kdspFloat32, 16), 64);
    assert_int_equal(DSPChannelStride(kdspFloat32, 17), 128);
    assert_int_equal(DSPChannelStride(kdspFloat64, 240), 1920);
    assert_int_equal(DSPChannelStride(kdspInt32, 240), 960);
    assert_int_equal(DSPChannelStride(kdspInt16, 240), 512);
    assert_int_equal(DSPChannelStride(kdspBytes, 240), 256);
}

static void assert_starts_with(const char *const *names, const char *released)
{
    for (const char *at = released; *at; at += strspn(at, " "), names++) {
        size_t length = strcspn(at, " ");
        if (!*names || strlen(*names) != length || strncmp(*names, at, length) != 0)
            fail_test("\"%.*s\" is gone from its place", (int)length, at);
        at += length;
    }
}

/* Scripts compare with these, kept tasks hold them, and abidiff sees only the numbers. */
static void every_value_keeps_its_name(void **state)
{
    (void)state;
    assert_starts_with(stop_reason_names,
                       "none stopped module finished fifo-empty fifo-full fifo-underrun "
                       "fifo-overrun itb-closed bad-push bad-pop overrun over-budget hang crash "
                       "stack-overflow arithmetic abort not-finite reset not-restored unknown");
    assert_starts_with(message_names,
                       "unknown task-inactive task-cut module warning fifo-empty fifo-low "
                       "fifo-underrun fifo-full fifo-high fifo-overrun fifo-link frame-skipped "
                       "dsp-reset sound-reset sound-error gear messages-lost task-active "
                       "task-inserted task-removed parameters volume task-replaced "
                       "replacement-failed sound-back");
    assert_starts_with(point_names, "none input preprocess record play postprocess output");
    assert_starts_with(list_names, "none realtime timeshare");
    assert_starts_with(position_names, "head tail before after");
    assert_starts_with(fault_action_names, "bypass mute");
    assert_starts_with(connection_names, "direct indirect aligned");
    assert_starts_with(place_names, "none bank-a bank-b local fifo");
    assert_starts_with(section_kind_names, "data input output input-fifo output-fifo itb");
    assert_starts_with(data_type_names, "float32 float64 int32 int16 bytes private");
    assert_starts_with(parameter_type_names,
                       "number integer boolean choice text file numbers list");
    assert_starts_with(section_flag_names,
                       "load save clear static bank-a bank-b scalable in-place resizable");
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cli_test(a_module_is_refused_only_if_it_uses_what_is_new),
        cmocka_unit_test(every_value_has_a_name),
        cmocka_unit_test(every_value_keeps_its_name),
        cmocka_unit_test(channels_lie_where_built_programs_look_for_them),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
