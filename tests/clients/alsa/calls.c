/* ALSA's calls on the plugin, one frame at a time. */
#include "clients/lossy.h"
#include "setting.h"

#include <float.h>
#include <math.h>
#include <pthread.h>
#include <stdatomic.h>

enum {
    FRAME = 240,
    BUFFER = 20 * FRAME,
};

static float ramp[2 * BUFFER][2];

static snd_pcm_t *pcm_open(snd_pcm_stream_t direction, unsigned rate)
{
    for (size_t i = 0; i < 2 * BUFFER; i++)
        ramp[i][0] = ramp[i][1] = (float)(i + 1) / 16384;
    return setting_open(
        direction, (Shape){SND_PCM_FORMAT_FLOAT_LE, SND_PCM_ACCESS_RW_INTERLEAVED, 2, rate, NULL});
}

static void put(snd_pcm_t *pcm, size_t first, size_t count)
{
    assert_int_equal(snd_pcm_writei(pcm, ramp[first], count), count);
}

static void assert_heard_ramp(const Clip *heard, size_t at, size_t first, size_t count)
{
    assert_true(heard->length >= at + count);
    for (size_t i = 0; i < count; i++)
        assert_true(heard->samples[2 * (at + i)] == ramp[first + i][0]);
}

static void a_rewind_takes_back_what_has_not_been_played(void **state)
{
    (void)state;
    DSPDevice *device = setting_start(false);
    snd_pcm_t *pcm = pcm_open(SND_PCM_STREAM_PLAYBACK, 48000);
    put(pcm, 0, BUFFER);
    assert_call(DSPStepFrames(device, 4));
    assert_int_equal(snd_pcm_avail(pcm), 4 * FRAME);
    assert_int_equal(snd_pcm_rewind(pcm, 3000), 3000);
    put(pcm, BUFFER, 1000);
    assert_int_equal(snd_pcm_rewind(pcm, 100), 100);
    assert_int_equal(snd_pcm_drain(pcm), -EAGAIN);
    assert_call(DSPStepFrames(device, 20));
    assert_int_equal(snd_pcm_drain(pcm), 0);
    snd_pcm_avail(pcm);
    assert_int_equal(snd_pcm_state(pcm), SND_PCM_STATE_SETUP);
    snd_pcm_close(pcm);

    Clip heard = setting_finish();
    assert_int_equal(heard.length, BUFFER - 3000 + 900);
    assert_heard_ramp(&heard, 0, 0, BUFFER - 3000);
    assert_heard_ramp(&heard, BUFFER - 3000, BUFFER, 900);
    clip_free(&heard);
}

/* The DSP has played on since the application last looked. */
static void a_rewind_that_comes_too_late_replays_nothing(void **state)
{
    (void)state;
    DSPDevice *device = setting_start(false);
    snd_pcm_t *pcm = pcm_open(SND_PCM_STREAM_PLAYBACK, 48000);
    put(pcm, 0, BUFFER);
    assert_int_equal(snd_pcm_rewind(pcm, BUFFER - FRAME), BUFFER - FRAME);
    assert_call(DSPStepFrames(device, 3));
    assert_int_equal(snd_pcm_avail(pcm), -EPIPE);
    assert_call(DSPStepFrames(device, 30));
    snd_pcm_close(pcm);
    Clip heard = setting_finish();
    assert_int_equal(heard.length, 3 * FRAME);
    clip_free(&heard);
}

