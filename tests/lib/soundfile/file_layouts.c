/* The odd cases of masks, tags and orders in sound files. Channel N of each input is a tone of
 * 400 (N + 1) Hz, so the tones tell where each channel went. */
#include "support/clip.h"
#include "support/ffmpeg.h"

#include <soundfile/reader.h>
#include <soundfile/writer.h>

#include <complex.h>
#include <math.h>

enum {
    LENGTH = 12000,
    STEP_HZ = 400,
    MASK_AT = 40, /* in libsndfile's extensible WAV */
    FLOAT_CAF = SF_FORMAT_CAF | SF_FORMAT_FLOAT,
};

static Clip clip_tones(size_t channels)
{
    Clip clip = clip_silence(channels, LENGTH);
    for (size_t i = 0; i < LENGTH; i++)
        for (size_t c = 0; c < channels; c++)
            clip.samples[i * channels + c] =
                sin(2 * M_PI * STEP_HZ * (double)((c + 1) * i) / 48000) / 4;
    return clip;
}

static void tones_write(const char *path, size_t channels, int format)
{
    Clip clip = clip_tones(channels);
    clip.format = format;
    clip_write(&clip, path);
    clip_free(&clip);
}

static double tone_level(const Clip *clip, size_t channel, size_t tone)
{
    double complex sum = 0;
    for (size_t i = 0; i < clip->length; i++)
        sum += clip->samples[i * clip->channels + channel] *
               cexp(2 * I * M_PI * STEP_HZ * (double)((tone + 1) * i) / 48000);
    return 2 * cabs(sum) / LENGTH;
}

/* `order` has a digit for each channel: the number of its tone, or - for an LFE that lost it. */
static void assert_tones(Clip clip, const char *order)
{
    assert_int_equal(clip.channels, strlen(order));
    for (size_t c = 0; c < clip.channels; c++)
        if (order[c] != '-' && fabs(tone_level(&clip, c, (size_t)(order[c] - '0')) - 0.25) > 0.04)
            fail_test("channel %zu does not hold tone %c of %s", c, order[c], order);
    clip_free(&clip);
}

static void assert_read(const char *path, const char *layout, bool is_stated, const char *order)
{
    static float samples[LENGTH * 10];
    Reader reader;
    size_t length = 0;
    assert_true(reader_open(&reader, path, (WarningListener){0}));
    assert_string_equal(layout_print(&reader.shape.layout).text, layout);
    assert_int_equal(reader.shape.layout_is_stated, is_stated);
    assert_true(reader_read(&reader, samples, LENGTH, &length));
    assert_int_equal(length, LENGTH);
    Clip clip = clip_silence(reader.shape.channels, LENGTH);
    for (size_t i = 0; i < LENGTH * clip.channels; i++)
        clip.samples[i] = samples[i];
    reader_close(&reader);
    assert_tones(clip, order);
}

static void assert_ffmpeg_reads(const char *path, const char *layout, const char *order)
{
    const Process *run = shell_run("ffmpeg -nostdin -y -guess_layout_max 0 -i %s -c:a pcm_f32le "
                                   "ffmpeg.wav 2>&1 | grep -m 1 Audio:",
                                   path);
    char described[64];
    snprintf(described, sizeof described, " Hz, %s, ", layout);
    assert_contains(run->out.text, described);
    assert_tones(clip_read("ffmpeg.wav"), order);
}

static void tones_write_in(const char *path, const char *layout, uint32_t channels)
{
    static float samples[LENGTH * 10];
    SoundShape shape = {
        48000, channels, LENGTH, SF_FORMAT_PCM_24, false, layout_of_device(layout, channels), true};
    Clip clip = clip_tones(channels);
    for (size_t i = 0; i < LENGTH * clip.channels; i++)
        samples[i] = (float)clip.samples[i];
    clip_free(&clip);
    Writer writer;
    assert_true(writer_open(&writer, path, &shape, (WarningListener){0}));
    assert_true(writer_write(&writer, samples, LENGTH));
    assert_true(writer_finish(&writer, false));
    writer_close(&writer);
}

/* ---- Reading ---- */

static void masked_write(const char *path, size_t channels, uint32_t mask)
{
    size_t bytes = 0;
    tones_write(path, channels, SF_FORMAT_WAVEX | SF_FORMAT_PCM_16);
    char *wav = scratch_read(path, &bytes);
    memcpy(wav + MASK_AT, &mask, sizeof mask);
    scratch_write_bytes(path, wav, bytes);
    free(wav);
}

