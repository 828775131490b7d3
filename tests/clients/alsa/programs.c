/* Programs that know nothing of rtm play and record through it. */
#include "setting.h"

#include <math.h>
#include <signal.h>
#include <sys/wait.h>

enum {
    LENGTH = 4800,
    OTHER_RATE = 44100,
    TONE_LENGTH = OTHER_RATE / 25,
    MOST_LOOKS = 30000,
};

/* Runs frames while the program lives, with a pause after each in which it can take its turn. */
static void step_until_exit(DSPDevice *device, Process *program)
{
    siginfo_t ended = {0};
    for (int i = 0; i < MOST_LOOKS && !ended.si_pid; i++) {
        assert_call(DSPStepFrames(device, 1));
        assert_call(DSPDispatchMessages(device, 2, NULL, NULL));
        assert_int_equal(waitid(P_PID, (id_t)program->pid, &ended, WEXITED | WNOHANG | WNOWAIT), 0);
    }
    if (process_finish(program) != 0)
        fail_test("it failed: %s", program->err.text);
    process_free(program);
}

/* The whole of a short sound fits in the program's buffer, so no stall can starve it. */
static Clip play(const char *const argv[])
{
    Process program;
    DSPDevice *device = setting_start(false);
    live_launch(&program, argv);
    step_until_exit(device, &program);
    return setting_finish();
}

static void assert_plays(const char *path, const char *const argv[])
{
    Clip heard = play(argv);
    Clip wanted = clip_read(path);
    assert_clips_equal(&heard, &wanted);
    clip_free(&heard);
    clip_free(&wanted);
}

static void aplay_is_exact_in_every_mode(void **state)
{
    (void)state;
    noise_write("in.wav", 2, LENGTH, WAV_16);
    assert_plays("in.wav", ARGV("aplay", "-D", "rtm", "in.wav"));
    assert_plays("in.wav", ARGV("aplay", "-D", "rtm", "-M", "in.wav"));
    assert_plays("in.wav", ARGV("aplay", "-D", "rtm", "-N", "in.wav"));
    noise_write("short.wav", 2, 480, WAV_FLOAT);
    assert_plays("short.wav", ARGV("aplay", "-D", "rtm", "short.wav"));
}

static void formats_mean_what_sox_means(void **state)
{
    (void)state;
    static const char *const formats[][4] = {
        {"S16_BE", "signed", "16", "-B"},    {"S24_3LE", "signed", "24", "-L"},
        {"S24_3BE", "signed", "24", "-B"},   {"S32_LE", "signed", "32", "-L"},
        {"FLOAT64_BE", "float", "64", "-B"}, {"U8", "unsigned", "8", "-L"}};
    expect_exit(0, ARGV("sox", "-D", "-n", "-r48000", "-c2", "-b8", "in.wav", "synth", "0.01",
                        "square", "500", "square", "900", "vol", "0.7"));
    for (size_t i = 0; i < sizeof formats / sizeof *formats; i++) {
        expect_exit(0, ARGV("sox", "-D", "in.wav", "-e", formats[i][1], "-b", formats[i][2],
                            formats[i][3], "in.raw"));
        assert_plays("in.wav", ARGV("aplay", "-D", "rtm", "-traw", "-c2", "-r48000", "-f",
                                    formats[i][0], "in.raw"));
    }
}

static void sox_and_ffmpeg_are_exact(void **state)
{
    (void)state;
    noise_write("short.wav", 2, 480, WAV_16);
    assert_plays("short.wav", ARGV("sox", "-q", "short.wav", "-t", "alsa", "rtm"));
    assert_plays("short.wav",
                 ARGV("ffmpeg", "-nostdin", "-v", "error", "-i", "short.wav", "-f", "alsa", "rtm"));
}

/* The error of the best sine at that frequency, in dB, over the second 10 ms: whole cycles, clear
 * of the ringing at the start. */
