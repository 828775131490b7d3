/* A tone in each position, through PipeWire, which is told the positions and does its own mapping.
 */
#include "ear.h"
#include "pipewire/server.h"
#include "tones.h"

#include <signal.h>

static PipeWireServer server;
static Process bridge;

static int teardown(void **state)
{
    process_free(&bridge);
    pipewire_stop(&server);
    return harness_teardown(state);
}

static void assert_reaches(const char *list, const char *mix)
{
    /* Twice as long, since pw-play may end before its last cycles have been taken. */
    tones_write("once.wav", list);
    expect_exit(0, ARGV("sox", "once.wav", "once.wav", "in.wav"));
    ear_start(mix);
    process_start(&bridge, ARGV(BUILD_DIR "/clients/pipewire/rtm-pipewire", "--headroom", "50"));
    pipewire_await("rtm-input", "Audio/Source");
    Clip heard = ear_hear(ARGV("pw-play", "--target", "rtm", "--channel-map",
                               list_count(list) == 1 ? "MONO" : list, "in.wav"));
    assert_folded(heard, list, mix, false, "pw-play");
    process_stop(&bridge, SIGTERM);
    process_free(&bridge);
    live_stop();
}

static void each_position_reaches_its_channel(void **state)
{
    (void)state;
    pipewire_start(&server, NULL);
    EACH_SURROUND (surround)
        assert_reaches(surround->alsa,
                       strcmp(surround->name, "6.1") ? surround->usual : surround->alsa);
    assert_reaches("FL,FR,FC,LFE,RL,RR", "FL,FR,RL,RR,FC,LFE");
    assert_reaches("FL,FR", "NA,FL,FR,NA");
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test_setup_teardown(each_position_reaches_its_channel, harness_setup, teardown),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