static void a_pause_loses_nothing_and_a_starved_stream_is_silent(void **state)
{
    (void)state;
    DSPDevice *device = setting_start(false);
    snd_pcm_t *pcm = pcm_open(SND_PCM_STREAM_PLAYBACK, 48000);
    put(pcm, 0, BUFFER);
    assert_call(DSPStepFrames(device, 5));
    assert_int_equal(snd_pcm_pause(pcm, 1), 0);
    assert_call(DSPStepFrames(device, 2));
    assert_int_equal(snd_pcm_pause(pcm, 0), 0);
    assert_call(DSPStepFrames(device, 18));
    assert_int_equal(snd_pcm_writei(pcm, ramp, 1), -EPIPE);
    assert_int_equal(snd_pcm_prepare(pcm), 0);
    put(pcm, BUFFER, BUFFER);
    assert_call(DSPStepFrames(device, 1));
    assert_int_equal(snd_pcm_drop(pcm), 0);
    assert_call(DSPStepFrames(device, 5));
    snd_pcm_close(pcm);

    Clip heard = setting_finish();
    assert_int_equal(heard.length, 26 * FRAME);
    assert_heard_ramp(&heard, 0, 0, 5 * FRAME);
    assert_heard_ramp(&heard, 7 * FRAME, 5 * FRAME, 15 * FRAME);
    assert_heard_ramp(&heard, 25 * FRAME, BUFFER, FRAME);
    assert_true(heard.samples[2 * 6 * FRAME] == 0 && heard.samples[2 * 23 * FRAME] == 0);
    clip_free(&heard);
}

static void poll_wakes_when_there_is_room(void **state)
{
    (void)state;
    DSPDevice *device = setting_start(false);
    snd_pcm_t *pcm = pcm_open(SND_PCM_STREAM_PLAYBACK, 48000);
    struct pollfd source;
    unsigned short events = 0;
    assert_int_equal(snd_pcm_poll_descriptors(pcm, &source, 1), 1);
    for (int turn = 0; turn < 3; turn++) {
        assert_int_equal(poll(&source, 1, 60000), 1);
        assert_int_equal(snd_pcm_poll_descriptors_revents(pcm, &source, 1, &events), 0);
        assert_int_equal(events, turn == 1 ? 0 : POLLOUT);
        if (turn == 0)
            put(pcm, 0, BUFFER);
        else
            assert_call(DSPStepFrames(device, 6));
    }
    snd_pcm_close(pcm);
}

static void poll_counts_from_the_applications_pointer(void **state)
{
    (void)state;
    setting_start(false);
    snd_pcm_t *pcm = pcm_open(SND_PCM_STREAM_PLAYBACK, 48000);
    put(pcm, 0, BUFFER);
    assert_int_equal(snd_pcm_rewind(pcm, BUFFER / 2), BUFFER / 2);
    assert_int_equal(setting_events(pcm, 0), POLLOUT);
    assert_int_equal(snd_pcm_avail(pcm), BUFFER / 2);
    assert_int_equal(snd_pcm_forward(pcm, BUFFER / 2), BUFFER / 2);
    assert_int_equal(setting_events(pcm, 0), 0);
    snd_pcm_close(pcm);
}

/* ALSA's own converters read in this way. */
static void poll_counts_what_was_mapped_and_not_taken(void **state)
{
    (void)state;
    const snd_pcm_channel_area_t *areas = NULL;
    snd_pcm_uframes_t offset = 0;
    snd_pcm_uframes_t count = BUFFER;
    DSPDevice *device = setting_start(false);
    snd_pcm_t *pcm = setting_open(
        SND_PCM_STREAM_CAPTURE,
        (Shape){SND_PCM_FORMAT_S16_LE, SND_PCM_ACCESS_MMAP_INTERLEAVED, 2, 48000, NULL});
    assert_int_equal(snd_pcm_start(pcm), 0);
    assert_call(DSPStepFrames(device, 15));
    assert_int_equal(snd_pcm_avail(pcm), 15 * FRAME);
    assert_int_equal(snd_pcm_mmap_begin(pcm, &areas, &offset, &count), 0);
    assert_int_equal(snd_pcm_mmap_commit(pcm, offset, FRAME), FRAME);
    assert_int_equal(setting_events(pcm, 0), POLLIN);
    snd_pcm_close(pcm);
}

static atomic_bool is_watching;