static void odd_masks_are_understood(void **state)
{
    (void)state;
    static const struct {
        uint32_t mask;
        bool is_stated;
        const char *layout, *order;
    } cases[] = {
        {0x1, true, "mono", "0"},           {0, false, "stereo", "01"},
        {0x4, false, "stereo", "01"},       {0xC, true, "FC,LFE", "01"},
        {0x3F, true, "stereo", "01"},       {0, true, "none", "0123"},
        {0x3, true, "FL,FR,NA,NA", "0123"}, {0x80000000, true, "none", "012"},
    };
    for (size_t i = 0; i < sizeof cases / sizeof *cases; i++) {
        masked_write("in.wav", strlen(cases[i].order), cases[i].mask);
        assert_read("in.wav", cases[i].layout, cases[i].is_stated, cases[i].order);
    }
    tones_write("in.wav", 6, WAV_16);
    assert_read("in.wav", "5.1", false, "012345");

    masked_write("in.wav", 4, 0x107);
    shell_run("cat in.wav | \"$0\" render empty.json - - | cat > piped.wav");
    assert_ffmpeg_reads("piped.wav", "4.0", "0123");
}

static void ambisonics_have_no_positions(void **state)
{
    (void)state;
    size_t bytes = 0;
    masked_write("in.wav", 4, 0x33);
    char *wav = scratch_read("in.wav", &bytes);
    memcpy(wav + MASK_AT + 8, "\x21\x07\xD3\x11\x86\x44\xC8\xC1\xCA\0\0", 12);
    scratch_write_bytes("in.wav", wav, bytes);
    free(wav);
    assert_read("in.wav", "none", true, "0123");
}

static void files_that_ffmpeg_writes_are_understood(void **state)
{
    (void)state;
    masked_write("4.0.wav", 4, 0x107);
    masked_write("3.0.wav", 3, 0x7);
    shell_run(FFMPEG "-i 4.0.wav -i 3.0.wav -map 0 tag.flac -map 0 -c:a pcm_f32le float.w64 "
                     "-map 0 -rf64 always -f wav a.rf64 -map 0 -mapping_family 255 255.opus "
                     "-map 0 4.caf -map 1 3.flac -map 1 3.opus -map 1 3.aiff");
    assert_read("tag.flac", "FL,FR,FC,RC", true, "0123");
    assert_read("float.w64", "FL,FR,FC,RC", true, "0123");
    assert_read("a.rf64", "FL,FR,FC,RC", true, "0123");
    assert_read("4.caf", "FL,FR,FC,RC", true, "0123");
    assert_read("3.flac", "FL,FR,FC", true, "012");
    assert_read("3.opus", "FL,FR,FC", true, "012");
    assert_read("3.aiff", "FL,FR,FC", true, "012");
    assert_read("255.opus", "none", true, "0123");
}

/* `words` are a tag, a bitmap and a count, and then the label of each description. */
static void caf_write(const char *path, size_t channels, const uint32_t *words)
{
    uint32_t contents[3 + 5 * 8] = {0};
    for (size_t i = 0; i < 3 + words[2]; i++)
        contents[i < 3 ? i : 3 + 5 * (i - 3)] = htobe32(words[i]);
    SF_INFO info = {.samplerate = 48000, .channels = (int)channels, .format = FLOAT_CAF};
    SNDFILE *file = sf_open(path, SFM_WRITE, &info);
    assert_int_equal(sf_set_chunk(file, &(SF_CHUNK_INFO){"chan", 4, 12 + 20 * words[2], contents}),
                     0);
    Clip clip = clip_tones(channels);
    sf_writef_double(file, clip.samples, LENGTH);
    clip_free(&clip);
    sf_close(file);
}

static void each_form_of_core_audios_layout_is_understood(void **state)
{
    (void)state;
    static const struct {
        uint32_t words[3 + 8];
        const char *layout, *order;
    } cases[] = {
        {{124 << 16 | 6}, "5.1", "120534"},   /* MPEG_5_1_D: C L R Ls Rs LFE */
        {{128 << 16 | 8}, "7.1", "01236745"}, /* MPEG_7_1_C: L R C LFE Ls Rs Rls Rrs */
        {{107 << 16 | 4}, "none", "0123"},    /* Ambisonic_B_Format */
        {{147 << 16 | 3}, "none", "012"},     /* DiscreteInOrder */
        {{1 << 16, 0x603}, "FL,FR,SL,SR", "0123"},
        {{0, 0, 2, 2, 1}, "stereo", "10"},
        {{0, 0, 4, 100, 3, 1, 1}, "FL,FC,NA,NA", "2103"},
        {{0, 0, 6, 1, 2, 5, 6, 33, 34}, "FL,FR,RL,RR,SL,SR", "014523"},
    };
    for (size_t i = 0; i < sizeof cases / sizeof *cases; i++) {
        caf_write("in.caf", strlen(cases[i].order), cases[i].words);
        assert_read("in.caf", cases[i].layout, true, cases[i].order);
    }
}

