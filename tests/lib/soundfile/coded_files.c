/* What a music player reads: MP3, Ogg, AAC, ALAC and more. The ffmpeg program makes each file, and
 * its decoding is the reference. */
#include "support/clip.h"
#include "support/ffmpeg.h"
#include "support/harness.h"

#include <math.h>
#include <stdio.h>
#include <unistd.h>

enum {
    LENGTH = 60000,
    SAME_DB = -100, /* two decoders of one lossy format differ by their rounding */
};

/* Silence and then noise, so that a variable bit rate varies. */
static int source_setup(void **state)
{
    if (harness_setup(state) != 0)
        return -1;
    Clip clip = clip_noise(2, LENGTH);
    clip.format = WAV_16;
    memset(clip.samples + LENGTH / 2, 0, LENGTH * sizeof *clip.samples);
    clip_write(&clip, "in.wav");
    clip_free(&clip);
    return 0;
}

#define coded_test(TEST) cmocka_unit_test_setup_teardown(TEST, source_setup, harness_teardown)

static size_t length_of(const char *path)
{
    Clip clip = clip_read(path);
    size_t length = clip.length;
    clip_free(&clip);
    return length;
}

static void assert_sounds_alike(const char *actual_path, const char *expected_path)
{
    Clip actual = clip_read(actual_path);
    Clip expected = clip_read(expected_path);
    assert_int_equal(actual.rate, expected.rate);
    assert_int_equal(actual.channels, expected.channels);
    assert_int_equal(actual.length, expected.length);
    double error = clip_error_db(&actual, &expected);
    if (!(error < SAME_DB))
        fail_test("%s differs from %s by %.1f dB", actual_path, expected_path, error);
    clip_free(&actual);
    clip_free(&expected);
}

/* The second render of the pipe would warn of a false length in the first one's header. */
static void assert_read_whole(const char *path, const char *expected_path)
{
    char line[256];
    rtm_ok("render", "empty.json", path, "out.wav");
    assert_sounds_alike("out.wav", expected_path);
    snprintf(line, sizeof line,
             "cat %s | \"$0\" render empty.json - - | \"$0\" render empty.json - piped.wav", path);
    expect_quiet(SHELL_ARGV(line));
    assert_same_sound("piped.wav", "out.wav");
}

static void every_format_is_read_whole_with_no_warning(void **state)
{
    (void)state;
    static const struct {
        const char *options, *path;
    } files[] = {
        {"", "gapless.mp3"},
        {"-q:a 2 -write_xing 0", "vbr.mp3"},
        {"-b:a 64k -write_xing 0 -ar 22050 -ac 1 -write_id3v1 1 -metadata title=x", "cbr.mp3"},
        {"-ar 44100", "layer-2.mp2"},
        {"-c:a libmp3lame", "mp3.wav"},
        {"-c:a flac", "flac.oga"},
        {"", "adts.aac"},
        {"", "aac.m4a"},
        {"-c:a alac", "alac.m4a"},
        {"-c:a libvorbis", "vorbis.mka"},
        {"", "pack.wv"},
    };
    char line[2048] = FFMPEG "-i in.wav";
    for (size_t i = 0; i < sizeof files / sizeof *files; i++)
        snprintf(line + strlen(line), sizeof line - strlen(line), " %s %s", files[i].options,
                 files[i].path);
    shell_run("%s", line);
    for (size_t i = 0; i < sizeof files / sizeof *files; i++) {
        print_message("%s\n", files[i].path);
        shell_run(FFMPEG "-i %s -c:a pcm_f32le wanted.wav", files[i].path);
        assert_read_whole(files[i].path, "wanted.wav");
    }
    rtm_ok("render", "empty.json", "gapless.mp3", "out.wav");
    assert_int_equal(length_of("out.wav"), LENGTH);
}

static void lossless_files_keep_their_samples_and_width(void **state)
{
    (void)state;
    noise_write("wide.wav", 2, LENGTH, SF_FORMAT_WAV | SF_FORMAT_PCM_24);
    shell_run(FFMPEG "-i in.wav -i wide.wav -map 0 -c:a alac 16.m4a -map 1 -c:a alac 24.m4a");
    for (int bits = 16; bits <= 24; bits += 8) {
        rtm_ok("render", "empty.json", bits == 16 ? "16.m4a" : "24.m4a", "out.wav");
        assert_same_sound("out.wav", bits == 16 ? "in.wav" : "wide.wav");
        Clip out = clip_read("out.wav");
        assert_int_equal(out.format & SF_FORMAT_SUBMASK,
                         bits == 16 ? SF_FORMAT_PCM_16 : SF_FORMAT_PCM_24);
        clip_free(&out);
    }
}