static double tone_error_db(const Clip *clip, size_t channel, double hz, double *peak)
{
    size_t count = (size_t)clip->rate / 100;
    double step = 2 * M_PI * hz / clip->rate;
    double sine = 0;
    double cosine = 0;
    double error = 0;
    assert_true(clip->length >= 2 * count);
    for (size_t i = count; i < 2 * count; i++) {
        double share = clip->samples[i * clip->channels + channel] * 2 / (double)count;
        sine += share * sin(step * (double)i);
        cosine += share * cos(step * (double)i);
    }
    for (size_t i = count; i < 2 * count; i++)
        error += pow(clip->samples[i * clip->channels + channel] - sine * sin(step * (double)i) -
                         cosine * cos(step * (double)i),
                     2);
    *peak = hypot(sine, cosine);
    return 10 * log10(error / (double)count / (*peak * *peak / 2));
}

static const double tone_hz[] = {19000, 1000};

static void tones_write(size_t channels, int rate, size_t length)
{
    Clip tones = clip_silence(channels, length);
    tones.rate = rate;
    for (size_t i = 0; i < length; i++)
        for (size_t c = 0; c < channels; c++)
            tones.samples[i * channels + c] = 0.5 * sin(2 * M_PI * tone_hz[c] * (double)i / rate);
    clip_write(&tones, "in.wav");
    clip_free(&tones);
}

/* The resampler promises a flat response, and THD+N under -130 dB. Frees the clip. */
static void assert_tones(Clip heard, size_t channels_written)
{
    assert_true(heard.length >= (size_t)heard.rate * TONE_LENGTH / OTHER_RATE);
    for (size_t c = 0; c < heard.channels; c++) {
        double peak = 0;
        double error_db = tone_error_db(&heard, c, tone_hz[c % channels_written], &peak);
        if (!(error_db < -130 && fabs(peak - 0.5) < 1e-3))
            fail_test("channel %zu has a peak of %g and THD+N of %.1f dB", c, peak, error_db);
    }
    clip_free(&heard);
}

static void players_at_another_rate_are_converted(void **state)
{
    (void)state;
    tones_write(2, OTHER_RATE, TONE_LENGTH);
    assert_tones(play(ARGV("aplay", "-D", "rtm", "in.wav")), 2);
    assert_tones(play(ARGV("aplay", "-D", "rtm", "-M", "in.wav")), 2);
    assert_tones(play(ARGV("aplay", "-D", "rtm", "-N", "in.wav")), 2);
    assert_tones(play(ARGV("sox", "-q", "in.wav", "-b32", "-t", "alsa", "rtm")), 2);
    assert_tones(play(ARGV("ffmpeg", "-nostdin", "-v", "error", "-i", "in.wav", "-c:a", "pcm_f32le",
                           "-f", "alsa", "rtm")),
                 2);
    tones_write(1, OTHER_RATE, TONE_LENGTH);
    assert_tones(play(ARGV("aplay", "-D", "rtm", "in.wav")), 1);
}

/* Some versions of speaker-test are a little sharp, so this finds the frequency: a pure sine has
 * x[i - 1] + x[i + 1] = 2 cos(step) x[i]. Gives what is left of that equation, in dB. */
static double impurity_db(const Clip *clip, size_t channel, double *hz)
{
    const double *x = clip->samples + channel;
    size_t stride = clip->channels;
    size_t count = (size_t)clip->rate / 100;
    double power = 0;
    double product = 0;
    double error = 0;
    assert_true(clip->length > 2 * count);
    for (size_t i = count * stride; i < 2 * count * stride; i += stride) {
        power += x[i] * x[i];
        product += x[i] * (x[i - stride] + x[i + stride]);
    }
    for (size_t i = count * stride; i < 2 * count * stride; i += stride)
        error += pow(x[i - stride] + x[i + stride] - product / power * x[i], 2);
    *hz = acos(product / power / 2) * clip->rate / (2 * M_PI);
    return 10 * log10(error / power);
}

