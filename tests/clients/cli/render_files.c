/* How `rtm render` treats files and pipes, above all when something goes wrong. */
#include "support/clip.h"
#include "support/harness.h"

#include <signal.h>
#include <sys/resource.h>
#include <sys/stat.h>
#include <unistd.h>

static size_t output_prepare(void)
{
    noise_write("in.wav", 2, 200000, WAV_16);
    scratch_write("out.wav", "precious");
    return scratch_count();
}

static void assert_output_untouched(size_t entries)
{
    char *text = scratch_read("out.wav", NULL);
    assert_string_equal(text, "precious");
    free(text);
    assert_int_equal(scratch_count(), entries);
}

static void assert_task_refused(int status, const char *part, const char *text)
{
    scratch_write("t.json", text);
    rtm_fails(status, part, "render", "t.json", "in.wav", "out.wav");
}

static void bad_input_leaves_the_output_as_it_was(void **state)
{
    (void)state;
    scratch_write("t.json", "");
    scratch_write("nothing.wav", "");
    size_t entries = output_prepare();
    assert_task_refused(2, "t.json:1:14: modules[0]: expected", "{\"modules\": [");
    assert_task_refused(2, "reverb9", "{\"modules\": [{\"use\": \"reverb9\"}]}");
    assert_task_refused(2, "modules[0].set.db: 99",
                        "{\"modules\": [{\"use\": \"gain\", \"set\": {\"db\": 99}}]}");
    assert_task_refused(2, "channel", "{\"modules\": [{\"use\": \"gain\", \"channels\": 3}]}");
    rtm_fails(2, "gone.wav: cannot read it", "render", "empty.json", "gone.wav", "out.wav");
    rtm_fails(2, "as a sound file", "render", "empty.json", "half.json", "out.wav");
    rtm_fails(2, "it is empty", "render", "empty.json", "nothing.wav", "out.wav");
    rtm_fails(2, "stdin: it is empty", "render", "empty.json", "-", "out.wav");
    rtm_fails(2, "it is a folder", "render", "empty.json", ".", "out.wav");
    rtm_fails(1, "no/out.wav: cannot write it", "render", "empty.json", "in.wav", "no/out.wav");
    rtm_fails(1, "Is a directory", "render", "empty.json", "in.wav", ".");
    rtm_fails(2, "use --rate 48000", "render", "empty.json", "in.wav", "out.ogg", "--rate",
              "384000");
    assert_output_untouched(entries);
}

static void a_fault_fails_the_render(void **state)
{
    (void)state;
    size_t entries = output_prepare();
    const Process *run = expect_exit(1, RTM_ARGV("render", "crash.json", "in.wav", "out.wav"));
    assert_contains(run->err.text, "rtm: crash");
    assert_output_untouched(entries);
}

/* The limit on file size is set once the daemon runs, since it would bind its shared memory too. */
static void a_full_disk_leaves_the_output_as_it_was(void **state)
{
    (void)state;
    size_t entries = output_prepare();
    size_t bytes = 0;
    char *wav = scratch_read("in.wav", &bytes);
    Process render;
    process_start(&render, RTM_ARGV("render", "empty.json", "-", "out.wav"));
    process_feed(&render, wav, bytes / 4);
    assert_int_equal(prlimit(render.pid, RLIMIT_FSIZE, &(struct rlimit){1000, 1000}, NULL), 0);
    assert_int_equal(process_finish(&render), 1);
    assert_contains(render.err.text, "out.wav: cannot write it: File too large");
    assert_output_untouched(entries);
    process_free(&render);
    free(wav);

    expect_error(1, "No space left", SHELL_ARGV("\"$0\" render empty.json in.wav - > /dev/full"));
}

