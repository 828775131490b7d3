/* The `file:` output. */
#include "rig.h"

#include "support/scratch.h"
#include "support/test.h"

#include <signal.h>
#include <soundfile/wav.h>

#include <sndfile.h>
#include <sys/resource.h>
#include <sys/stat.h>
#include <unistd.h>

static void expect_text(const char *path, const char *expected)
{
    char *text = scratch_read(path, NULL);
    assert_string_equal(text, expected);
    free(text);
}

static void every_frame_arrives_by_either_clock(void **state)
{
    (void)state;
    for (int stepped = 0; stepped <= 1; stepped++) {
        Sound *sound = rig_open(rig_config("file:out.wav", "null", stepped));
        assert_false(sound_is_null(sound, SOUND_OUTPUT));
        rig_play(sound, 0, 70);
        assert_false(scratch_exists("out.wav"));
        rig_close(sound);
        rig_expect_file("out.wav", RATE, 0, 70);
        assert_int_equal(scratch_count(), 1);
        unlink("out.wav");
    }
}

static void a_file_is_replaced_through_its_link_and_keeps_its_mode(void **state)
{
    (void)state;
    scratch_write("real.wav", "old");
    assert_int_equal(chmod("real.wav", 0640), 0);
    assert_int_equal(symlink("real.wav", "link.wav"), 0);
    Sound *sound = rig_open(rig_config("file:link.wav", "null", true));
    rig_play(sound, 0, 3);
    expect_text("real.wav", "old");
    rig_close(sound);

    rig_expect_file("real.wav", RATE, 0, 3);
    struct stat status;
    assert_int_equal(stat("real.wav", &status), 0);
    assert_int_equal(status.st_mode & 0777, 0640);
}

static void an_output_that_got_no_frame_replaces_nothing(void **state)
{
    (void)state;
    scratch_write("out.wav", "old");
    rig_close(rig_open(rig_config("file:out.wav", "null", false)));
    expect_text("out.wav", "old");
    rig_close(rig_open(rig_config("file:new.wav", "null", false)));
    rig_expect_file("new.wav", RATE, 0, 0);
    assert_int_equal(scratch_count(), 2);
}

/* A limit on the size of files stands in for a full disk. */
static struct rlimit usual_limit;

static int fill_disk(void **state)
{
    getrlimit(RLIMIT_FSIZE, &usual_limit);
    signal(SIGXFSZ, SIG_IGN);
    return scratch_setup(state) ||
           setrlimit(RLIMIT_FSIZE, &(struct rlimit){100000, usual_limit.rlim_max});
}

static int free_disk(void **state)
{
    return setrlimit(RLIMIT_FSIZE, &usual_limit) || scratch_teardown(state);
}

static void a_full_disk_is_reported_once_and_harms_nothing(void **state)
{
    (void)state;
    for (int stepped = 0; stepped <= 1; stepped++) {
        scratch_write("out.wav", "old");
        Sound *sound = rig_open(rig_config("file:out.wav", "null", stepped));
        for (size_t frame = 0; frame < 5000 && !sound_has_failure(sound); frame++)
            rig_play(sound, frame, frame + 1);
        Problem problem;
        assert_true(sound_take_failure(sound, &problem));
        assert_contains(problem.text, "out.wav: File too large");

        rig_play(sound, 0, 70);
        assert_false(sound_has_failure(sound));
        assert_false(sound_close(sound, &problem));
        assert_contains(problem.text, "out.wav: File too large");
        expect_text("out.wav", "old");
        assert_int_equal(scratch_count(), 1);
    }
}

static void each_new_rate_goes_to_a_new_file(void **state)
{
    (void)state;
    Problem problem;
    Sound *sound = rig_open(rig_config("file:out.wav", "null", false));
    rig_play(sound, 0, 2);
    assert_true(sound_reopen(sound, RATE, FRAME, &problem));
    rig_play(sound, 2, 4);
    assert_true(sound_reopen(sound, 44100, FRAME, &problem));
    rig_play(sound, 4, 6);
    assert_true(sound_reopen(sound, 96000, FRAME, &problem));
    rig_play(sound, 6, 9);
    rig_close(sound);
    rig_expect_file("out.wav", RATE, 0, 4);
    rig_expect_file("out-2.wav", 44100, 4, 6);
    rig_expect_file("out-3.wav", 96000, 6, 9);
}

static void a_rate_that_cannot_have_its_file_changes_nothing(void **state)
{
    (void)state;
    assert_int_equal(mkdir("out-2.wav", 0700), 0);
    Problem problem;
    Sound *sound = rig_open(rig_config("file:out.wav", "null", true));
    rig_play(sound, 0, 2);
    assert_false(sound_reopen(sound, 44100, 100, &problem));
    assert_contains(problem.text, "out-2.wav");
    rig_play(sound, 2, 4);
    rig_close(sound);
    rig_expect_file("out.wav", RATE, 0, 4);
}