/* The output's mask comes from the input's codec, or from a tag in Ogg FLAC. */
static void surround_channels_keep_their_places(void **state)
{
    (void)state;
    static const char *const paths[] = {"aac.m4a", "alac.m4a", "alac.caf", "flac.oga"};
    noise_write("four.wav", 4, LENGTH, WAV_16);
    shell_run(FFMPEG "-channel_layout 4.0 -i four.wav aac.m4a -c:a alac alac.m4a -c:a alac "
                     "alac.caf -c:a flac -metadata:s WAVEFORMATEXTENSIBLE_CHANNEL_MASK=0x107 "
                     "flac.oga && " FFMPEG "-i aac.m4a -c:a pcm_f32le aac.wav");
    for (size_t i = 0; i < sizeof paths / sizeof *paths; i++) {
        rtm_ok("render", "empty.json", paths[i], "out.wav");
        assert_sounds_alike("out.wav", i == 0 ? "aac.wav" : "four.wav");
        assert_contains(shell_run("ffprobe out.wav")->err.text, " Hz, 4.0, ");
    }
}

static void cover_art_is_passed_over(void **state)
{
    (void)state;
    static const char *const paths[] = {"art.mp3", "art.m4a", "art.flac"};
    shell_run(FFMPEG "-f lavfi -i testsrc -frames:v 1 cover.png");
    for (size_t i = 0; i < sizeof paths / sizeof *paths; i++) {
        shell_run(FFMPEG
                  "-i in.wav -i cover.png -map 0 -map 1 -c:v copy -disposition:v attached_pic "
                  "%s && " FFMPEG "-i %s -c:a pcm_f32le wanted.wav",
                  paths[i], paths[i]);
        assert_read_whole(paths[i], "wanted.wav");
    }
}

/* Each link is trimmed by its own header, which ffmpeg does only for a file alone. */
static void joined_files_give_each_link_in_turn(void **state)
{
    (void)state;
    static const struct {
        const char *first, *second, *extension;
    } chains[] = {
        {"-write_id3v1 1 -metadata title=x", "-q:a 4", "mp3"},
        {"-id3v2_version 0", "-id3v2_version 0", "mp3"},
        {"-write_xing 0", "-write_xing 0", "mp3"},
        {"", "-q:a 8", "ogg"},
        {"-c:a flac", "-c:a flac", "oga"},
    };
    for (size_t i = 0; i < sizeof chains / sizeof *chains; i++) {
        shell_run("x=%s && " FFMPEG
                  "-i in.wav %s a.$x -af areverse %s b.$x && cat a.$x b.$x > chain && " FFMPEG
                  "-i a.$x -i b.$x -lavfi concat=v=0:a=1 -c:a pcm_f32le wanted.wav",
                  chains[i].extension, chains[i].first, chains[i].second);
        assert_read_whole("chain", "wanted.wav");
    }
    shell_run(FFMPEG "-i in.wav a.opus && cat a.opus a.opus a.opus > chain");
    rtm_ok("render", "empty.json", "chain", "out.wav");
    assert_int_equal(length_of("out.wav"), 3 * LENGTH);
}

static void a_joined_file_that_is_left_out_is_said(void **state)
{
    (void)state;
    static const char *const kinds[] = {"wav", "aiff", "m4a"};
    for (size_t i = 0; i < sizeof kinds / sizeof *kinds; i++) {
        shell_run("x=%s && " FFMPEG "-i in.wav a.$x && cat a.$x a.$x > joined", kinds[i]);
        rtm_warns("are left out", "render", "empty.json", "joined", "out.wav");
    }
}

static void what_cannot_be_written_is_said(void **state)
{
    (void)state;
    shell_run(FFMPEG "-i in.wav a.m4a && cp a.m4a before");
    rtm_fails(2, "will not replace it with a WAV", "render", "empty.json", "a.m4a", "a.m4a");
    shell_run("cmp a.m4a before");
    rtm_warns("the file is a WAV", "render", "empty.json", "a.m4a", "b.m4a");
    rtm_fails(2, "cannot hold 44100 Hz; use --rate 48000", "render", "empty.json", "in.wav",
              "out.opus", "--rate", "44100");
    rtm_fails(2, "cannot hold 96000 Hz", "render", "empty.json", "in.wav", "out.mp3", "--rate",
              "96000");
    rtm_ok("render", "empty.json", "in.wav", "out.mp3", "--rate", "11025");
}

