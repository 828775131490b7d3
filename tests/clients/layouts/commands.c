/* A tone in each position, through rtm's own commands and in each container. */
#include "ear.h"
#include "tones.h"

#include <stdio.h>

#define rtmd_refuses(PART, ...)                                                                    \
    assert_contains(expect_exit(2, ARGV(RTMD_PROGRAM, "--output", "null", __VA_ARGS__))->err.text, \
                    PART)

static const char *const containers[] = {"out.wav",  "out.flac", "out.caf",  "out.w64",
                                         "out.rf64", "out.ogg",  "out.opus", NULL};

static void every_layout_folds_to_every_other(void **state)
{
    (void)state;
    EACH_SURROUND (to) {
        ear_start(to->alsa);
        EACH_SURROUND (from) {
            tones_write("in.wav", from->usual);
            assert_folded(ear_hear(RTM_ARGV("play", "in.wav")), from->usual, to->alsa, false,
                          "play");
            expect_exit(
                0, RTM_ARGV("render", "empty.json", "in.wav", "out.wav", "--layout", to->name));
            assert_folded(clip_read("out.wav"), from->usual, to->usual, false, "render");
        }
        live_stop();
    }
}

static void each_container_is_read_in_its_own_order(void **state)
{
    (void)state;
    EACH_SURROUND (surround) {
        const char *list = surround->usual;
        ear_start(surround->name);
        for (const char *const *file = tones_encode(surround); *file; file++) {
            assert_folded(ear_hear(RTM_ARGV("play", *file)), list, list, name_is_lossy(*file),
                          *file);
            rtm_ok("render", "empty.json", *file, "out.wav");
            assert_folded(clip_read("out.wav"), list, list, name_is_lossy(*file), *file);
        }
        live_stop();
    }
}

/* ffmpeg takes each channel from the position that it finds in the file, and would mix any that was
 * not one of the layout's. */
static void each_container_is_written_in_its_own_order(void **state)
{
    (void)state;
    EACH_SURROUND (surround) {
        char inputs[256] = "ffmpeg -nostdin -v error -y";
        char outputs[1024] = "";
        char text[sizeof inputs + sizeof outputs];
        size_t count = 0;
        tones_write("in.wav", surround->usual);
        for (; containers[count]; count++) {
            if (name_is_lossy(containers[count]) && strcmp(surround->name, "2.1") == 0)
                break;
            expect_exit(0, RTM_ARGV("render", "empty.json", "in.wav", containers[count], "--layout",
                                    surround->name));
            snprintf(strchr(inputs, 0), sizeof inputs - strlen(inputs), " -i %s",
                     containers[count]);
            snprintf(strchr(outputs, 0), sizeof outputs - strlen(outputs),
                     " -map %zu -af aformat=channel_layouts=%s -c:a pcm_f32le %zu.wav", count,
                     surround->ffmpeg, count);
        }
        snprintf(text, sizeof text, "%s%s", inputs, outputs);
        expect_exit(0, SHELL_ARGV(text));
        for (size_t i = 0; i < count; i++) {
            snprintf(text, sizeof text, "%zu.wav", i);
            assert_folded(clip_read(text), surround->usual, surround->usual,
                          name_is_lossy(containers[i]), containers[i]);
        }
    }
}

static void a_recording_has_the_inputs_positions(void **state)
{
    (void)state;
    EACH_SURROUND (surround) {
        for (int folds = 0; folds < 2; folds++) {
            Process recorder;
            tones_write("in.wav", surround->alsa);
            DSPDevice *device = live_start(
                ARGV("--clock", "stepped", "--input", "file:in.wav", "--layout", surround->alsa));
            live_launch(&recorder, RTM_ARGV("record", "out.wav", "--seconds", "0.2",
                                            folds ? "--layout" : NULL, "stereo"));
            frames_run_until_exit(device, &recorder);
            live_stop();
            const char *written = folds ? "FL,FR" : surround->usual;
            assert_folded(clip_read("out.wav"), surround->alsa, written, false, "record");
        }
    }
}

static void a_channel_with_no_position_gets_nothing(void **state)
{
    (void)state;
    const char *mix = "NA,FL,FR,NA";
    ear_start(mix);
    EACH_SURROUND (from) {
        tones_write("in.wav", from->usual);
        assert_folded(ear_hear(RTM_ARGV("play", "in.wav")), from->usual, mix, false, "play");
    }
}

static void with_no_positions_channels_go_by_number(void **state)
{
    (void)state;
    const char *list = "FL,FR,FC,LFE,RL,RR";
    tones_write("in.wav", list);
    ear_start("FL,FR,RL,RR,FC,LFE");
    assert_folded(ear_hear(RTM_ARGV("play", "in.wav", "--layout", "none")), list, list, false,
                  "none");
    live_stop();

    ear_start("none");
    noise_write("in.wav", 4, 500, WAV_FLOAT);
    Clip heard = ear_hear(RTM_ARGV("play", "in.wav"));
    Clip wanted = clip_read("in.wav");
    for (size_t i = 0; i < 2 * wanted.length; i++)
        wanted.samples[i] =
            (wanted.samples[i / 2 * 4 + i % 2] + wanted.samples[i / 2 * 4 + i % 2 + 2]) / 2;
    wanted.channels = 2;
    assert_clips_equal(&heard, &wanted);
    clip_free(&heard);
    clip_free(&wanted);
}

