/* The `file:` input, on files that libsndfile writes. */
#include "rig.h"

#include "support/scratch.h"
#include "support/test.h"

#include <sndfile.h>
#include <sys/stat.h>
#include <unistd.h>

static void write_input(int format, int rate, size_t frames)
{
    SF_INFO info = {.samplerate = rate, .channels = CHANNELS, .format = format};
    SNDFILE *file = sf_open("in.wav", SFM_WRITE, &info);
    assert_non_null(file);
    for (size_t i = 0; i < frames * FRAME_VALUES; i += CHANNELS) {
        float floats[CHANNELS] = {rig_signal(i), rig_signal(i + 1)};
        int integers[CHANNELS] = {(int)(floats[0] * 0x1p31), (int)(floats[1] * 0x1p31)};
        if ((format & SF_FORMAT_SUBMASK) == SF_FORMAT_FLOAT)
            sf_writef_float(file, floats, 1);
        else
            sf_writef_int(file, integers, 1);
    }
    /* This chunk comes after the samples, and must not be played. */
    sf_set_string(file, SF_STR_COMMENT, "not sound");
    sf_close(file);
}

static void expect_input(bool stepped, size_t frames)
{
    static const float silence[FRAME_VALUES];
    Sound *sound = rig_open(rig_config("null", "file:in.wav", stepped));
    assert_false(sound_is_null(sound, SOUND_INPUT));
    for (size_t frame = 0; frame < frames + 2; frame++) {
        float samples[FRAME_VALUES] = {1};
        sound_read(sound, samples, 1);
        if (frame < frames)
            rig_expect(samples, frame, frame + 1);
        else
            assert_memory_equal(samples, silence, sizeof silence);
    }
    assert_false(sound_has_failure(sound));
    rig_close(sound);
}

static void every_form_is_read_exactly_and_then_is_silent(void **state)
{
    (void)state;
    static const int forms[] = {SF_FORMAT_WAV, SF_FORMAT_WAVEX, SF_FORMAT_RF64};
    static const int codings[] = {SF_FORMAT_PCM_16, SF_FORMAT_PCM_24, SF_FORMAT_PCM_32,
                                  SF_FORMAT_FLOAT};
    for (size_t form = 0; form < sizeof forms / sizeof *forms; form++) {
        for (size_t coding = 0; coding < sizeof codings / sizeof *codings; coding++) {
            write_input(forms[form] | codings[coding], RATE, 80);
            expect_input(true, 80);
            expect_input(false, 80);
        }
    }
}

static void a_step_reads_many_frames_at_once(void **state)
{
    (void)state;
    static float samples[200 * FRAME_VALUES];
    write_input(SF_FORMAT_WAV | SF_FORMAT_PCM_24, RATE, 200);
    Sound *sound = rig_open(rig_config("null", "file:in.wav", true));
    sound_read(sound, samples, 200);
    rig_expect(samples, 0, 200);
    rig_close(sound);
}

static void a_file_that_was_cut_short_gives_what_it_has(void **state)
{
    (void)state;
    enum {
        HEADER = 44
    };
    write_input(SF_FORMAT_WAV | SF_FORMAT_PCM_16, RATE, 10);
    assert_int_equal(truncate("in.wav", HEADER + 4 * FRAME_VALUES * 2 + 3), 0);
    expect_input(false, 4);
}

/* As `arecord -f S24_LE` writes it. The fourth byte is the sign, or 0, or anything. */
static void low_24_bits_of_32_are_read_as_aplay_does(void **state)
{
    (void)state;
    static const char wav[] = "RIFF\x34\0\0\0WAVEfmt \x10\0\0\0\1\0\2\0\x80\xBB\0\0\0\xDC\5\0"
                              "\x08\0\x18\0data\x10\0\0\0"
                              "\0\0\x20\0"
                              "\0\0\xE0\xFF"
                              "\0\0\xC0\0"
                              "\1\0\0\x5A";
    static const float wanted[FRAME_VALUES] = {0.25F, -0.25F, -0.5F, 0x1p-23F};
    float samples[FRAME_VALUES];
    scratch_write_bytes("in.wav", wav, sizeof wav - 1);
    Sound *sound = rig_open(rig_config("null", "file:in.wav", true));
    sound_read(sound, samples, 1);
    assert_memory_equal(samples, wanted, sizeof wanted);
    rig_close(sound);
}