/* The links are lossless, so the second must give its own formula at the first one's rate. */
static void links_that_differ_are_converted(void **state)
{
    (void)state;
    shell_run(FFMPEG "-i in.wav -f lavfi -i 'aevalsrc=0.25*sin(2*PI*1000*t):s=22050:d=1' -map 0 "
                     "-c:a flac a.oga -map 1 -c:a flac b.oga && cat a.oga b.oga a.oga > chain");
    rtm_warns("at 1.2 s it changes to mono at 22050 Hz", "render", "empty.json", "chain",
              "out.wav");
    Clip out = clip_read("out.wav");
    Clip in = clip_read("in.wav");
    assert_int_equal(out.length, 2 * LENGTH + 48000);
    const double *second = out.samples + 2 * in.length;
    for (size_t i = 200; i < 48000 - 200; i++)
        for (size_t c = 0; c < 2; c++)
            assert_true(fabs(second[2 * i + c] - 0.25 * sin(2 * M_PI * (double)i / 48)) < 1e-4);
    assert_memory_equal(second + (size_t)2 * 48000, in.samples, 2 * in.length * sizeof *second);
    clip_free(&out);
    clip_free(&in);

    shell_run(FFMPEG "-i in.wav a.aac -ar 24000 -ac 1 b.aac && cat a.aac b.aac > chain && " FFMPEG
                     "-i a.aac a.wav && " FFMPEG "-i b.aac b.wav");
    rtm_warns("it changes to mono at 24000 Hz", "render", "empty.json", "chain", "out.wav");
    assert_int_equal(length_of("out.wav"), length_of("a.wav") + 2 * length_of("b.wav"));
}

static void a_cut_mp3_gives_what_it_has(void **state)
{
    (void)state;
    shell_run(FFMPEG "-i in.wav whole.mp3 && tail -c 9000 whole.mp3 > late.mp3 && "
                     "head -c 9000 whole.mp3 > early.mp3 && cat early.mp3 whole.mp3 > both.mp3");
    shell_run(FFMPEG "-i late.mp3 -c:a pcm_f32le wanted.wav");
    /* A frame has 384 bytes. */
    rtm_warns("168 bytes are not whole frames", "render", "empty.json", "late.mp3", "out.wav");
    assert_sounds_alike("out.wav", "wanted.wav");
    shell_run(FFMPEG "-i early.mp3 -c:a pcm_f32le wanted.wav");
    rtm_warns("early.mp3 is truncated", "render", "empty.json", "early.mp3", "out.wav");
    assert_sounds_alike("out.wav", "wanted.wav");
    rtm_warns("both.mp3 is truncated", "render", "empty.json", "both.mp3", "out.wav");
    assert_int_equal(length_of("out.wav"), length_of("wanted.wav") + LENGTH);
}

static void assert_only_rtm_spoke(const char *text)
{
    for (const char *line = text; *line; line = strchr(line, '\n') + 1)
        if (strncmp(line, "rtm: warning: ", 14) != 0)
            fail_test("stray text: %s", line);
}

static void damage_is_told_and_the_rest_is_read(void **state)
{
    (void)state;
    static const char *const paths[] = {"a.mp3", "a.aac", "a.m4a", "a.ogg", "a.opus", "a.oga"};
    noise_write("long.wav", 2, (size_t)4 * LENGTH, WAV_16);
    shell_run(FFMPEG "-i long.wav a.mp3 a.aac a.m4a a.ogg a.opus -c:a flac a.oga");
    for (size_t i = 0; i < sizeof paths / sizeof *paths; i++) {
        size_t bytes = 0;
        char *file = scratch_read(paths[i], &bytes);
        memset(file + bytes / 3, 0xA5, 1000);
        scratch_write_bytes("damaged", file, bytes);
        free(file);
        const char *said =
            expect_exit(0, RTM_ARGV("render", "empty.json", "damaged", "out.wav"))->err.text;
        print_message("%s\n", paths[i]);
        assert_contains(said, "damaged");
        assert_only_rtm_spoke(said);
        assert_in_range(length_of("out.wav"), 2 * LENGTH, 4 * LENGTH + 2048);
    }
}

