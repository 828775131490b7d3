/* Real players, from their first sound to their exit. */
#include "player.h"

#include <math.h>
#include <signal.h>

#define JUKEBOX(LIBRARY) "'" BUILD_DIR "/tests/clients/alsa/players/jukebox-" LIBRARY "' \"$@\""
#define FFMPEG(OPTIONS) "ffmpeg -v error " OPTIONS " -i \"$1\" -f alsa rtm"

enum {
    LONG_TRACK = 60 * OWN_RATE,
    A_WHILE = OWN_RATE / 4,
    SEEK_PLACE = OWN_RATE / 8,
};

static const PlayerKind mpd = {
    .line = "mpd --no-daemon --stderr mpd.conf",
    .has_socket = true,
    .is_server = true,
    .pause = "pause 1\n",
    .resume = "pause 0\n",
    .seek = "seekcur 0.125\n",
    .seek_place = SEEK_PLACE,
    .pause_loss = 2 * OWN_RATE,
};

static const PlayerKind mpv = {
    .line = "mpv --no-config --load-scripts=no --ytdl=no --no-video --really-quiet "
            "--input-ipc-server=control --audio-device=alsa/rtm \"$@\"",
    .has_socket = true,
    .pause = "set pause yes\n",
    .resume = "set pause no\n",
    .seek = "seek 0.125 absolute+exact\n",
    .quit = "quit\n",
    .seek_place = SEEK_PLACE,
};

static const PlayerKind gstreamer = {
    .line = "gst-play-1.0 --quiet --flags=audio --audiosink='alsasink device=rtm' \"$@\"",
    .pause = " ",
    .resume = " ",
    .seek = "0",
    .quit = "q",
    .pause_loss = OWN_RATE / 2,
    .seek_loss = OWN_RATE / 4, /* its clock counts the buffer that it dropped as played */
};

static const PlayerKind ffmpeg = {
    .line = FFMPEG(""),
    .quit = "q",
    .seek_place = SEEK_PLACE,
    .pause_loss = A_WHILE,
};
static const PlayerKind ffmpeg_seeking = {.line = FFMPEG("-ss 0.125"), .quit = "q"};

static const PlayerKind sdl = {
    .line = JUKEBOX("sdl"),
    .pause = " ",
    .resume = " ",
    .seek = "0",
    .quit = "q",
};

static const PlayerKind portaudio = {
    .line = JUKEBOX("portaudio"),
    .pause = " ",
    .resume = " ",
    .seek = "0",
    .quit = "q",
    .pause_loss = OWN_RATE / 10,
};

static Audience audience;
static Player player;

/* A player that is left after a failure would hold its stream. */
static int teardown(void **state)
{
    process_free(&player.process);
    return harness_teardown(state);
}

/* ---- To the end ---- */

static void queue_play(const PlayerKind *kind, const char *first, const char *second)
{
    player_start(&player, kind, &audience, first, second);
    if (kind->is_server) {
        while (!strstr(player_ask(&player, "status\n"), "state: stop"))
            continue;
        player_quit(&player);
    }
    player_finish(&player);
}

static void assert_whole(const Passage *passage, int rate)
{
    long ringing = rate == OWN_RATE ? 0 : RINGING;
    assert_int_equal(passage->rate, rate);
    assert_true(labs(passage->first) <= ringing);
    assert_true(labs(SHORT_TRACK - 1 - passage->last) <= ringing);
}

static void plays_two_rates_to_the_end(void **state)
{
    const PlayerKind *kind = *state;
    Passage heard[MOST_PASSAGES];
    track_write("first.wav", OTHER_RATE, SHORT_TRACK);
    track_write("second.wav", OWN_RATE, SHORT_TRACK);
    audience_start(&audience);
    queue_play(kind, "first.wav", kind->seek ? "second.wav" : NULL);
    if (!kind->seek)
        queue_play(kind, "second.wav", NULL);
    assert_int_equal(audience_finish(heard), 2);
    assert_whole(&heard[0], OTHER_RATE);
    assert_whole(&heard[1], OWN_RATE);
}

/* ---- Under a listener's hand ---- */

static void listen_for(long samples)
{
    for (long end = audience.place + samples; audience.place < end;)
        player_turn(&player, "more sound");
}

static void command_give(const char *text, int signal_number)
{
    if (player.kind->is_server)
        player_ask(&player, text);
    else if (text)
        player_send(&player, text);
    else
        kill(player.process.pid, signal_number);
}

static void pause_make(void)
{
    command_give(player.kind->pause, SIGSTOP);
    while (audience.silence < A_WHILE)
        player_turn(&player, "the pause");
    command_give(player.kind->resume, SIGCONT);
}