static void a_task_comes_before_the_fold_only_if_it_asks(void **state)
{
    (void)state;
    const char *list = "FL,FR,FC,LFE,RL,RR";
    scratch_write("rears.json", "{\"modules\": [], \"wires\": [[\"in[4:6]\", \"out\"]]}");
    scratch_write(
        "swap.json",
        "{\"modules\": [], \"wires\": [[\"in[0]\", \"out[1]\"], [\"in[1]\", \"out[0]\"]]}");
    scratch_write("six.json", "{\"modules\": [{\"use\": \"gain\", \"channels\": 6}]}");
    tones_write("in.wav", list);
    tones_write("alsa.wav", "FL,FR,RL,RR,FC,LFE");
    ear_start("stereo");
    assert_folded(ear_hear(RTM_ARGV("play", "in.wav", "--task", "swap.json")), list, "FR,FL", false,
                  "swap");
    assert_folded(ear_hear(RTM_ARGV("play", "in.wav", "--task", "six.json")), list, "FL,FR", false,
                  "six");
    assert_folded(ear_hear(RTM_ARGV("play", "alsa.wav", "--task", "rears.json", "--layout",
                                    "FL,FR,RL,RR,FC,LFE")),
                  "RL,RR", "RL,RR", false, "rears");
    tones_write("in.wav", "FL,FR,LFE");
    rtm_fails(2, "rears.json:1", "play", "in.wav", "--task", "rears.json");
}

static void a_guessed_channel_is_not_left_out_in_silence(void **state)
{
    (void)state;
    live_start(NULL);
    noise_write("in.wav", 3, 100, WAV_FLOAT);
    rtm_warns("channel 2 (taken to be LFE) has no place in the layout stereo", "play", "in.wav");
    rtm_ok("play", "in.wav", "--layout", "FL,FR,FC");
    rtm_ok("play", "in.wav", "--layout", "2.1");
}

static void rtmd_says_its_layout(void **state)
{
    (void)state;
    static const struct {
        const char *config, *layout;
        int channels;
    } cases[] = {
        {"{}", "stereo", 2},
        {"{\"channels\": 6}", "5.1", 6},
        {"{\"channels\": 10}", "none", 10},
        {"{\"layout\": \"7.1\"}", "7.1", 8},
        {"{\"layout\": \"none\", \"channels\": 4}", "none", 4},
        {"{\"layout\": [\"fl\", \"FR\", \"LFE\"]}", "2.1", 3},
        {"{\"layout\": \"FR, FL, NA\"}", "FR,FL,NA", 3},
    };
    for (size_t i = 0; i < sizeof cases / sizeof *cases; i++) {
        DSPDeviceInfo info = {DSP_SIZED(DSPDeviceInfo)};
        scratch_write("rtmd.json", cases[i].config);
        assert_call(DSPUpdateCPUDeviceInfo(live_start(ARGV("--config", "rtmd.json")), &info));
        assert_string_equal(info.layout, cases[i].layout);
        assert_string_equal(info.input_layout, cases[i].layout);
        assert_int_equal(info.channels, cases[i].channels);
        assert_json_text(rtm_json("status", "--json"), "layout", cases[i].layout);
        live_stop();
    }
}

static void a_bad_layout_is_refused_by_name(void **state)
{
    (void)state;
    char many[3 * kdspMaxChannels + 3] = "FL";
    for (size_t i = 0; i < kdspMaxChannels; i++)
        memcpy(many + 2 + 3 * i, ",NA", 4);
    noise_write("in.wav", 2, 100, WAV_FLOAT);
    scratch_write("rtmd.json", "{\n\"layout\": [\"FL\", \"left\"]}");
    rtmd_refuses("\"9.1\" is none of these", "--layout", "9.1");
    rtmd_refuses("has FL twice", "--layout", "FL,FL");
    rtmd_refuses("more than 64", "--layout", many);
    rtmd_refuses("FL,FR,NA,NA", "--layout", "stereo", "--channels", "4");
    rtmd_refuses("rtmd.json:2", "--config", "rtmd.json");
    rtm_fails(2, "--layout has 6 channels, and in.wav has 2", "play", "in.wav", "--layout", "5.1");
    rtm_fails(2, "--channels is 1", "record", "out.wav", "--layout", "5.1", "--channels", "1");
    rtm_fails(2, "\"\" is none of these", "render", "empty.json", "in.wav", "out.wav", "--layout",
              ",");
    scratch_write("fold.json",
                  "{\"modules\": [{\"use\": \"mixer\", \"set\": {\"from\": \"5.1\"}}]}");
    rtm_fails(2, "has 6 channels, and the signal has 2", "render", "fold.json", "in.wav",
              "out.wav");
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cli_test(every_layout_folds_to_every_other),
        cli_test(each_container_is_read_in_its_own_order),
        cli_test(each_container_is_written_in_its_own_order),
        cli_test(a_recording_has_the_inputs_positions),
        cli_test(a_channel_with_no_position_gets_nothing),
        cli_test(with_no_positions_channels_go_by_number),
        cli_test(a_task_comes_before_the_fold_only_if_it_asks),
        cli_test(a_guessed_channel_is_not_left_out_in_silence),
        cli_test(rtmd_says_its_layout),
        cli_test(a_bad_layout_is_refused_by_name),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