static void a_flac_goes_on_after_damage(void **state)
{
    (void)state;
    size_t bytes = 0;
    noise_write("whole.flac", 2, LENGTH, SF_FORMAT_FLAC | SF_FORMAT_PCM_16);
    char *file = scratch_read("whole.flac", &bytes);
    memset(file + bytes / 3, 0xA5, 1000);
    scratch_write_bytes("in.flac", file, bytes);
    free(file);
    rtm_warns("in.flac is truncated or damaged", "render", "empty.json", "in.flac", "out.wav");
    Clip out = clip_read("out.wav");
    Clip whole = clip_read("whole.flac");
    assert_in_range(out.length, LENGTH - 2 * 4096, LENGTH);
    for (size_t i = 0; i < 2 * out.length; i++)
        assert_true(fabs(out.samples[i]) <= 0.125);
    assert_memory_equal(out.samples + 2 * out.length - LENGTH, whole.samples + LENGTH,
                        LENGTH * sizeof *out.samples);
    clip_free(&out);
    clip_free(&whole);

    shell_run("cat whole.flac whole.flac > two.flac");
    rtm_warns("lie past the end", "render", "empty.json", "two.flac", "out.wav");
}

static void tags_and_padding_are_not_damage(void **state)
{
    (void)state;
#define APE_ITEM "\\1\\0\\0\\0\\0\\0\\0\\0Title\\0x"
#define APE_SIZE "APETAGEX\\320\\7\\0\\0\\57\\0\\0\\0%016d"
    static const char ape[] = APE_SIZE APE_ITEM APE_SIZE;
    static const char ape_with_no_header[] = APE_ITEM APE_SIZE "TAG%0125d";
    static const char *const endings[] = {
        ape,
        ape_with_no_header,
        "LYRICSBEGININD0000210000021LYRICS200TAG%0125d",
        "\\0\\0\\0\\0\\0",
    };
    shell_run(FFMPEG "-i in.wav a.mp3 -f caf - | cat > unfinished.caf");
    for (size_t i = 0; i < sizeof endings / sizeof *endings; i++) {
        shell_run("{ cat a.mp3; printf '%s'; } > b.mp3 && cat b.mp3 b.mp3 > two.mp3", endings[i]);
        rtm_ok("render", "empty.json", "two.mp3", "out.wav");
        assert_int_equal(length_of("out.wav"), 2 * LENGTH);
    }
    rtm_ok("render", "empty.json", "unfinished.caf", "out.wav");
    assert_same_sound("out.wav", "in.wav");
}

static void a_response_says_what_it_cannot_use(void **state)
{
    (void)state;
    scratch_write("fir.json", "{\"modules\": [{\"use\": \"fir\", \"set\": {\"file\": \"taps\"}}]}");
    shell_run(FFMPEG "-i in.wav -t 0.01 a.ogg -t 0.01 -f mp4 taps");
    rtm_fails(2, "makes a WAV of it", "render", "fir.json", "in.wav", "out.wav");
    shell_run("cat a.ogg a.ogg > taps");
    rtm_warns("only the first is used", "render", "fir.json", "in.wav", "out.wav");
}

static void a_cut_container_is_told(void **state)
{
    (void)state;
    static const char *const paths[] = {"a.m4a", "a.mka", "a.aac", "a.oga"};
    shell_run(FFMPEG
              "-i in.wav -movflags faststart a.m4a a.mka a.aac -c:a flac -page_duration 100000 "
              "a.oga late.m4a");
    for (size_t i = 0; i < sizeof paths / sizeof *paths; i++) {
        shell_run("head -c -1000 %s > cut", paths[i]);
        rtm_warns("cut is truncated", "render", "empty.json", "cut", "out.wav");
        assert_in_range(length_of("out.wav"), LENGTH / 2, LENGTH - 1);
    }
    shell_run("head -c 5000 late.m4a > cut");
    rtm_fails(2, "moov atom not found", "render", "empty.json", "cut", "out.wav");
}

static void a_second_stream_is_told(void **state)
{
    (void)state;
    static const char *const paths[] = {"two.ogg", "two.m4a"};
    for (size_t i = 0; i < sizeof paths / sizeof *paths; i++) {
        shell_run(FFMPEG "-i in.wav -map 0 -map 0 -filter:a:1 volume=0 %s && " FFMPEG
                         "-i %s -map 0:0 -c:a pcm_f32le wanted.wav",
                  paths[i], paths[i]);
        rtm_warns("has 2 streams of sound", "render", "empty.json", paths[i], "out.wav");
        assert_sounds_alike("out.wav", "wanted.wav");
    }
}