static void seek_make(void)
{
    if (player.kind->seek) {
        command_give(player.kind->seek, 0);
    } else {
        player_quit(&player);
        player_finish(&player);
        player_start(&player, &ffmpeg_seeking, &audience, "long.wav", NULL);
    }
    while (!audience.went_back)
        player_turn(&player, "the seek");
}

static void pauses_seeks_and_quits(void **state)
{
    const PlayerKind *kind = *state;
    Passage heard[MOST_PASSAGES];
    track_write("long.wav", OWN_RATE, LONG_TRACK);
    audience_start(&audience);
    player_start(&player, kind, &audience, "long.wav", NULL);
    listen_for(A_WHILE);
    pause_make();
    listen_for(A_WHILE + kind->pause_loss);
    seek_make();
    listen_for(A_WHILE);
    player_quit(&player);
    player_finish(&player);

    size_t count = audience_finish(heard);
    assert_in_range(count, 2, kind->pause_loss ? 3 : 2);
    assert_int_equal(heard[0].first, 0);
    if (count == 3)
        assert_in_range(heard[1].first - heard[0].last, 1, kind->pause_loss);
    assert_in_range(heard[count - 1].first, kind->seek_place, kind->seek_place + kind->seek_loss);
    assert_in_range(heard[count - 1].last, kind->seek_place + A_WHILE, LONG_TRACK - 2);
}

/* ---- What only some of them do ---- */

/* As in alsamixer, the percentage is the cube root of the gain, stretched to be 0 at -120 dB. */
static void mpds_hardware_mixer_is_the_volume(void **state)
{
    (void)state;
    double attenuation = 0;
    track_write("long.wav", OWN_RATE, LONG_TRACK);
    audience_start(&audience);
    assert_call(StdSndSetOutputAttenuation(audience.device, -60 * log10(0.01 + 0.99 * 0.8)));
    player_start(&player, &mpd, &audience, "long.wav", NULL);
    listen_for(1);
    assert_contains(player_ask(&player, "status\n"), "volume: 80\n");
    player_ask(&player, "setvol 50\n");
    assert_call(StdSndGetOutputAttenuation(audience.device, &attenuation));
    assert_true(fabs(attenuation + 60 * log10(0.01 + 0.99 * 0.5)) < 0.11);
    assert_call(StdSndSetOutputAttenuation(audience.device, -60 * log10(0.01 + 0.99 * 0.2)));
    while (!strstr(player_ask(&player, "status\n"), "volume: 20\n"))
        player_ask(&player, "idle mixer\n");
    player_quit(&player);
    player_finish(&player);
}

/* With no option, mpv folds to stereo on any device that offers a stereo map. */
static void mpv_sends_surround_to_a_surround_mix(void **state)
{
    (void)state;
    Process process;
    expect_quiet(ARGV("ffmpeg", "-nostdin", "-v", "error", "-f", "lavfi", "-i",
                      "aevalsrc=0|0|0.25|0|0.125|0:c=5.1:s=48000:d=1", "in.wav"));
    DSPDevice *device = setting_start_with(ARGV("--channels", "6"));
    live_launch(&process, ARGV("mpv", "--no-config", "--load-scripts=no", "--ytdl=no",
                               "--really-quiet", "--audio-device=alsa/rtm", "in.wav"));
    assert_call(DSPStepFrames(device, 1));
    process_free(&process);
    Clip heard = setting_finish();
    assert_true(heard.length > 0);
    for (size_t c = 0; c < 6; c++)
        assert_true(heard.samples[c] == (c == 2 ? 0.25 : c == 4 ? 0.125 : 0));
    clip_free(&heard);
}

#define player_test(KIND, TEST)                                         \
    {                                                                   \
#KIND " " #TEST, TEST, setting_setup, teardown, (void *)&(KIND) \
    }
#define player_tests(KIND) \
    player_test(KIND, plays_two_rates_to_the_end), player_test(KIND, pauses_seeks_and_quits)

int main(int count, char **arguments)
{
    const struct CMUnitTest tests[] = {
        player_tests(mpd),
        player_tests(mpv),
        player_tests(gstreamer),
        player_tests(ffmpeg),
        player_tests(sdl),
        player_tests(portaudio),
        cmocka_unit_test_setup_teardown(mpds_hardware_mixer_is_the_volume, setting_setup, teardown),
        alsa_test(mpv_sends_surround_to_a_surround_mix),
    };
    if (count > 1)
        cmocka_set_test_filter(arguments[1]);
    return cmocka_run_group_tests(tests, NULL, NULL);
}
