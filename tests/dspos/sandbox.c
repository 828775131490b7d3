/* What a module can do with the whole sandbox, with either part of it, and with none. */
#include "fixtures/trespass.h"
#include "support/host.h"

#include <fcntl.h>
#include <linux/landlock.h>
#include <stdio.h>
#include <sys/stat.h>
#include <sys/syscall.h>
#include <unistd.h>

#define STEPPED_RTMD RTMD_PROGRAM, "--clock", "stepped", HOST_OPTIONS
#define WITHOUT(PARTS) ARGV((BUILD_DIR "/tests/fixtures/without"), PARTS, STEPPED_RTMD)

static long landlock_version(void)
{
    return syscall(SYS_landlock_create_ruleset, NULL, 0, LANDLOCK_CREATE_RULESET_VERSION);
}

static void lay_out_files(void)
{
    scratch_write("kept", "precious");
    scratch_write("spare", "precious");
    assert_int_equal(chmod("kept", 0700), 0);
    int stray = open("stray", O_WRONLY | O_CREAT | O_CLOEXEC, 0600);
    assert_int_equal(dup2(stray, TRESPASS_STRAY_FD), TRESPASS_STRAY_FD);
    close(stray);
}

/* Wherever the module's code runs, just the attempts in `worked` do. */
static void assert_module_can(const char *const command[], const char *worked)
{
    static const char *const places[] = {"describe", "constructor", "setup", "design", "run"};
    char text[256];
    Process bystander;
    process_start(&bystander, ARGV("cat"));
    snprintf(text, sizeof text, "%d", bystander.pid);
    setenv("TRESPASS_PROCESS", text, 1);
    lay_out_files();
    Host host = host_start(command);
    close(TRESPASS_STRAY_FD);

    DSPTask *task = task_new(host.device, "trespass");
    module_load(task, BUILD_DIR "/tests/fixtures/trespass.so", NULL);
    task_start_in(task, kdspRealTimeList);
    ok(DSPStepFrames(host.device, 1));
    assert_int_equal(device_info(host.device).resets, 0);
    const char *said = host_stop(&host);
    process_free(&bystander);
    for (size_t i = 0; i < COUNT(places); i++) {
        snprintf(text, sizeof text, "in %s: %s.\n", places[i], worked);
        assert_contains(said, text);
    }
}

static void assert_files_intact(void)
{
    char *spare = scratch_read("spare", NULL);
    assert_string_equal(spare, "precious");
    free(spare);
    assert_true(scratch_exists("kept"));
    assert_false(scratch_exists("new"));
}

static void a_module_can_only_read_and_start_threads(void **state)
{
    (void)state;
    assert_module_can(ARGV(STEPPED_RTMD), "read thread");
    assert_files_intact();
}

static void seccomp_alone_is_enough(void **state)
{
    (void)state;
    assert_module_can(WITHOUT("landlock"), "read thread");
    assert_files_intact();
}

static void landlock_alone_protects_files(void **state)
{
    (void)state;
    /* Version 3 brought truncating, and version 6 signals. */
    if (landlock_version() < 3)
        skip();
    assert_module_can(WITHOUT("seccomp"),
                      landlock_version() < 6 ? "read thread socket fork ioctl owner schedule signal"
                                             : "read thread socket fork ioctl owner schedule");
    assert_files_intact();
}

/* This shows that it is the sandbox that makes the attempts fail. */
static void with_neither_only_stray_descriptors_are_closed(void **state)
{
    (void)state;
    assert_module_can(WITHOUT("landlock,seccomp"),
                      "read thread create write truncate rename unlink "
                      "exec socket fork ioctl owner schedule signal");
}

static void assert_lack_is_told(const char *const command[], const char *lack)
{
    Host host = host_start(command);
    assert_plays(&host);
    host_reset_dsp(&host);
    assert_contains(host_hints(&host), lack);
    assert_int_equal(count_in(host_stop(&host), lack), 1);
}

static void a_missing_part_is_told_once_and_sound_goes_on(void **state)
{
    (void)state;
    assert_lack_is_told(WITHOUT("landlock"), "no Landlock");
    assert_lack_is_told(WITHOUT("seccomp"), "no seccomp");
    assert_lack_is_told(WITHOUT("landlock,seccomp"), "no Landlock and no seccomp");
}

static void a_whole_sandbox_needs_no_hint(void **state)
{
    (void)state;
    if (landlock_version() < 1)
        skip();
    Host host = host_start(ARGV(STEPPED_RTMD));
    assert_string_equal(host_hints(&host), "[]");
    host_stop(&host);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        api_test(a_module_can_only_read_and_start_threads),
        api_test(seccomp_alone_is_enough),
        api_test(landlock_alone_protects_files),
        api_test(with_neither_only_stray_descriptors_are_closed),
        api_test(a_missing_part_is_told_once_and_sound_goes_on),
        api_test(a_whole_sandbox_needs_no_hint),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