/* More is fed than a pipe holds, so the render is under way when the signal comes. */
static void a_signal_leaves_the_output_as_it_was(void **state)
{
    (void)state;
    static const int signals[] = {SIGINT, SIGTERM};
    size_t entries = output_prepare();
    size_t bytes = 0;
    char *wav = scratch_read("in.wav", &bytes);
    for (size_t i = 0; i < sizeof signals / sizeof *signals; i++) {
        Process render;
        process_start(&render, RTM_ARGV("render", "empty.json", "-", "out.wav"));
        process_feed(&render, wav, bytes - 1000);
        assert_int_equal(process_stop(&render, signals[i]), 128 + signals[i]);
        assert_output_untouched(entries);
        process_free(&render);
    }
    free(wav);
}

static void out_may_be_in_and_keeps_its_mode_and_links(void **state)
{
    (void)state;
    struct stat status;
    noise_write("in.wav", 2, 200000, WAV_16);
    rtm_ok("render", "half.json", "in.wav", "wanted.wav");
    assert_int_equal(chmod("in.wav", 0640), 0);
    assert_int_equal(symlink("in.wav", "link.wav"), 0);
    rtm_ok("render", "half.json", "in.wav", "link.wav");
    assert_same_sound("in.wav", "wanted.wav");
    assert_true(lstat("link.wav", &status) == 0 && S_ISLNK(status.st_mode));
    assert_true(stat("in.wav", &status) == 0 && (status.st_mode & 0777) == 0640);
}

static void pipes_carry_the_same_sound(void **state)
{
    (void)state;
    static const int formats[] = {WAV_16,
                                  WAV_FLOAT,
                                  SF_FORMAT_WAVEX | SF_FORMAT_PCM_24,
                                  SF_FORMAT_WAV | SF_FORMAT_ULAW,
                                  SF_FORMAT_WAV | SF_FORMAT_IMA_ADPCM,
                                  SF_FORMAT_RF64 | SF_FORMAT_PCM_16,
                                  SF_FORMAT_FLAC | SF_FORMAT_PCM_16};
    for (size_t i = 0; i < sizeof formats / sizeof *formats; i++) {
        noise_write("in", 2, 70001, formats[i]);
        expect_quiet(
            SHELL_ARGV("cat in | \"$0\" render lag.json - - | \"$0\" render empty.json - out.wav"));
        assert_same_sound("out.wav", "in");
    }
    expect_quiet(SHELL_ARGV("\"$0\" render empty.json - - < in | cat > piped.wav"));
    assert_same_sound("piped.wav", "in");
    expect_quiet(SHELL_ARGV("\"$0\" render empty.json in - > redirected.wav"));
    assert_same_sound("redirected.wav", "in");
}

static void a_piped_wav_with_a_false_length_is_read_to_its_end(void **state)
{
    (void)state;
    static const char *const sizes[] = {"\0\0\0\0", "\0\xF0\xFF\x7F", "\xFF\xFF\xFF\xFF"};
    size_t bytes = 0;
    noise_write("in.wav", 2, 1000, WAV_16);
    char *wav = scratch_read("in.wav", &bytes);
    assert_memory_equal(wav + 36, "data", 4);
    for (size_t i = 0; i < sizeof sizes / sizeof *sizes; i++) {
        memcpy(wav + 40, sizes[i], 4);
        scratch_write_bytes("false.wav", wav, bytes);
        expect_quiet(SHELL_ARGV("cat false.wav | \"$0\" render empty.json - out.wav"));
        assert_same_sound("out.wav", "in.wav");
    }
    free(wav);
}

/* `rest` follows the format chunk of a WAV of 16-bit mono. */
static void wav_write(const char *path, uint32_t riff_size, const void *rest, size_t bytes)
{
    static char wav[8192] = "RIFF....WAVEfmt \x10\0\0\0\1\0\1\0\x80\xBB\0\0\0\x77\1\0\2\0\x10\0";
    memcpy(wav + 4, &riff_size, 4);
    memcpy(wav + 36, rest, bytes);
    scratch_write_bytes(path, wav, 36 + bytes);
}