/* ---- Writing ---- */

static void alsas_order_is_put_into_each_containers(void **state)
{
    (void)state;
    static const char *const paths[] = {"a.wav", "a.rf64", "a.w64", "a.flac",
                                        "a.caf", "a.aiff", "a.ogg", "a.opus"};
    for (size_t i = 0; i < sizeof paths / sizeof *paths; i++) {
        const char *order = strncmp(paths[i], "a.o", 3) == 0 ? "014-23" : "014523";
        print_message("%s\n", paths[i]);
        tones_write_in(paths[i], "FL,FR,RL,RR,FC,LFE", 6);
        assert_ffmpeg_reads(paths[i], "5.1", order);
        assert_read(paths[i], "5.1", true, order);
    }
    tones_write_in("a.wav", "FR,FL", 2);
    assert_tones(clip_read("a.wav"), "10");
    tones_write_in("side.opus", "FL,FR,FC,LFE,SL,SR", 6);
    assert_ffmpeg_reads("side.opus", "5.1", "012-45");
}

static void channels_with_no_positions_keep_their_numbers_and_their_treble(void **state)
{
    (void)state;
    static const char *const paths[] = {"a.wav", "a.rf64", "a.w64", "a.flac",
                                        "a.caf", "a.aiff", "a.opus"};
    for (size_t i = 0; i < sizeof paths / sizeof *paths; i++) {
        print_message("%s\n", paths[i]);
        tones_write_in(paths[i], "none", 6);
        assert_read(paths[i], "none", true, "012345");
        if (strcmp(paths[i], "a.opus") != 0) {
            tones_write_in(paths[i], "FR,NA,FL,NA", 4);
            assert_read(paths[i], "FL,FR,NA,NA", true, "2013");
        }
    }
    assert_ffmpeg_reads("a.opus", "6 channels", "012345");
}

static void a_layout_that_the_container_lacks_is_told(void **state)
{
    (void)state;
    masked_write("2.1.wav", 3, 0xB);
    rtm_warns("cannot hold the layout 2.1", "render", "empty.json", "2.1.wav", "out.ogg");
    assert_ffmpeg_reads("out.ogg", "3.0", "012");
    rtm_warns("cannot hold the layout 2.1", "render", "empty.json", "2.1.wav", "out.opus");
    assert_ffmpeg_reads("out.opus", "3 channels", "012");
    masked_write("3.0.wav", 3, 0x7);
    rtm_warns("cannot hold the layout FL,FR,FC", "render", "empty.json", "3.0.wav", "out.au");

    masked_write("none.wav", 6, 0);
    rtm_fails(2, "write a .wav, .flac or .opus file", "render", "empty.json", "none.wav",
              "out.ogg");
    tones_write("plain.wav", 6, WAV_16);
    rtm_warns("channel 4 is taken for an LFE", "render", "empty.json", "plain.wav", "out.opus");
}

static void a_guess_is_not_written_down(void **state)
{
    (void)state;
    for (size_t channels = 1; channels <= 6; channels++) {
        tones_write("in.wav", channels, WAV_16);
        shell_run("\"$0\" render empty.json in.wav out.wav && cmp in.wav out.wav");
    }
}

static void warning_keep(void *context, const char *text)
{
    snprintf(context, PATH_MAX, "%s", text);
}

static void test_failures_and_warnings_go_to_the_caller(void **state)
{
    (void)state;
    char warning[PATH_MAX] = "";
    WarningListener listener = {warning_keep, warning};
    Reader reader;
    assert_false(reader_open(&reader, "missing.wav", listener));
    assert_int_equal(reader.problem.code, kdspBadArgument);
    assert_contains(reader.problem.text, "missing.wav: cannot read it");
    reader_close(&reader);
    assert_string_equal(warning, "");

    Writer writer;
    SoundShape shape = {.rate = 48000, .channels = 1, .length = 3, .encoding = SF_FORMAT_PCM_16};
    assert_true(writer_open(&writer, "loud.wav", &shape, listener));
    assert_true(writer_write(&writer, (float[]){1, 2, -2}, 3));
    assert_true(writer_finish(&writer, false));
    writer_close(&writer);
    assert_contains(warning, "loud.wav: 2 samples clipped");
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cli_test(odd_masks_are_understood),
        cli_test(ambisonics_have_no_positions),
        cli_test(files_that_ffmpeg_writes_are_understood),
        cli_test(each_form_of_core_audios_layout_is_understood),
        cli_test(alsas_order_is_put_into_each_containers),
        cli_test(channels_with_no_positions_keep_their_numbers_and_their_treble),
        cli_test(a_layout_that_the_container_lacks_is_told),
        cli_test(a_guess_is_not_written_down),
        cli_test(test_failures_and_warnings_go_to_the_caller),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
