/* The least buffer is two of rtmd's frames, 10 ms, in any format. */
#include "setting.h"

enum {
    SHORT = 64, /* samples: less than a frame */
    TURNS = 30,
    MOST_LOOKS = 60000,
};

static const Shape shapes[] = {
    {SND_PCM_FORMAT_U8, SND_PCM_ACCESS_RW_INTERLEAVED, 1, 8000, "rtm"},
    {SND_PCM_FORMAT_S16_LE, SND_PCM_ACCESS_RW_INTERLEAVED, 1, 8000, "rtm"},
    {SND_PCM_FORMAT_S16_LE, SND_PCM_ACCESS_RW_INTERLEAVED, 2, 44100, "rtm"},
    {SND_PCM_FORMAT_FLOAT_LE, SND_PCM_ACCESS_RW_INTERLEAVED, 8, 192000, "rtm"},
};

static uint8_t bytes[1 << 17];

/* Asks for a buffer of so many microseconds, or with 0 for none. The thresholds are ALSA's
 * defaults, so the first write starts it. */
static snd_pcm_t *pcm_open(Shape shape, unsigned us, snd_pcm_uframes_t *buffer,
                           snd_pcm_uframes_t *period)
{
    snd_pcm_t *pcm = NULL;
    snd_pcm_hw_params_t *params = NULL;
    assert_int_equal(snd_pcm_open(&pcm, shape.name, SND_PCM_STREAM_PLAYBACK, SND_PCM_NONBLOCK), 0);
    assert_int_equal(snd_pcm_hw_params_malloc(&params), 0);
    assert_true(snd_pcm_hw_params_any(pcm, params) >= 0);
    assert_int_equal(snd_pcm_hw_params_set_access(pcm, params, shape.access), 0);
    assert_int_equal(snd_pcm_hw_params_set_format(pcm, params, shape.format), 0);
    assert_int_equal(snd_pcm_hw_params_set_channels(pcm, params, shape.channels), 0);
    assert_int_equal(snd_pcm_hw_params_set_rate(pcm, params, shape.rate, 0), 0);
    if (us)
        assert_int_equal(snd_pcm_hw_params_set_buffer_time_near(pcm, params, &us, NULL), 0);
    assert_int_equal(snd_pcm_hw_params(pcm, params), 0);
    assert_int_equal(snd_pcm_hw_params_get_buffer_size(params, buffer), 0);
    assert_int_equal(snd_pcm_hw_params_get_period_size(params, period, NULL), 0);
    snd_pcm_hw_params_free(params);
    return pcm;
}

/* Writes periods whenever there is room, and must never run dry. */
static void keep_up(DSPDevice *device, snd_pcm_t *pcm, snd_pcm_uframes_t period)
{
    for (int turn = 0; turn < TURNS; turn++) {
        while (snd_pcm_avail(pcm) >= (snd_pcm_sframes_t)period)
            assert_int_equal(snd_pcm_writei(pcm, bytes, period), period);
        assert_int_equal(snd_pcm_state(pcm), SND_PCM_STATE_RUNNING);
        assert_call(DSPStepFrames(device, 1));
    }
}

static void a_tiny_buffer_becomes_two_frames_and_plays(void **state)
{
    (void)state;
    static const unsigned asked_us[] = {1, 10000, 0};
    DSPDevice *device = setting_start(false);
    for (size_t s = 0; s < sizeof shapes / sizeof *shapes; s++) {
        for (size_t a = 0; a < sizeof asked_us / sizeof *asked_us; a++) {
            snd_pcm_uframes_t buffer = 0;
            snd_pcm_uframes_t period = 0;
            snd_pcm_uframes_t least = shapes[s].rate / 100;
            snd_pcm_t *pcm = pcm_open(shapes[s], asked_us[a], &buffer, &period);
            assert_in_range(buffer, least, asked_us[a] ? least + period - 1 : SIZE_MAX);
            assert_int_equal(snd_pcm_avail(pcm), buffer);
            keep_up(device, pcm, period);
            snd_pcm_close(pcm);
        }
    }
}

/* It keeps the short buffer for itself, and passes its thresholds on. */
static void a_tiny_buffer_plays_through_a_converter_of_alsas(void **state)
{
    (void)state;
    snd_pcm_uframes_t buffer = 0;
    snd_pcm_uframes_t period = 0;
    scratch_write("plug.conf", "<" BUILD_DIR "/clients/alsa/uninstalled.conf>\n"
                               "pcm.converted { type plug slave.pcm rtm }");
    setenv("ALSA_CONFIG_PATH", scratch_path("plug.conf"), 1);
    DSPDevice *device = setting_start(false);
    snd_pcm_t *pcm = pcm_open(
        (Shape){SND_PCM_FORMAT_U16_LE, SND_PCM_ACCESS_RW_INTERLEAVED, 2, 48000, "converted"}, 2000,
        &buffer, &period);
    keep_up(device, pcm, period);
    snd_pcm_close(pcm);
}

static snd_pcm_t *short_write_make(void)
{
    snd_pcm_uframes_t buffer = 0;
    snd_pcm_uframes_t period = 0;
    snd_pcm_t *pcm =
        pcm_open((Shape){SND_PCM_FORMAT_S16_LE, SND_PCM_ACCESS_RW_INTERLEAVED, 2, 48000, "rtm"},
                 10000, &buffer, &period);
    memset(bytes, 1, sizeof bytes);
    assert_int_equal(snd_pcm_writei(pcm, bytes, SHORT), SHORT);
    return pcm;
}

/* The stream waits only a moment for more, so a stall of the machine can spoil an attempt. */
static void a_frame_between_two_short_writes_is_no_xrun(void **state)
{
    (void)state;
    DSPDevice *device = setting_start(false);
    snd_pcm_sframes_t written = 0;
    for (int attempt = 0; attempt < 200 && written != SHORT; attempt++) {
        snd_pcm_t *pcm = short_write_make();
        assert_call(DSPStepFrames(device, 1));
        written = snd_pcm_writei(pcm, bytes, SHORT);
        snd_pcm_close(pcm);
    }
    assert_int_equal(written, SHORT);
}

static void a_short_write_that_nothing_follows_is_heard(void **state)
{
    (void)state;
    DSPDevice *device = setting_start(false);
    snd_pcm_t *pcm = short_write_make();
    for (int i = 0; i < MOST_LOOKS && !setting_stream().active; i++)
        poll(NULL, 0, 1);
    assert_call(DSPStepFrames(device, 2));
    snd_pcm_close(pcm);
    Clip heard = setting_finish();
    assert_int_equal(heard.length, SHORT);
    clip_free(&heard);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        alsa_test(a_tiny_buffer_becomes_two_frames_and_plays),
        alsa_test(a_tiny_buffer_plays_through_a_converter_of_alsas),
        alsa_test(a_frame_between_two_short_writes_is_no_xrun),
        alsa_test(a_short_write_that_nothing_follows_is_heard),
    };
    return setting_run(tests, sizeof tests / sizeof *tests);
}