static size_t rendered_length(void)
{
    Clip out = clip_read("out.wav");
    size_t length = out.length;
    clip_free(&out);
    return length;
}

static void a_wav_whose_header_was_never_finished_is_read_to_its_end(void **state)
{
    (void)state;
    size_t bytes = 0;
    noise_write("in.wav", 1, 1000, WAV_16);
    char *wav = scratch_read("in.wav", &bytes);
    memset(wav + 40, 0, 4);
    for (uint32_t riff_size = 0; riff_size <= 36; riff_size += 36) {
        wav_write("open.wav", riff_size, wav + 36, bytes - 36);
        rtm_ok("render", "empty.json", "open.wav", "out.wav");
        assert_same_sound("out.wav", "in.wav");
    }
    free(wav);

    static const char tagged[] = "data\0\0\0\0LIST\4\0\0\0INFO";
    wav_write("tagged.wav", 28 + sizeof tagged - 1, tagged, sizeof tagged - 1);
    rtm_ok("render", "empty.json", "tagged.wav", "out.wav");
    assert_int_equal(rendered_length(), 0);
}

/* The size of the samples lies `skip` bytes after `name`, and the file's other sizes stay right. */
static void size_erase(const char *path, const char *name, size_t skip)
{
    size_t bytes = 0;
    char *file = scratch_read(path, &bytes);
    char *found = memmem(file, bytes, name, 4);
    assert_non_null(found);
    memset(found + skip, 0, 4);
    scratch_write_bytes(path, file, bytes);
    free(file);
}

static void samples_that_the_header_counts_as_none_are_read(void **state)
{
    (void)state;
    static const struct {
        int format;
        const char *name;
        size_t skip;
    } cases[] = {
        {WAV_16, "data", 4},
        {WAV_16 | SF_ENDIAN_BIG, "data", 4},
        {SF_FORMAT_RF64 | SF_FORMAT_PCM_24, "ds64", 16},
        {SF_FORMAT_AU | SF_FORMAT_PCM_16, ".snd", 8},
    };
    for (size_t i = 0; i < sizeof cases / sizeof *cases; i++) {
        noise_write("whole", 2, 1000, cases[i].format);
        noise_write("in", 2, 1000, cases[i].format);
        size_erase("in", cases[i].name, cases[i].skip);
        rtm_ok("render", "empty.json", "in", "out.wav");
        assert_same_sound("out.wav", "whole");
    }
    noise_write("in", 2, 1000, SF_FORMAT_WAV | SF_FORMAT_IMA_ADPCM);
    size_erase("in", "data", 4);
    rtm_warns("in is truncated or damaged", "render", "empty.json", "in", "out.wav");
}

static void tags_after_uncounted_samples_are_not_sound(void **state)
{
    (void)state;
    static const char rest[] = "data\0\0\0\0"
                               "\1\0\2\0\3\0"
                               "LIST\x0E\0\0\0INFOINAM\2\0\0\0x\0"
                               "id3 \3\0\0\0ID3";
    wav_write("in.wav", 28 + sizeof rest, rest, sizeof rest);
    rtm_ok("render", "empty.json", "in.wav", "out.wav");
    assert_int_equal(rendered_length(), 3);
    expect_quiet(SHELL_ARGV("cat in.wav | \"$0\" render empty.json - out.wav"));
    assert_int_equal(rendered_length(), 3);
}

static void samples_past_a_stale_count_give_a_warning(void **state)
{
    (void)state;
    static const char stale[] = "data\2\0\0\0\1\0\2\0\3";
    wav_write("in.wav", 38, stale, sizeof stale);
    rtm_warns("the last 4 bytes lie past the end", "render", "empty.json", "in.wav", "out.wav");
    assert_int_equal(rendered_length(), 1);

    static const char harmless[][18] = {"data\2\0\0\0\1\0", "data\2\0\0\0\1\0TAGname",
                                        "data\2\0\0\0\1\0JUNK"};
    for (size_t i = 0; i < sizeof harmless / sizeof *harmless; i++) {
        wav_write("in.wav", 38, harmless[i], sizeof *harmless);
        rtm_ok("render", "empty.json", "in.wav", "out.wav");
    }
}