static void speaker_test_sounds_one_side_at_both_rates(void **state)
{
    (void)state;
    static const char *const rates[] = {"-r48000", "-r44100"};
    for (size_t i = 0; i < sizeof rates / sizeof *rates; i++) {
        double peak = 0;
        double hz = 0;
        Clip heard = play(ARGV("speaker-test", "-D", "rtm", "-c2", "-s2", "-tsine", "-f1000",
                               "-FS32_LE", rates[i], "-b500000", "-p100000"));
        double error_db = impurity_db(&heard, 1, &hz);
        tone_error_db(&heard, 1, 1000, &peak);
        if (!(error_db < -120 && fabs(hz - 1000) < 1 && peak > 0.5))
            fail_test("%g Hz, with a peak of %g, and impure by %.1f dB", hz, peak, error_db);
        assert_true(heard.samples[200] == 0);
        clip_free(&heard);
    }
}

static void eight_at_once_are_summed(void **state)
{
    (void)state;
    Process players[8];
    Clip wanted = clip_noise(2, LENGTH);
    clip_write(&wanted, "in.wav");
    DSPDevice *device = setting_start(false);
    for (size_t i = 0; i < 8; i++)
        live_launch(&players[i], ARGV("aplay", "-D", "rtm", "in.wav"));
    for (size_t i = 0; i < 8; i++)
        step_until_exit(device, &players[i]);
    Clip heard = setting_finish();
    for (size_t i = 0; i < 2 * wanted.length; i++)
        wanted.samples[i] *= 8;
    assert_clips_equal(&heard, &wanted);
    clip_free(&heard);
    clip_free(&wanted);
}

static void a_streams_own_task_is_played_out(void **state)
{
    (void)state;
    noise_write("in.wav", 2, LENGTH, WAV_16);
    scratch_write("late.json", "{\"modules\": [{\"use\": \"delay\", \"set\": {\"samples\": 1000, "
                               "\"as_latency\": true}}]}");
    assert_plays("in.wav", ARGV("aplay", "-D", "rtm:TASK=late.json", "--period-size=1200",
                                "--buffer-size=9600", "in.wav"));
}

static void record(const char *mode, const char *format, const char *rate)
{
    Process program;
    DSPDevice *device = setting_start(true);
    live_launch(&program, ARGV("arecord", "-D", "rtm", mode, "-c2", format, rate, "-s4800",
                               "--period-size=1200", "--buffer-size=480000", "out.wav"));
    step_until_exit(device, &program);
    live_stop();
}

static void arecord_is_exact_or_converted(void **state)
{
    (void)state;
    static const char *const modes[] = {"-q", "-M", "-N"};
    for (size_t i = 0; i < sizeof modes / sizeof *modes; i++) {
        noise_write("in.wav", 2, LENGTH, WAV_16);
        record(modes[i], "-fS16_LE", "-r48000");
        assert_same_sound("out.wav", "in.wav");
        tones_write(2, 48000, LENGTH);
        record(modes[i], "-fS32_LE", "-r44100");
        assert_tones(clip_read("out.wav"), 2);
    }
}

static void await_frames(DSPDevice *device, uint64_t count)
{
    DSPDeviceInfo info = {DSP_SIZED(DSPDeviceInfo)};
    assert_call(DSPUpdateCPUDeviceInfo(device, &info));
    for (uint64_t last = info.frames + count; info.frames < last;) {
        assert_call(DSPDispatchMessages(device, 50, NULL, NULL));
        assert_call(DSPUpdateCPUDeviceInfo(device, &info));
    }
}