static void expect_layout(SoundConfig config, const char *wanted)
{
    Sound *sound = rig_open(config);
    assert_string_equal(layout_print(sound_layout(sound, SOUND_INPUT)).text, wanted);
    rig_close(sound);
}

static void its_mask_labels_it_unless_a_layout_is_given(void **state)
{
    (void)state;
    int map[] = {SF_CHANNEL_MAP_LEFT, SF_CHANNEL_MAP_RIGHT, SF_CHANNEL_MAP_CENTER};
    SF_INFO info = {.samplerate = RATE, .channels = 3, .format = SF_FORMAT_WAVEX | SF_FORMAT_FLOAT};
    SNDFILE *file = sf_open("in.wav", SFM_WRITE, &info);
    assert_true(sf_command(file, SFC_SET_CHANNEL_MAP_INFO, map, sizeof map));
    sf_close(file);
    SoundConfig config = rig_config("null", "file:in.wav", true);
    config.channels = 3;
    expect_layout(config, "FL,FR,FC");
    config.layout = layout_usual(3);
    expect_layout(config, "2.1");
}

static void another_rate_is_refused_with_the_remedy(void **state)
{
    (void)state;
    write_input(SF_FORMAT_WAV | SF_FORMAT_PCM_16, 44100, 1);
    rig_refuses(rig_config("file:out.wav", "file:in.wav", false), "--rate 44100 --channels 2");
    assert_int_equal(scratch_count(), 1);

    write_input(SF_FORMAT_WAV | SF_FORMAT_PCM_16, RATE, 1);
    SoundConfig mono = rig_config("null", "file:in.wav", false);
    mono.channels = 1;
    rig_refuses(mono, "is 2-channel at 48000 Hz, not 1-channel");

    Problem problem;
    Sound *sound = rig_open(rig_config("null", "file:in.wav", false));
    assert_false(sound_reopen(sound, 44100, FRAME, &problem));
    assert_true(sound_reopen(sound, RATE, 2 * FRAME, &problem));
    rig_close(sound);
}

static void what_cannot_be_read_is_refused(void **state)
{
    (void)state;
    SoundConfig config = rig_config("null", "file:in.wav", false);
    rig_refuses(config, "cannot read in.wav: No such file");
    scratch_write("in.wav", "This is no sound file at all.");
    rig_refuses(config, "not a WAV file");
    scratch_write_bytes("in.wav", "RIFF\0\0\0\0WAVEdata\0\0\0\0", 20);
    rig_refuses(config, "header is damaged");
    write_input(SF_FORMAT_WAV | SF_FORMAT_ULAW, RATE, 1);
    rig_refuses(config, "not 16-, 24- or 32-bit PCM");
    assert_int_equal(truncate("in.wav", 30), 0);
    rig_refuses(config, "ends before its first sample");
    assert_int_equal(mkfifo("pipe", 0600), 0);
    rig_refuses(rig_config("null", "file:pipe", false), "not a plain file");
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        scratch_test(every_form_is_read_exactly_and_then_is_silent),
        scratch_test(a_step_reads_many_frames_at_once),
        scratch_test(a_file_that_was_cut_short_gives_what_it_has),
        scratch_test(low_24_bits_of_32_are_read_as_aplay_does),
        scratch_test(its_mask_labels_it_unless_a_layout_is_given),
        scratch_test(another_rate_is_refused_with_the_remedy),
        scratch_test(what_cannot_be_read_is_refused),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
