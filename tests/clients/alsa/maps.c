/* Channel maps, and where a stream's own task stands beside the fold. Each channel holds a steady
 * level of its own, so that one sample tells where everything went. */
#include "setting.h"

#include <math.h>

enum {
    FRAME = 240,
    MOST_CHANNELS = 8,
};

#define HALF M_SQRT1_2
#define LEVEL(CHANNEL) (0.5 / (1 << (CHANNEL)))

/* The sum for one side of a fold from 5.1 to stereo. */
#define SIDE(FRONT, CENTRE, REAR) (((FRONT) + HALF * (CENTRE) + HALF * (REAR)) / (1 + 2 * HALF))

typedef struct Case {
    const char *layout; /* rtmd's */
    unsigned device_channels, channels;
    const char *map;  /* NULL: none is set */
    const char *task; /* the `set` of a mixer, or NULL */
    double wanted[MOST_CHANNELS];
} Case;

static const Case played[] = {
    {"5.1", 6, 6, NULL, NULL, {LEVEL(0), LEVEL(1), LEVEL(4), LEVEL(5), LEVEL(2), LEVEL(3)}},
    {"5.1",
     6,
     6,
     "FL FC FR SL SR LFE",
     NULL,
     {LEVEL(0), LEVEL(2), LEVEL(1), LEVEL(5), LEVEL(3), LEVEL(4)}},
    {"stereo", 2, 2, "FR FL", NULL, {LEVEL(1), LEVEL(0)}},
    {"stereo",
     2,
     5,
     NULL,
     NULL,
     {SIDE(LEVEL(0), LEVEL(4), LEVEL(2)), SIDE(LEVEL(1), LEVEL(4), LEVEL(3))}},
    {"none", 4, 4, "RL RR FL FR", NULL, {LEVEL(0), LEVEL(1), LEVEL(2), LEVEL(3)}},
    /* A task that can take the mix's channels comes after the fold. */
    {"stereo",
     2,
     6,
     NULL,
     "{\"routes\": [{\"from\": 0, \"to\": 1}]}",
     {0, SIDE(LEVEL(0), LEVEL(4), LEVEL(2))}},
    /* One that cannot gets the stream's, in WAV's order, where channel 3 is the LFE. */
    {"stereo",
     2,
     6,
     NULL,
     "{\"outputs\": 2, \"routes\": [{\"from\": 3, \"to\": 1}]}",
     {0, LEVEL(5)}},
    {"stereo",
     2,
     6,
     NULL,
     "{\"routes\": [{\"from\": 3, \"to\": 2}]}",
     {SIDE(0, LEVEL(5), 0), SIDE(0, LEVEL(5), 0)}},
};

static const Case recorded[] = {
    {"5.1", 6, 6, NULL, NULL, {LEVEL(0), LEVEL(1), LEVEL(4), LEVEL(5), LEVEL(2), LEVEL(3)}},
    {"5.1",
     6,
     2,
     "FR FL",
     NULL,
     {SIDE(LEVEL(1), LEVEL(2), LEVEL(5)), SIDE(LEVEL(0), LEVEL(2), LEVEL(4))}},
    /* The task's three channels are the stream's, though the input has two. */
    {"stereo",
     2,
     3,
     NULL,
     "{\"outputs\": 3, \"routes\": [{\"from\": 1, \"to\": 2}]}",
     {0, 0, LEVEL(1)}},
};

static int map_set(snd_pcm_t *pcm, const char *text)
{
    snd_pcm_chmap_t *map = snd_pcm_chmap_parse_string(text);
    assert_non_null(map);
    int result = snd_pcm_set_chmap(pcm, map);
    free(map);
    return result;
}

static void assert_map(snd_pcm_t *pcm, const char *wanted)
{
    char text[128];
    snd_pcm_chmap_t *map = snd_pcm_get_chmap(pcm);
    assert_non_null(map);
    snd_pcm_chmap_print(map, sizeof text, text);
    free(map);
    assert_string_equal(text, wanted);
}

static Clip levels_make(size_t channels)
{
    Clip clip = clip_silence(channels, FRAME);
    for (size_t i = 0; i < channels * FRAME; i++)
        clip.samples[i] = LEVEL(i % channels);
    return clip;
}

static DSPDevice *daemon_for(const Case *row)
{
    char channels[8];
    snprintf(channels, sizeof channels, "%u", row->device_channels);
    Clip in = levels_make(row->device_channels);
    clip_write(&in, "in.wav");
    clip_free(&in);
    return setting_start_with(
        ARGV("--input", "file:in.wav", "--channels", channels, "--layout", row->layout));
}

static snd_pcm_t *pcm_for(const Case *row, snd_pcm_stream_t direction)
{
    char task[256];
    snprintf(task, sizeof task, "{\"modules\": [{\"use\": \"mixer\", \"set\": %s}]}",
             row->task ? row->task : "{}");
    scratch_write("task.json", task);
    snd_pcm_t *pcm = setting_open(
        direction, (Shape){SND_PCM_FORMAT_FLOAT_LE, SND_PCM_ACCESS_RW_INTERLEAVED, row->channels,
                           48000, row->task ? "rtm:TASK=task.json" : NULL});
    if (row->map) {
        assert_int_equal(map_set(pcm, row->map), 0);
        assert_map(pcm, row->map);
    }
    return pcm;
}