static void *watch(void *pcm)
{
    for (snd_pcm_sframes_t delay = 0; is_watching;) {
        snd_pcm_delay(pcm, &delay);
        snd_pcm_avail(pcm);
        setting_events(pcm, 0);
    }
    return NULL;
}

/* Each recovery from a change of gear frees the stream, and builds another. */
static void another_thread_may_look_during_a_recovery(void **state)
{
    (void)state;
    pthread_t watcher;
    bool recovered = true;
    DSPDevice *device = setting_start(false);
    snd_pcm_t *pcm = pcm_open(SND_PCM_STREAM_PLAYBACK, 48000);
    is_watching = true;
    assert_int_equal(pthread_create(&watcher, NULL, watch, pcm), 0);
    for (int turn = 0; turn < 10; turn++)
        recovered &= !StdSndSetSampleAndFrameRate(device, turn % 2 ? 24000 : 32000, FRAME) &&
                     snd_pcm_prepare(pcm) == 0;
    is_watching = false;
    pthread_join(watcher, NULL);
    assert_true(recovered);
    assert_int_equal(snd_pcm_prepare(pcm), 0);
    assert_int_equal(snd_pcm_avail(pcm), BUFFER);
    snd_pcm_close(pcm);
}

static void the_delay_covers_the_converter_and_the_inserts(void **state)
{
    (void)state;
    static float sound[4000][2];
    snd_pcm_sframes_t delay = 0;
    scratch_write("late.json", "{\"modules\": [{\"use\": \"delay\", \"set\": {\"samples\": 3000, "
                               "\"as_latency\": true}}]}");
    DSPDevice *device = setting_start(false);
    rtm_ok("install", "late.json");
    snd_pcm_t *pcm = pcm_open(SND_PCM_STREAM_PLAYBACK, 44100);
    assert_int_equal(snd_pcm_writei(pcm, sound, 4000), 4000);
    assert_int_equal(snd_pcm_start(pcm), 0);
    assert_call(DSPStepFrames(device, 5));
    assert_int_equal(snd_pcm_delay(pcm, &delay), 0);
    assert_int_equal(snd_pcm_writei(pcm, (float[2 * FRAME]){1, 1}, FRAME), FRAME);
    assert_call(DSPStepFrames(device, 40));
    snd_pcm_close(pcm);
    live_stop();

    Clip heard = clip_read("live.wav");
    size_t peak = 0;
    for (size_t i = 0; i < heard.length; i++)
        peak = heard.samples[2 * i] > heard.samples[2 * peak] ? i : peak;
    assert_true(fabs((double)(peak - 5 * FRAME) * 44100 / 48000 - (double)delay) < 4);
    clip_free(&heard);
}

static void a_change_of_gear_is_an_xrun(void **state)
{
    (void)state;
    DSPDevice *device = setting_start(false);
    snd_pcm_t *pcm = pcm_open(SND_PCM_STREAM_PLAYBACK, 48000);
    assert_call(StdSndSetSampleAndFrameRate(device, 24000, FRAME));
    assert_int_equal(snd_pcm_avail(pcm), -EPIPE);
    assert_int_equal(snd_pcm_prepare(pcm), 0);
    put(pcm, 0, BUFFER);
    assert_call(DSPStepFrames(device, 5));
    assert_in_range(snd_pcm_avail(pcm), 10 * FRAME - 2, 10 * FRAME + 2);
    snd_pcm_close(pcm);
}

/* The PCM's timer ends each poll within 50 ms. */
static void await_state(snd_pcm_t *pcm, snd_pcm_state_t wanted)
{
    for (int i = 0; i < 1000 && snd_pcm_state(pcm) != wanted; i++)
        setting_events(pcm, 1000);
    assert_int_equal(snd_pcm_state(pcm), wanted);
}