/* The tags are longer than libsndfile's log. */
static void tagged_write(const char *path, int format, sf_count_t length)
{
    static const int tags[] = {SF_STR_TITLE, SF_STR_COPYRIGHT, SF_STR_ARTIST, SF_STR_COMMENT};
    char text[900] = "";
    memset(text, 'x', sizeof text - 1);
    SF_INFO info = {.samplerate = 48000, .channels = 1, .format = format};
    SNDFILE *file = sf_open(path, SFM_WRITE, &info);
    assert_non_null(file);
    for (size_t i = 0; i < sizeof tags / sizeof *tags; i++)
        assert_int_equal(sf_set_string(file, tags[i], text), 0);
    Clip noise = clip_noise(1, (size_t)length);
    assert_int_equal(sf_write_double(file, noise.samples, length), length);
    clip_free(&noise);
    sf_close(file);
}

static void long_tags_do_not_hide_a_truncation(void **state)
{
    (void)state;
    static const int formats[] = {WAV_16, WAV_16 | SF_ENDIAN_BIG, SF_FORMAT_AIFF | SF_FORMAT_PCM_16,
                                  SF_FORMAT_CAF | SF_FORMAT_PCM_16,
                                  SF_FORMAT_OGG | SF_FORMAT_VORBIS};
    for (size_t i = 0; i < sizeof formats / sizeof *formats; i++) {
        struct stat whole;
        tagged_write("in", formats[i], 20000);
        rtm_ok("render", "empty.json", "in", "out.wav");
        assert_int_equal(stat("in", &whole), 0);
        assert_int_equal(truncate("in", whole.st_size - 100), 0);
        rtm_warns("in is truncated", "render", "empty.json", "in", "out.wav");
    }
}

static void no_samples_give_a_readable_file_or_none(void **state)
{
    (void)state;
    static const char *const readable[] = {"out.flac", "out.ogg", "out.aiff", "out.caf"};
    noise_write("in.wav", 2, 0, WAV_16);
    size_t entries = scratch_count();
    rtm_fails(2, "out.opus: there are no samples", "render", "empty.json", "in.wav", "out.opus");
    /* libsndfile has had MP3 since 1.1. */
    if (strverscmp(sf_version_string(), "libsndfile-1.1") >= 0)
        rtm_fails(2, "out.mp3: there are no samples", "render", "empty.json", "in.wav", "out.mp3");
    assert_int_equal(scratch_count(), entries);
    for (size_t i = 0; i < sizeof readable / sizeof *readable; i++) {
        rtm_ok("render", "empty.json", "in.wav", readable[i]);
        rtm_ok("render", "empty.json", readable[i], "out.wav");
        assert_int_equal(rendered_length(), 0);
    }
}

static void a_truncated_file_gives_what_it_has(void **state)
{
    (void)state;
    static const int containers[] = {SF_FORMAT_WAV, SF_FORMAT_RF64, SF_FORMAT_AIFF,
                                     SF_FORMAT_AU,  SF_FORMAT_W64,  SF_FORMAT_FLAC};
    Clip whole = clip_noise(2, 50000);
    for (size_t i = 0; i < sizeof containers / sizeof *containers; i++) {
        noise_write("in", 2, 50000, containers[i] | SF_FORMAT_PCM_16);
        assert_int_equal(truncate("in", 80000), 0);
        rtm_warns("in is truncated", "render", "empty.json", "in", "out.wav");
        Clip out = clip_read("out.wav");
        assert_in_range(out.length, 15000, 25000);
        whole.length = out.length;
        assert_clips_equal(&out, &whole);
        clip_free(&out);
    }
    clip_free(&whole);
}

