/* A tone in each position, through PipeWire, which is told the positions and does its own mapping.
 */
#include "clients/pipewire/server.h"
#include "ear.h"
#include "tones.h"

#include <signal.h>
#include <stdio.h>

static PipeWireServer server;
static Process bridge;

static int teardown(void **state)
{
    process_free(&bridge);
    pipewire_stop(&server);
    return harness_teardown(state);
}

/* pw-play 1.4 drops the last of an odd number of positions, unless they are in brackets. Earlier
 * releases take no brackets. */
static const char *map_of(const char *list)
{
    static const char linked[] = "Linked with libpipewire ";
    static char map[128];
    const char *version = strstr(expect_exit(0, ARGV("pw-play", "--version"))->out.text, linked);
    assert_non_null(version);
    bool brackets = strverscmp(version + sizeof linked - 1, "1.3") >= 0;
    snprintf(map, sizeof map, brackets ? "[%s]" : "%s", list_count(list) == 1 ? "MONO" : list);
    return map;
}

static void assert_reaches(const char *list, const char *mix)
{
    /* Twice as long, since pw-play may end before its last cycles have been taken. */
    tones_write("once.wav", list);
    expect_exit(0, ARGV("sox", "once.wav", "once.wav", "in.wav"));
    ear_start(mix);
    process_start(&bridge, ARGV(BUILD_DIR "/clients/pipewire/rtm-pipewire", "--headroom", "50"));
    pipewire_await("rtm-input", "Audio/Source");
    Clip heard =
        ear_hear(ARGV("pw-play", "--target", "rtm", "--channel-map", map_of(list), "in.wav"));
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
        assert_reaches(surround->alsa, surround->usual);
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