/* libsndfile gives no map for a mask of 0. */
static void expect_map(Layout layout, const int wanted[6])
{
    static const float samples[6 * FRAME] = {1, 2, 3, 4, 5, 6};
    SoundConfig config = rig_config("file:out.wav", "null", true);
    config.channels = 6;
    config.layout = layout;
    Sound *sound = rig_open(config);
    sound_write(sound, samples, 1);
    rig_close(sound);

    int map[6] = {0};
    float first[6];
    SF_INFO info = {0};
    SNDFILE *file = sf_open("out.wav", SFM_READ, &info);
    assert_int_equal(info.format, SF_FORMAT_WAVEX | SF_FORMAT_FLOAT);
    assert_int_equal(info.frames, FRAME);
    sf_command(file, SFC_GET_CHANNEL_MAP_INFO, map, sizeof map);
    assert_int_equal(sf_readf_float(file, first, 1), 1);
    sf_close(file);
    assert_memory_equal(map, wanted, sizeof map);
    assert_memory_equal(first, samples, sizeof first);
}

static void the_mask_tells_the_layout_and_no_channel_moves(void **state)
{
    (void)state;
    static const int none[6];
    static const int surround[6] = {SF_CHANNEL_MAP_LEFT,      SF_CHANNEL_MAP_RIGHT,
                                    SF_CHANNEL_MAP_CENTER,    SF_CHANNEL_MAP_LFE,
                                    SF_CHANNEL_MAP_REAR_LEFT, SF_CHANNEL_MAP_REAR_RIGHT};
    expect_map((Layout){0}, surround);
    expect_map(layout_alsa(6), none);
    expect_map(layout_none(6), none);
}

enum {
    STEREO_HEADER_BYTES = 94
};

/* The samples are a hole in the file, and take no room. */
static void expect_form(uint64_t length, int form)
{
    unsigned char header[WAV_MOST_HEADER_BYTES];
    Layout layout = layout_usual(CHANNELS);
    WavFormat format = wav_format_make(WAV_TAG_FLOAT, 32, RATE, &layout);
    assert_int_equal(wav_make_header(header, WAV_ROOMY, &format, length), STEREO_HEADER_BYTES);
    scratch_write_bytes("long.wav", header, STEREO_HEADER_BYTES);
    off_t size = (off_t)(STEREO_HEADER_BYTES + length * CHANNELS * sizeof(float));
    assert_int_equal(truncate("long.wav", size), 0);

    SF_INFO info = {0};
    SNDFILE *file = sf_open("long.wav", SFM_READ, &info);
    assert_non_null(file);
    sf_close(file);
    assert_int_equal(info.format, form | SF_FORMAT_FLOAT);
    assert_int_equal(info.frames, length);
}

static void past_4_gb_it_is_rf64(void **state)
{
    (void)state;
    uint64_t most = (UINT32_MAX - (STEREO_HEADER_BYTES - 8)) / (CHANNELS * sizeof(float));
    expect_form(most, SF_FORMAT_WAV);
    expect_form(most + 1, SF_FORMAT_RF64);
    expect_form(3 * most, SF_FORMAT_RF64);
}

static void bad_places_are_refused(void **state)
{
    (void)state;
    assert_int_equal(mkfifo("pipe", 0600), 0);
    rig_refuses(rig_config("file:no/out.wav", "null", false), "no/out.wav: No such file");
    rig_refuses(rig_config("file:.", "null", false), "not a plain file");
    rig_refuses(rig_config("file:pipe", "null", false), "not a plain file");
    rig_refuses(rig_config("file:", "null", false), "use alsa:PCM, file:PATH or null");
    rig_refuses(rig_config("out.wav", "null", false), "the output 'out.wav' is not a device");
    assert_int_equal(scratch_count(), 1);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        scratch_test(every_frame_arrives_by_either_clock),
        scratch_test(a_file_is_replaced_through_its_link_and_keeps_its_mode),
        scratch_test(an_output_that_got_no_frame_replaces_nothing),
        cmocka_unit_test_setup_teardown(a_full_disk_is_reported_once_and_harms_nothing, fill_disk,
                                        free_disk),
        scratch_test(each_new_rate_goes_to_a_new_file),
        scratch_test(a_rate_that_cannot_have_its_file_changes_nothing),
        scratch_test(the_mask_tells_the_layout_and_no_channel_moves),
        scratch_test(past_4_gb_it_is_rf64),
        scratch_test(bad_places_are_refused),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