/* As `arecord -f S24_LE` writes it. The fourth byte is the sign, or 0, or anything. */
static void low_24_bits_of_32_are_read_as_aplay_does(void **state)
{
    (void)state;
    static const char wav[] = "RIFF\x34\0\0\0WAVEfmt \x10\0\0\0\1\0\1\0\x80\xBB\0\0\0\xEE\2\0"
                              "\4\0\x18\0data\x10\0\0\0"
                              "\0\0\x20\0"
                              "\0\0\xE0\xFF"
                              "\0\0\xC0\0"
                              "\1\0\0\x5A";
    double samples[] = {0.25, -0.25, -0.5, 0x1p-23};
    Clip wanted = {48000, WAV_FLOAT, 1, 4, samples};
    clip_write(&wanted, "wanted.wav");
    scratch_write_bytes("in.wav", wav, sizeof wav - 1);
    rtm_ok("render", "empty.json", "in.wav", "out.wav");
    assert_same_sound("out.wav", "wanted.wav");
    expect_quiet(SHELL_ARGV("cat in.wav | \"$0\" render empty.json - out.wav"));
    assert_same_sound("out.wav", "wanted.wav");

    clip_write(&(Clip){48000, WAV_FLOAT, 1, 4, (double[]){1, 0, 0, 0}}, "click.wav");
    scratch_write("fir.json",
                  "{\"modules\": [{\"use\": \"fir\", \"set\": {\"file\": \"in.wav\"}}]}");
    rtm_ok("render", "fir.json", "click.wav", "out.wav");
    assert_same_sound("out.wav", "wanted.wav");
}

static void high_24_bits_of_32_stay_as_they_are(void **state)
{
    (void)state;
    enum {
        VALID_BITS_AT = 38
    };
    size_t bytes = 0;
    noise_write("whole.wav", 2, 1000, SF_FORMAT_WAVEX | SF_FORMAT_PCM_32);
    char *wav = scratch_read("whole.wav", &bytes);
    assert_int_equal(wav[VALID_BITS_AT], 32);
    wav[VALID_BITS_AT] = 24;
    scratch_write_bytes("in.wav", wav, bytes);
    free(wav);
    rtm_ok("render", "empty.json", "in.wav", "out.wav");
    assert_same_sound("out.wav", "whole.wav");
    expect_quiet(SHELL_ARGV("cat in.wav | \"$0\" render empty.json - out.wav"));
    assert_same_sound("out.wav", "whole.wav");
}

static void the_output_holds_no_timestamp(void **state)
{
    (void)state;
    size_t bytes = 0;
    noise_write("in.wav", 2, 100, WAV_FLOAT);
    rtm_ok("render", "half.json", "in.wav", "out.wav");
    char *wav = scratch_read("out.wav", &bytes);
    assert_null(memmem(wav, bytes, "PEAK", 4));
    free(wav);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cli_test(bad_input_leaves_the_output_as_it_was),
        cli_test(a_fault_fails_the_render),
        cli_test(a_full_disk_leaves_the_output_as_it_was),
        cli_test(a_signal_leaves_the_output_as_it_was),
        cli_test(out_may_be_in_and_keeps_its_mode_and_links),
        cli_test(pipes_carry_the_same_sound),
        cli_test(a_piped_wav_with_a_false_length_is_read_to_its_end),
        cli_test(a_wav_whose_header_was_never_finished_is_read_to_its_end),
        cli_test(samples_that_the_header_counts_as_none_are_read),
        cli_test(tags_after_uncounted_samples_are_not_sound),
        cli_test(samples_past_a_stale_count_give_a_warning),
        cli_test(long_tags_do_not_hide_a_truncation),
        cli_test(no_samples_give_a_readable_file_or_none),
        cli_test(a_truncated_file_gives_what_it_has),
        cli_test(low_24_bits_of_32_are_read_as_aplay_does),
        cli_test(high_24_bits_of_32_stay_as_they_are),
        cli_test(the_output_holds_no_timestamp),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