static void a_change_of_gear_is_noticed_without_its_message(void **state)
{
    (void)state;
    DSPDevice *device = setting_start(false);
    lossy_start("gear");
    snd_pcm_t *pcm = pcm_open(SND_PCM_STREAM_PLAYBACK, 48000);
    put(pcm, 0, BUFFER);
    assert_call(StdSndSetSampleAndFrameRate(device, 24000, FRAME));
    await_state(pcm, SND_PCM_STATE_XRUN);
    snd_pcm_close(pcm);
}

static void a_drain_ends_without_its_message(void **state)
{
    (void)state;
    DSPDevice *device = setting_start(false);
    lossy_start("task-inactive");
    snd_pcm_t *pcm = pcm_open(SND_PCM_STREAM_PLAYBACK, 48000);
    put(pcm, 0, BUFFER);
    assert_int_equal(snd_pcm_drain(pcm), -EAGAIN);
    assert_call(DSPStepFrames(device, 22));
    await_state(pcm, SND_PCM_STATE_SETUP);
    snd_pcm_close(pcm);
}

static void a_wait_for_a_stream_that_stands_still_times_out(void **state)
{
    (void)state;
    setting_start(false);
    snd_pcm_t *pcm = pcm_open(SND_PCM_STREAM_PLAYBACK, 48000);
    put(pcm, 0, BUFFER);
    assert_int_equal(snd_pcm_pause(pcm, 1), 0);
    assert_int_equal(snd_pcm_wait(pcm, 50), 0);
    snd_pcm_close(pcm);
}

static void a_reset_is_an_xrun_and_a_lost_daemon_is_not(void **state)
{
    (void)state;
    DSPDevice *device = setting_start(false);
    snd_pcm_t *pcm = pcm_open(SND_PCM_STREAM_PLAYBACK, 48000);
    put(pcm, 0, BUFFER);
    assert_call(DSPStepFrames(device, 10));
    put(pcm, 0, 10 * FRAME);
    assert_int_equal(snd_pcm_reset(pcm), 0);
    assert_int_equal(snd_pcm_avail(pcm), -EPIPE);
    assert_int_equal(snd_pcm_prepare(pcm), 0);
    put(pcm, 0, FRAME);
    live_stop();
    assert_int_equal(snd_pcm_writei(pcm, ramp, FRAME), -ENODEV);
    assert_int_equal(snd_pcm_state(pcm), SND_PCM_STATE_DISCONNECTED);
    snd_pcm_close(pcm);
}

static void capture_rewinds_and_overruns(void **state)
{
    (void)state;
    float got[FRAME][2];
    Clip in = clip_noise(2, 2 * BUFFER);
    clip_write(&in, "in.wav");
    DSPDevice *device = setting_start(true);
    snd_pcm_t *pcm = pcm_open(SND_PCM_STREAM_CAPTURE, 48000);
    assert_int_equal(snd_pcm_start(pcm), 0);
    assert_call(DSPStepFrames(device, 2));
    assert_int_equal(snd_pcm_readi(pcm, got, FRAME), FRAME);
    assert_int_equal(snd_pcm_rewind(pcm, 40), 40);
    assert_int_equal(snd_pcm_readi(pcm, got, FRAME), FRAME);
    for (size_t i = 0; i < FRAME; i++)
        assert_true(got[i][1] == in.samples[2 * (FRAME - 40 + i) + 1]);
    assert_call(DSPStepFrames(device, 25));
    assert_int_equal(snd_pcm_readi(pcm, got, 1), -EPIPE);
    assert_int_equal(snd_pcm_prepare(pcm), 0);
    assert_int_equal(snd_pcm_avail(pcm), 0);
    snd_pcm_close(pcm);
    clip_free(&in);
}

