/* A device that sticks whenever it starts: ALSA's `file` PCM, on a disk that is full. */
#include "support/daemon.h"
#include "support/scratch.h"
#include "support/test.h"

#include <stdio.h>
#include <unistd.h>

#define RTM_PROGRAM (BUILD_DIR "/clients/cli/rtm")

static void card_lead_to(const char *file)
{
    assert_int_equal(symlink(file, "next"), 0);
    assert_int_equal(rename("next", "card"), 0);
}

static void await_resets(Process *daemon, int count)
{
    char lines[1024] = "";
    for (size_t used = 0; count > 0; count--)
        used += (size_t)snprintf(lines + used, sizeof lines - used, "%s",
                                 "rtmd: resetting the DSP and the sound device: the sound device "
                                 "was stuck\n");
    process_await(daemon, lines);
}

/* From the fourth reset on, the DSP is started only after a pause. */
static void a_device_that_sticks_between_resets_is_tried_again(void **state)
{
    (void)state;
    Process daemon;
    Process player;
    card_lead_to("/dev/full");
    daemon_start(&daemon, ARGV("--output", "alsa:file:FILE=card,FORMAT=raw"));
    await_resets(&daemon, 6);
    card_lead_to("/dev/null");
    assert_int_equal(process_run(&player, ARGV("sox", "-n", "tone.wav", "synth", "0.05")), 0);
    process_free(&player);
    assert_int_equal(process_run(&player, ARGV(RTM_PROGRAM, "play", "tone.wav")), 0);
    process_free(&player);
    daemon_stop(&daemon);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test_setup_teardown(a_device_that_sticks_between_resets_is_tried_again,
                                        scratch_setup, scratch_teardown),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