static void assert_level(const Case *row, size_t index, size_t channel, double level)
{
    if (fabs(level - row->wanted[channel]) > 1e-7)
        fail_test("row %zu: channel %zu has %g, not %g", index, channel, level,
                  row->wanted[channel]);
}

static void each_played_channel_reaches_its_position(void **state)
{
    (void)state;
    float sound[FRAME * MOST_CHANNELS];
    for (size_t r = 0; r < sizeof played / sizeof *played; r++) {
        const Case *row = &played[r];
        DSPDevice *device = daemon_for(row);
        snd_pcm_t *pcm = pcm_for(row, SND_PCM_STREAM_PLAYBACK);
        for (size_t i = 0; i < FRAME * row->channels; i++)
            sound[i] = (float)LEVEL(i % row->channels);
        assert_int_equal(snd_pcm_writei(pcm, sound, FRAME), FRAME);
        assert_int_equal(snd_pcm_start(pcm), 0);
        assert_call(DSPStepFrames(device, 1));
        snd_pcm_close(pcm);
        Clip heard = setting_finish();
        assert_int_equal(heard.length, FRAME);
        for (size_t c = 0; c < heard.channels; c++)
            assert_level(row, r, c, heard.samples[c]);
        clip_free(&heard);
    }
}

static void each_recorded_channel_comes_from_its_position(void **state)
{
    (void)state;
    float sound[MOST_CHANNELS];
    for (size_t r = 0; r < sizeof recorded / sizeof *recorded; r++) {
        const Case *row = &recorded[r];
        DSPDevice *device = daemon_for(row);
        snd_pcm_t *pcm = pcm_for(row, SND_PCM_STREAM_CAPTURE);
        assert_int_equal(snd_pcm_start(pcm), 0);
        assert_call(DSPStepFrames(device, 1));
        assert_int_equal(snd_pcm_readi(pcm, sound, 1), 1);
        snd_pcm_close(pcm);
        live_stop();
        for (size_t c = 0; c < row->channels; c++)
            assert_level(row, r, c, sound[c]);
    }
}

static void a_map_that_cannot_be_set_changes_nothing(void **state)
{
    (void)state;
    static const float sound[6];
    setting_start(false);
    snd_pcm_t *pcm = pcm_for(&(Case){.channels = 6}, SND_PCM_STREAM_PLAYBACK);
    assert_int_equal(map_set(pcm, "FL FR"), -EINVAL);
    assert_int_equal(map_set(pcm, "FL FR FLW FRW FC LFE"), -EINVAL);
    assert_int_equal(map_set(pcm, "FL FR[INV] RL RR FC LFE"), -EINVAL);
    assert_int_equal(snd_pcm_writei(pcm, sound, 1), 1);
    assert_int_equal(map_set(pcm, "FL FR FC LFE RL RR"), -EBUSY);
    assert_map(pcm, "FL FR RL RR FC LFE");
    snd_pcm_close(pcm);
}

static bool is_offered(const char *layout, const char *channels, const char *wanted)
{
    char text[128];
    snd_pcm_t *pcm = NULL;
    bool found = false;
    setting_start_with(ARGV("--channels", channels, "--layout", layout));
    assert_int_equal(snd_pcm_open(&pcm, "rtm", SND_PCM_STREAM_PLAYBACK, 0), 0);
    snd_pcm_chmap_query_t **maps = snd_pcm_query_chmaps(pcm);
    for (size_t i = 0; maps && maps[i]; i++)
        found |=
            snd_pcm_chmap_print(&maps[i]->map, sizeof text, text) > 0 && strcmp(text, wanted) == 0;
    snd_pcm_free_chmaps(maps);
    snd_pcm_close(pcm);
    live_stop();
    return found;
}

static void the_offers_have_the_mix_and_wider_layouts(void **state)
{
    (void)state;
    assert_true(is_offered("stereo", "2", "FL FR RL RR FC LFE"));
    assert_true(is_offered("5.1", "6", "FL FR RL RR FC LFE SL SR"));
    assert_false(is_offered("5.1", "6", "FL FR"));
    assert_true(is_offered("FL,FR,TFL,TFR", "4", "FL FR TFL TFR"));
}

/* On the mix's two channels the first route is the wrong one. */
static void a_task_that_fits_neither_way_tells_the_second_error(void **state)
{
    (void)state;
    snd_pcm_t *pcm = NULL;
    scratch_write("task.json", "{\"modules\": [{\"use\": \"mixer\", \"set\": {\"routes\": "
                               "[{\"from\": 4, \"to\": 0}, {\"from\": 7, \"to\": 0}]}}]}");
    setting_start(false);
    assert_int_equal(snd_pcm_open(&pcm, "rtm:TASK=task.json", SND_PCM_STREAM_PLAYBACK, 0), 0);
    assert_int_equal(snd_pcm_set_params(pcm, SND_PCM_FORMAT_S16_LE, SND_PCM_ACCESS_RW_INTERLEAVED,
                                        6, 48000, 0, 100000),
                     -EINVAL);
    assert_contains(setting_errors(), "there is no channel 7");
    snd_pcm_close(pcm);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        alsa_test(each_played_channel_reaches_its_position),
        alsa_test(each_recorded_channel_comes_from_its_position),
        alsa_test(a_map_that_cannot_be_set_changes_nothing),
        alsa_test(the_offers_have_the_mix_and_wider_layouts),
        alsa_test(a_task_that_fits_neither_way_tells_the_second_error),
    };
    return setting_run_both_ways(tests, sizeof tests / sizeof *tests);
}
