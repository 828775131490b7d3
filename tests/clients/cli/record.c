/* `rtm record`, from a daemon whose input is a file. */
#include "support/clip.h"
#include "support/harness.h"

#include <signal.h>

static DSPDevice *source_start(void)
{
    noise_write("source.wav", 2, 48000, WAV_FLOAT);
    return live_start(ARGV("--clock", "stepped", "--input", "file:source.wav"));
}

static void recorder_run(DSPDevice *device, Process *recorder, const char *const argv[])
{
    live_launch(recorder, argv);
    assert_call(DSPStepFrames(device, 100));
}

static void assert_recorded(const char *source, size_t length)
{
    Clip wanted = clip_read(source);
    Clip recorded = clip_read("out.wav");
    wanted.length = length;
    assert_clips_equal(&recorded, &wanted);
    clip_free(&wanted);
    clip_free(&recorded);
}

static void assert_finishes(Process *recorder)
{
    assert_int_equal(process_finish(recorder), 0);
    assert_string_equal(recorder->err.text, "");
    process_free(recorder);
}

static void seconds_gives_an_exact_length(void **state)
{
    (void)state;
    Process recorder;
    recorder_run(source_start(), &recorder,
                 RTM_ARGV("record", "out.wav", "--seconds", "0.101", "--format", "s16"));
    assert_finishes(&recorder);
    assert_recorded("source.wav", 4848);
}

static void a_signal_completes_the_file(void **state)
{
    (void)state;
    static const int signals[] = {SIGINT, SIGTERM};
    for (size_t i = 0; i < sizeof signals / sizeof *signals; i++) {
        Process recorder;
        recorder_run(source_start(), &recorder, RTM_ARGV("record", "out.wav"));
        kill(recorder.pid, signals[i]);
        assert_finishes(&recorder);
        assert_recorded("source.wav", 24000);
        live_stop();
    }
}

static void a_length_past_4_gib_makes_rf64(void **state)
{
    (void)state;
    Process recorder;
    recorder_run(source_start(), &recorder, RTM_ARGV("record", "out.wav", "--seconds", "11200"));
    kill(recorder.pid, SIGINT);
    assert_finishes(&recorder);
    assert_recorded("source.wav", 24000);
    char *file = scratch_read("out.wav", NULL);
    assert_memory_equal(file, "RF64", 4);
    free(file);
}

static void a_recorders_task_has_its_latency_removed(void **state)
{
    (void)state;
    Process recorder;
    recorder_run(source_start(), &recorder,
                 RTM_ARGV("record", "out.wav", "--seconds", "0.25", "--task", "lag.json"));
    assert_finishes(&recorder);
    assert_recorded("source.wav", 12000);
}

static void another_rate_gives_what_render_does(void **state)
{
    (void)state;
    Process recorder;
    DSPDevice *device = source_start();
    rtm_ok("render", "empty.json", "source.wav", "wanted.wav", "--rate", "44100");
    recorder_run(device, &recorder,
                 RTM_ARGV("record", "out.wav", "--seconds", "0.25", "--rate", "44100"));
    assert_finishes(&recorder);
    assert_recorded("wanted.wav", 11025);
}

static void a_preprocessor_is_heard_by_a_recorder(void **state)
{
    (void)state;
    Process recorder;
    DSPDevice *device = source_start();
    rtm_ok("render", "half.json", "source.wav", "wanted.wav");
    rtm_ok("install", "half.json", "--at", "preprocess");
    recorder_run(device, &recorder, RTM_ARGV("record", "out.wav", "--seconds", "0.25"));
    assert_finishes(&recorder);
    assert_recorded("wanted.wav", 12000);
}

static void channels_are_folded(void **state)
{
    (void)state;
    Process recorder;
    recorder_run(source_start(), &recorder,
                 RTM_ARGV("record", "out.wav", "--seconds", "0.25", "--channels", "1"));
    assert_finishes(&recorder);
    Clip wanted = clip_read("source.wav");
    for (size_t i = 0; i < wanted.length; i++)
        wanted.samples[i] = (wanted.samples[2 * i] + wanted.samples[2 * i + 1]) / 2;
    wanted.channels = 1;
    clip_write(&wanted, "wanted.wav");
    clip_free(&wanted);
    assert_recorded("wanted.wav", 12000);
}

static void the_null_input_gives_a_warning(void **state)
{
    (void)state;
    live_start(NULL);
    rtm_warns("--input", "record", "out.wav", "--seconds", "0.05");
    Clip recorded = clip_read("out.wav");
    assert_int_equal(recorded.length, 2400);
    clip_free(&recorded);
}

static void an_overrun_gives_a_warning(void **state)
{
    (void)state;
    Process recorder;
    DSPDevice *device = source_start();
    live_launch(&recorder, RTM_ARGV("record", "out.wav"));
    process_pause(&recorder);
    assert_call(DSPStepFrames(device, 3000));
    kill(recorder.pid, SIGCONT);
    process_await(&recorder, "overrun");
    assert_int_equal(process_stop(&recorder, SIGINT), 0);
    process_free(&recorder);
}

static void a_lost_daemon_keeps_the_sound_so_far(void **state)
{
    (void)state;
    Process recorder;
    recorder_run(source_start(), &recorder, RTM_ARGV("record", "out.wav"));
    live_stop();
    assert_int_equal(process_finish(&recorder), 1);
    process_free(&recorder);
    assert_recorded("source.wav", 24000);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cli_test(seconds_gives_an_exact_length),
        cli_test(a_signal_completes_the_file),
        cli_test(a_length_past_4_gib_makes_rf64),
        cli_test(a_recorders_task_has_its_latency_removed),
        cli_test(another_rate_gives_what_render_does),
        cli_test(a_preprocessor_is_heard_by_a_recorder),
        cli_test(channels_are_folded),
        cli_test(the_null_input_gives_a_warning),
        cli_test(an_overrun_gives_a_warning),
        cli_test(a_lost_daemon_keeps_the_sound_so_far),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
