/* A tone in each position, from programs that know nothing of rtm, through the ALSA plugin. */
#include "clients/alsa/setting.h"
#include "ear.h"
#include "tones.h"

#include <stdio.h>

#define RAW_FLOATS "-q", "-traw", "-fFLOAT_LE", "-r48000"

static void assert_players_reach(const Surround *surround, const char *mix)
{
    char channels[32];
    snprintf(channels, sizeof channels, "-c%zu", list_count(surround->usual));
    tones_write("alsa.raw", surround->alsa);
    assert_folded(ear_hear(ARGV("aplay", "-Drtm", RAW_FLOATS, channels, "alsa.raw")),
                  surround->alsa, mix, false, "aplay");
    assert_folded(ear_hear(ARGV("aplay", "-Drtm", RAW_FLOATS, channels, "--chmap",
                                channels[2] == '1' ? "MONO" : surround->usual, "tones.raw")),
                  surround->usual, mix, false, "aplay --chmap");
    assert_folded(ear_hear(ARGV("mpv", "--no-config", "--really-quiet", "--load-scripts=no",
                                "--audio-device=alsa/rtm", "--audio-channels=auto", "tones.wav")),
                  surround->usual, mix, false, "mpv");
    assert_folded(ear_hear(ARGV("ffmpeg", "-nostdin", "-v", "error", "-i", "tones.flac", "-f",
                                "alsa", "rtm")),
                  surround->usual, mix, false, "ffmpeg");
}

static void players_reach_each_position_and_fold_alike(void **state)
{
    (void)state;
    EACH_SURROUND (surround) {
        tones_encode(surround);
        ear_start(surround->name);
        assert_players_reach(surround, surround->usual);
        live_stop();
        ear_start("stereo");
        assert_players_reach(surround, "FL,FR");
        live_stop();
    }
}

static void arecord_gets_alsas_order(void **state)
{
    (void)state;
    const char *input = surrounds[SURROUND_COUNT - 1].usual;
    tones_write("in.wav", input);
    EACH_SURROUND (surround) {
        Process recorder;
        char channels[32];
        snprintf(channels, sizeof channels, "-c%zu", list_count(surround->alsa));
        DSPDevice *device =
            live_start(ARGV("--clock", "stepped", "--input", "file:in.wav", "--layout", "7.1"));
        live_launch(&recorder, ARGV("arecord", "-Drtm", "-q", "-fFLOAT_LE", "-r48000", channels,
                                    "-s9600", "out.wav"));
        frames_run_until_exit(device, &recorder);
        live_stop();
        assert_folded(clip_read("out.wav"), input, surround->alsa, false, "arecord");
    }
}

static void a_streams_task_gets_its_channels_in_wavs_order(void **state)
{
    (void)state;
    scratch_write("rears.json", "{\"modules\": [], \"wires\": [[\"in[4:6]\", \"out\"]]}");
    tones_write("alsa.raw", "FL,FR,RL,RR,FC,LFE");
    ear_start("stereo");
    assert_folded(ear_hear(ARGV("aplay", "-Drtm:TASK=rears.json", RAW_FLOATS, "-c6", "alsa.raw")),
                  "RL,RR", "RL,RR", false, "rears");
}

int main(void)
{
#ifdef RTM_SANITIZED
    puts("Skipped: other programs cannot load a plugin that was built with a sanitizer.");
    return 77;
#endif
    const struct CMUnitTest tests[] = {
        alsa_test(players_reach_each_position_and_fold_alike),
        alsa_test(arecord_gets_alsas_order),
        alsa_test(a_streams_task_gets_its_channels_in_wavs_order),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