/* The DSP moves four of these samples at a time, and so leaves the last three. */
static void a_starved_stream_of_bytes_is_silent_and_in_xrun(void **state)
{
    (void)state;
    uint8_t bytes[2 * FRAME + 3];
    memset(bytes, 0xc0, sizeof bytes);
    DSPDevice *device = setting_start(false);
    snd_pcm_t *pcm =
        setting_open(SND_PCM_STREAM_PLAYBACK,
                     (Shape){SND_PCM_FORMAT_U8, SND_PCM_ACCESS_RW_INTERLEAVED, 1, 48000, NULL});
    assert_int_equal(snd_pcm_forward(pcm, FRAME), FRAME);
    assert_int_equal(snd_pcm_writei(pcm, bytes, sizeof bytes), sizeof bytes);
    assert_int_equal(snd_pcm_start(pcm), 0);
    assert_call(DSPStepFrames(device, 8));
    assert_int_equal(snd_pcm_avail(pcm), -EPIPE);
    snd_pcm_close(pcm);

    Clip heard = setting_finish();
    assert_in_range(heard.length, 2 * FRAME, sizeof bytes);
    for (size_t i = 0; i < 2 * heard.length; i++)
        assert_true(heard.samples[i] == 0.5);
    clip_free(&heard);
}

static void wild_floats_do_not_stop_a_stream(void **state)
{
    (void)state;
    static const float wild[] = {NAN, INFINITY, -INFINITY, FLT_MAX, FLT_MAX, FLT_MAX, -FLT_MAX};
    DSPDevice *device = setting_start(false);
    snd_pcm_t *pcm = pcm_open(SND_PCM_STREAM_PLAYBACK, 44100);
    for (size_t i = 0; i < FRAME; i++)
        ramp[i][0] = ramp[i][1] = wild[i % (sizeof wild / sizeof *wild)];
    put(pcm, 0, 10 * FRAME);
    assert_int_equal(snd_pcm_drain(pcm), -EAGAIN);
    assert_call(DSPStepFrames(device, 15));
    assert_int_equal(snd_pcm_drain(pcm), 0);
    snd_pcm_close(pcm);
    Clip heard = setting_finish();
    assert_true(heard.length > 10 * FRAME);
    clip_free(&heard);
}

static void a_full_dsp_is_busy(void **state)
{
    (void)state;
    snd_pcm_t *pcm = NULL;
    snd_pcm_hw_params_t *params = NULL;
    setting_start(false);
    setting_fill(100);
    assert_int_equal(snd_pcm_open(&pcm, "rtm", SND_PCM_STREAM_PLAYBACK, 0), 0);
    assert_int_equal(snd_pcm_hw_params_malloc(&params), 0);
    assert_true(snd_pcm_hw_params_any(pcm, params) >= 0);
    assert_int_equal(snd_pcm_hw_params_set_rate(pcm, params, 44100, 0), 0);
    assert_int_equal(snd_pcm_hw_params(pcm, params), -EBUSY);
    snd_pcm_hw_params_free(params);
    snd_pcm_close(pcm);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        alsa_test(a_rewind_takes_back_what_has_not_been_played),
        alsa_test(a_rewind_that_comes_too_late_replays_nothing),
        alsa_test(a_pause_loses_nothing_and_a_starved_stream_is_silent),
        alsa_test(poll_wakes_when_there_is_room),
        alsa_test(poll_counts_from_the_applications_pointer),
        alsa_test(poll_counts_what_was_mapped_and_not_taken),
        alsa_test(another_thread_may_look_during_a_recovery),
        alsa_test(the_delay_covers_the_converter_and_the_inserts),
        alsa_test(a_change_of_gear_is_an_xrun),
        alsa_test(a_change_of_gear_is_noticed_without_its_message),
        alsa_test(a_drain_ends_without_its_message),
        alsa_test(a_wait_for_a_stream_that_stands_still_times_out),
        alsa_test(a_reset_is_an_xrun_and_a_lost_daemon_is_not),
        alsa_test(capture_rewinds_and_overruns),
        alsa_test(a_starved_stream_of_bytes_is_silent_and_in_xrun),
        alsa_test(wild_floats_do_not_stop_a_stream),
        alsa_test(a_full_dsp_is_busy),
    };
    return setting_run_both_ways(tests, sizeof tests / sizeof *tests);
}