/* A server of our own, in real time, with a second of buffer against stalls. */
static Clip play_through_pulseaudio(const char *sink)
{
    Process server;
    setenv("PULSE_RUNTIME_PATH", scratch_path("."), 1);
    setenv("DBUS_SESSION_BUS_ADDRESS", "disabled:", 1);
    setenv("DBUS_SYSTEM_BUS_ADDRESS", "disabled:", 1);
    setenv("LC_ALL", "C", 1);
    unsetenv("DISPLAY");
    DSPDevice *device = live_start(ARGV("--output", "file:live.wav"));
    process_start(&server, ARGV("pulseaudio", "-n", "--daemonize=no", "--exit-idle-time=-1",
                                "--use-pid-file=no", "--realtime=no", "--high-priority=no",
                                "--log-level=info", "--log-target=stderr", "-L", sink, "-L",
                                "module-native-protocol-unix"));
    process_await(&server, "Daemon startup complete");
    expect_exit(0, ARGV("paplay", "--server", scratch_path("native"), "in.wav"));
    /* paplay ends when its sound is in the sink's buffer. */
    await_frames(device, 260);
    process_stop(&server, SIGTERM);
    process_free(&server);
    return setting_finish();
}

#define PULSE_SINK "module-alsa-sink device=rtm sink_name=rtm tsched=0 fragments=4 "

static void pulseaudio_at_another_rate_is_converted(void **state)
{
    (void)state;
    tones_write(2, OTHER_RATE, TONE_LENGTH);
    assert_tones(
        play_through_pulseaudio(PULSE_SINK "rate=44100 format=float32le fragment_size=88200"), 2);
}

static void pulseaudio_is_exact(void **state)
{
    (void)state;
    Clip wanted = clip_noise(2, LENGTH);
    wanted.format = WAV_16;
    clip_write(&wanted, "in.wav");
    Clip heard = play_through_pulseaudio(PULSE_SINK "rate=48000 fragment_size=48000");
    assert_clips_equal(&heard, &wanted);
    clip_free(&heard);
    clip_free(&wanted);
}

static void with_no_daemon_a_program_fails_and_does_not_hang(void **state)
{
    (void)state;
    noise_write("in.wav", 2, 20 * LENGTH, WAV_16);
    noise_write("short.wav", 2, 480, WAV_16);
    assert_contains(expect_exit(1, ARGV("aplay", "-D", "rtm", "in.wav"))->err.text,
                    "no rtmd is listening");

    Process programs[3];
    setting_start(false);
    live_launch(&programs[0], ARGV("aplay", "-D", "rtm", "in.wav"));
    live_launch(&programs[1], ARGV("arecord", "-D", "rtm", "out.wav"));
    live_launch(&programs[2], ARGV("aplay", "-D", "rtm", "short.wav"));
    live_stop();
    for (size_t i = 0; i < 3; i++) {
        /* The last is draining, and aplay does not look at how that ends. */
        assert_true(process_finish(&programs[i]) == 1 || i == 2);
        assert_contains(programs[i].err.text, "rtmd");
        process_free(&programs[i]);
    }
}

static void rtmd_does_not_play_into_itself(void **state)
{
    (void)state;
    assert_contains(expect_exit(1, ARGV(RTMD_PROGRAM, "--output", "alsa:rtm"))->err.text,
                    "back into itself");
}

int main(void)
{
#ifdef RTM_SANITIZED
    print_message("Other programs cannot load a sanitized plugin.\n");
    return 77;
#endif
    const struct CMUnitTest tests[] = {
        alsa_test(aplay_is_exact_in_every_mode),
        alsa_test(formats_mean_what_sox_means),
        alsa_test(sox_and_ffmpeg_are_exact),
        alsa_test(players_at_another_rate_are_converted),
        alsa_test(speaker_test_sounds_one_side_at_both_rates),
        alsa_test(eight_at_once_are_summed),
        alsa_test(a_streams_own_task_is_played_out),
        alsa_test(arecord_is_exact_or_converted),
        alsa_test(pulseaudio_is_exact),
        alsa_test(pulseaudio_at_another_rate_is_converted),
        alsa_test(with_no_daemon_a_program_fails_and_does_not_hang),
        alsa_test(rtmd_does_not_play_into_itself),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