static void a_file_that_names_another_is_refused(void **state)
{
    (void)state;
    scratch_write("list", "ffconcat version 1.0\nfile in.wav\n");
    rtm_fails(2, "its format is concat", "render", "empty.json", "list", "out.wav");
    scratch_write("list.m3u8", "#EXTM3U\n#EXT-X-TARGETDURATION:2\n#EXTINF:2,\nin.wav\n"
                               "#EXT-X-ENDLIST\n");
    rtm_fails(2, "cannot read it as a sound file", "render", "empty.json", "list.m3u8", "out.wav");
}

static void a_coded_file_plays(void **state)
{
    (void)state;
    Process play;
    shell_run(FFMPEG "-i in.wav -t 0.1 -c:a alac a.m4a -t 0.1 wanted.wav");
    DSPDevice *device = live_start(ARGV("--clock", "stepped", "--output", "file:out.wav"));
    live_launch(&play, RTM_ARGV("play", "a.m4a"));
    assert_call(DSPStepFrames(device, 100));
    assert_int_equal(process_finish(&play), 0);
    assert_string_equal(play.err.text, "");
    process_free(&play);
    live_stop();
    Clip out = clip_read("out.wav");
    Clip wanted = clip_read("wanted.wav");
    clip_trim(&out);
    assert_clips_equal(&out, &wanted);
    clip_free(&out);
    clip_free(&wanted);
}

static void ffmpeg_is_loaded_only_when_needed(void **state)
{
    (void)state;
    shell_run(FFMPEG "-i in.wav a.flac a.ogg a.m4a");
    shell_run(
        "for f in in.wav a.flac a.ogg; do LD_DEBUG=files \"$0\" render empty.json $f out.wav; "
        "done 2> plain; LD_DEBUG=files \"$0\" render empty.json a.m4a out.wav 2> coded; "
        "! grep -q libavcodec plain && grep -q libavcodec coded");
}

/* A copy of rtm has no decoder beside it, unless one is installed. */
static void without_ffmpeg_the_cause_is_named(void **state)
{
    (void)state;
    if (access(RTM_LIB_DIR "/rtm/ffmpeg-decoder.so", F_OK) == 0)
        skip();
    shell_run(FFMPEG
              "-i in.wav a.m4a a.mp3 -q:a 0 -write_xing 0 vbr.mp3 && cat a.mp3 a.mp3 > two.mp3 "
              "&& mkdir bin && cp \"$0\" bin");
    setenv("LD_LIBRARY_PATH", BUILD_DIR "/librtm", 1);
    expect_error(2, "need FFmpeg", ARGV("bin/rtm", "render", "empty.json", "a.m4a", "out.wav"));
    const char *said =
        expect_exit(0, ARGV("bin/rtm", "render", "empty.json", "vbr.mp3", "out.wav"))->err.text;
    assert_contains(said, "FFmpeg may read more");
    assert_only_rtm_spoke(said);
    expect_quiet(ARGV("bin/rtm", "render", "empty.json", "two.mp3", "out.wav"));
    unsetenv("LD_LIBRARY_PATH");
    assert_int_equal(length_of("out.wav"), 2 * LENGTH);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        coded_test(every_format_is_read_whole_with_no_warning),
        coded_test(lossless_files_keep_their_samples_and_width),
        coded_test(surround_channels_keep_their_places),
        coded_test(cover_art_is_passed_over),
        coded_test(joined_files_give_each_link_in_turn),
        coded_test(a_joined_file_that_is_left_out_is_said),
        coded_test(what_cannot_be_written_is_said),
        coded_test(links_that_differ_are_converted),
        coded_test(a_cut_mp3_gives_what_it_has),
        coded_test(damage_is_told_and_the_rest_is_read),
        coded_test(a_flac_goes_on_after_damage),
        coded_test(tags_and_padding_are_not_damage),
        coded_test(a_response_says_what_it_cannot_use),
        coded_test(a_cut_container_is_told),
        coded_test(a_second_stream_is_told),
        coded_test(a_file_that_names_another_is_refused),
        coded_test(a_coded_file_plays),
        coded_test(ffmpeg_is_loaded_only_when_needed),
        coded_test(without_ffmpeg_the_cause_is_named),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
