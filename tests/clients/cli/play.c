/* `rtm play`, heard through a daemon whose output is a file. */
#include "support/clip.h"
#include "support/harness.h"

#include <signal.h>

#define STEPPED_TO_FILE "--clock", "stepped", "--output", "file:live.wav"

static const char headphones[] = SOURCE_DIR "/examples/headphones.json";

/* The file must be short enough for the player's FIFO, which it fills before it starts. */
static void play_stepped(DSPDevice *device, const char *const argv[])
{
    Process player;
    live_launch(&player, argv);
    assert_call(DSPStepFrames(device, 50));
    assert_int_equal(process_finish(&player), 0);
    assert_string_equal(player.err.text, "");
    process_free(&player);
}

/* Stops the daemon, and frees `wanted`. */
static void assert_heard(Clip wanted)
{
    live_stop();
    Clip heard = clip_read("live.wav");
    clip_trim(&heard);
    assert_clips_equal(&heard, &wanted);
    clip_free(&heard);
    clip_free(&wanted);
}

static void every_sample_is_played_in_real_time(void **state)
{
    (void)state;
    noise_write("in.wav", 2, 60001, WAV_16);
    live_start(ARGV("--output", "file:live.wav"));
    expect_exit(0, SHELL_ARGV("cat in.wav | \"$0\" play -"));
    assert_heard(clip_read("in.wav"));
}

static void a_task_gives_the_same_bits_live_and_rendered(void **state)
{
    (void)state;
    noise_write("in.wav", 2, 20000, WAV_FLOAT);
    rtm_ok("render", headphones, "in.wav", "rendered.wav");
    live_start(ARGV("--output", "file:live.wav"));
    rtm_ok("install", headphones);
    expect_exit(0, RTM_ARGV("play", "in.wav"));
    live_stop();

    Clip rendered = clip_read("rendered.wav");
    Clip heard = clip_read("live.wav");
    clip_trim(&heard);
    assert_true(heard.length >= rendered.length);
    heard.length = rendered.length; /* the filters ring on */
    assert_clips_equal(&heard, &rendered);
    clip_free(&heard);
    clip_free(&rendered);
}

static void two_players_give_the_exact_sum(void **state)
{
    (void)state;
    Process first;
    Clip sum = clip_noise(2, 5000);
    Clip other = clip_noise(2, 3000);
    clip_write(&sum, "first.wav");
    clip_write(&other, "second.wav");
    for (size_t i = 0; i < 2 * other.length; i++)
        sum.samples[i] += other.samples[i];
    clip_free(&other);

    DSPDevice *device = live_start(ARGV(STEPPED_TO_FILE));
    live_launch(&first, RTM_ARGV("play", "first.wav"));
    play_stepped(device, RTM_ARGV("play", "second.wav"));
    assert_int_equal(process_finish(&first), 0);
    process_free(&first);
    assert_heard(sum);
}

static void a_players_task_is_applied_to_the_last_sample(void **state)
{
    (void)state;
    noise_write("in.wav", 2, 2400, WAV_FLOAT);
    rtm_ok("render", "half.json", "in.wav", "wanted.wav");
    play_stepped(live_start(ARGV(STEPPED_TO_FILE)),
                 RTM_ARGV("play", "in.wav", "--task", "half.json"));
    assert_heard(clip_read("wanted.wav"));
    play_stepped(live_start(ARGV(STEPPED_TO_FILE)),
                 RTM_ARGV("play", "in.wav", "--task", "lag.json"));
    assert_heard(clip_read("in.wav"));
}

static void an_empty_file_ends_at_once(void **state)
{
    (void)state;
    noise_write("in.wav", 2, 0, WAV_16);
    play_stepped(live_start(ARGV("--clock", "stepped")), RTM_ARGV("play", "in.wav"));
}

/* The file's last sample is the last that a frame reads, and all that it rings for is heard. */
static void another_rate_is_converted_to_its_end(void **state)
{
    (void)state;
    Clip in = clip_noise(2, 1248);
    Clip padded = clip_silence(2, 2000);
    in.rate = padded.rate = 24000;
    memcpy(padded.samples, in.samples, 2 * in.length * sizeof *in.samples);
    clip_write(&in, "in.wav");
    clip_write(&padded, "padded.wav");
    clip_free(&in);
    clip_free(&padded);
    rtm_ok("render", "empty.json", "padded.wav", "wanted.wav", "--rate", "48000");
    Clip wanted = clip_read("wanted.wav");
    clip_trim(&wanted);
    play_stepped(live_start(ARGV(STEPPED_TO_FILE)), RTM_ARGV("play", "in.wav"));
    assert_heard(wanted);
}

static void a_change_of_rate_fails_the_player(void **state)
{
    (void)state;
    Process player;
    noise_write("in.wav", 2, 1000, WAV_16);
    live_start(ARGV("--clock", "stepped"));
    live_launch(&player, RTM_ARGV("play", "in.wav"));
    rtm_ok("gear", "hifi");
    assert_int_equal(process_finish(&player), 1);
    assert_contains(player.err.text, "changed from 48000 Hz to 32000 Hz");
    process_free(&player);
}

static void a_player_that_falls_behind_warns(void **state)
{
    (void)state;
    Process player;
    noise_write("in.wav", 2, 30000, WAV_16);
    DSPDevice *device = live_start(ARGV("--clock", "stepped"));
    live_launch(&player, RTM_ARGV("play", "in.wav"));
    process_pause(&player);
    assert_call(DSPStepFrames(device, 110));
    kill(player.pid, SIGCONT);
    process_await(&player, "underrun");
    process_free(&player);
}

static void a_lost_daemon_fails_the_player(void **state)
{
    (void)state;
    Process player;
    noise_write("in.wav", 2, 1000, WAV_16);
    live_start(ARGV("--clock", "stepped"));
    live_launch(&player, RTM_ARGV("play", "in.wav"));
    live_stop();
    assert_int_equal(process_finish(&player), 1);
    assert_contains(player.err.text, "rtmd");
    process_free(&player);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cli_test(every_sample_is_played_in_real_time),
        cli_test(a_task_gives_the_same_bits_live_and_rendered),
        cli_test(two_players_give_the_exact_sum),
        cli_test(a_players_task_is_applied_to_the_last_sample),
        cli_test(an_empty_file_ends_at_once),
        cli_test(another_rate_is_converted_to_its_end),
        cli_test(a_change_of_rate_fails_the_player),
        cli_test(a_player_that_falls_behind_warns),
        cli_test(a_lost_daemon_fails_the_player),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
