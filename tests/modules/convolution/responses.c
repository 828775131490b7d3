#include "convolved.h"

#include <stdio.h>
#include <sys/stat.h>
#include <unistd.h>

#define FLOAT_WAV (SF_FORMAT_WAV | SF_FORMAT_FLOAT)

static Rig *open_stereo(void)
{
    return rig_open("modules/fir.so", (RigShape){2, FRAME, false});
}

static bool load(Rig *rig, const char *name)
{
    rig_set_file(rig, "file", scratch_path(name));
    rig->frame.restart = true;
    return rig_design(rig);
}

static Signal played_impulse(Rig *rig)
{
    Signal signal = signal_silence(2, 10 * FRAME);
    signal.samples[0] = 1;
    rig_process(rig, signal, 0, signal.length);
    return signal;
}

static void assert_refused(Rig *rig, const char *name, const char *cause)
{
    assert_false(load(rig, name));
    assert_string_equal(rig->refused_parameter, "file");
    assert_contains(rig->refusal, cause);
}

static void test_sound_formats(void **state)
{
    (void)state;
    static const int formats[] = {
        SF_FORMAT_WAVEX | SF_FORMAT_PCM_24, SF_FORMAT_WAVEX | SF_FORMAT_FLOAT,
        SF_FORMAT_RF64 | SF_FORMAT_DOUBLE,  SF_FORMAT_AIFF | SF_FORMAT_PCM_32,
        SF_FORMAT_FLAC | SF_FORMAT_PCM_24,  SF_FORMAT_CAF | SF_FORMAT_FLOAT,
    };
    Signal response = signal_noise(4, 1500);
    Signal input = signal_noise(2, 10 * FRAME);
    Rig *rig = open_stereo();
    for (size_t i = 0; i < COUNT(formats); i++) {
        response_save("response", response, RIG_RATE, formats[i]);
        assert_true(load(rig, "response"));
        assert_string_equal(rig->warning, "");
        Signal output = rig_filter(rig, input);
        assert_below(convolved_error_db(input, output, response, 0), -120);
        signal_free(output);
    }
    rig_close(rig);
    signal_free(response);
    signal_free(input);
}

/* Once the declared latency is taken out, both gain and phase are those of the original. */
static void assert_same_filter(Rig *rig, Signal original, double rate)
{
    Signal played = played_impulse(rig);
    for (int percent = 0; percent <= 93; percent += 3) {
        double freq = fmin(rate, RIG_RATE) / 2 * percent / 100;
        double complex early = cexp(2 * M_PI * freq / RIG_RATE * rig->setup.latency * I);
        double complex miss =
            response_at(played, freq / RIG_RATE) * early - response_at(original, freq / rate);
        assert_below(to_db(cabs(miss)), -100);
    }
    signal_free(played);
}

static void test_other_rates_keep_their_gain(void **state)
{
    (void)state;
    static const int rates[] = {8000, 22254, 44100, 96000, 384000};
    Signal response = response_noise(1, 200);
    Rig *rig = open_stereo();
    for (size_t i = 0; i < COUNT(rates); i++) {
        response_save("response.wav", response, rates[i], FLOAT_WAV);
        assert_true(load(rig, "response.wav"));
        assert_same_filter(rig, response, rates[i]);
    }
    rig_close(rig);
    signal_free(response);
}

static void test_text_at_its_sample_interval(void **state)
{
    (void)state;
    Signal response = {1, 2, (float[]){0.5F, -0.25F}};
    Rig *rig = open_stereo();
    scratch_write("44.txt", "2.2675736961451248E-5 // Sample interval (seconds)\n0.5\n-0.25\n");
    assert_true(load(rig, "44.txt"));
    assert_same_filter(rig, response, 44100);
    scratch_write("48.txt", "2.08333E-5 // Sample interval (seconds)\n0.5\n-0.25\n");
    assert_true(load(rig, "48.txt"));
    assert_int_equal(rig->setup.latency, 0);
    rig_close(rig);
}

static void test_utf16_is_not_taken_for_sound(void **state)
{
    (void)state;
    static const char text[] = "\xff\xfe"
                               "1\0.\0"
                               "5\0\r\0\n\0"
                               "2";
    scratch_write_bytes("wide.txt", text, sizeof text);
    Rig *rig = open_stereo();
    assert_true(load(rig, "wide.txt"));
    assert_same_filter(rig, (Signal){1, 2, (float[]){1.5F, 2}}, RIG_RATE);
    rig_close(rig);
}

/* The tags, in a format that has any, are longer than libsndfile's log. */
static void save_tagged(const char *name, Signal response, int format)
{
    static const int tags[] = {SF_STR_TITLE, SF_STR_COPYRIGHT, SF_STR_ARTIST, SF_STR_COMMENT};
    char text[900] = "";
    memset(text, 'x', sizeof text - 1);
    SF_INFO info = {.samplerate = RIG_RATE, .channels = 1, .format = format};
    SNDFILE *file = sf_open(name, SFM_WRITE, &info);
    assert_non_null(file);
    for (size_t i = 0; i < COUNT(tags); i++)
        sf_set_string(file, tags[i], text);
    sf_write_float(file, response.samples, (sf_count_t)response.length);
    sf_close(file);
}

static void test_a_cut_file_gives_a_warning(void **state)
{
    (void)state;
    static const int containers[] = {SF_FORMAT_WAV,  SF_FORMAT_WAV | SF_ENDIAN_BIG,
                                     SF_FORMAT_RF64, SF_FORMAT_W64,
                                     SF_FORMAT_AIFF, SF_FORMAT_CAF,
                                     SF_FORMAT_AU};
    Signal response = response_noise(1, 1000);
    for (size_t i = 0; i < COUNT(containers); i++) {
        struct stat whole;
        Rig *rig = open_stereo();
        save_tagged("cut", response, containers[i] | SF_FORMAT_FLOAT);
        assert_true(load(rig, "cut"));
        assert_string_equal(rig->warning, "");
        assert_int_equal(stat("cut", &whole), 0);
        assert_int_equal(truncate("cut", whole.st_size - 100), 0);
        assert_true(load(rig, "cut"));
        assert_contains(rig->warning, "cut short");
        rig_close(rig);
    }
    signal_free(response);
}

static void test_a_flac_that_states_no_length(void **state)
{
    (void)state;
    const size_t length_offset = 22;
    size_t bytes = 0;
    Signal response = response_noise(1, 200);
    response_save("piped.flac", response, RIG_RATE, SF_FORMAT_FLAC | SF_FORMAT_PCM_24);
    char *flac = scratch_read("piped.flac", &bytes);
    memset(flac + length_offset, 0, 4);
    scratch_write_bytes("piped.flac", flac, bytes);
    Rig *rig = open_stereo();
    assert_true(load(rig, "piped.flac"));
    assert_string_equal(rig->warning, "");
    assert_same_filter(rig, response, RIG_RATE);
    rig_close(rig);
    free(flac);
    signal_free(response);
}

static void test_a_file_from_a_pipe_gives_no_warning(void **state)
{
    (void)state;
    static const char *const sizes[] = {"\0\xF0\xFF\x7F", "\xFF\xFF\xFF\xFF"};
    size_t bytes = 0;
    Signal response = response_noise(1, 1000);
    response_save("piped.wav", response, RIG_RATE, FLOAT_WAV);
    char *wav = scratch_read("piped.wav", &bytes);
    char *size = wav + bytes - 1000 * sizeof(float) - 4;
    assert_memory_equal(size - 4, "data", 4);
    Rig *rig = open_stereo();
    for (size_t i = 0; i < sizeof sizes / sizeof *sizes; i++) {
        memcpy(size, sizes[i], 4);
        scratch_write_bytes("piped.wav", wav, bytes);
        assert_true(load(rig, "piped.wav"));
        assert_string_equal(rig->warning, "");
    }
    memset(size, 0, 4);
    scratch_write_bytes("piped.wav", wav, bytes);
    assert_refused(rig, "piped.wav", "its header was never given their number");
    rig_close(rig);
    free(wav);
    signal_free(response);
}

static void test_bad_sound_files(void **state)
{
    (void)state;
    Signal zeros = signal_silence(1, 16385);
    Rig *rig = open_stereo();
    response_save("bad.wav", zeros, RIG_RATE, FLOAT_WAV);
    assert_refused(rig, "bad.wav", "16385 taps at 48000 Hz, and the most is 16384; use convolver");
    response_save("bad.wav", (Signal){1, 9000, zeros.samples}, RIG_RATE / 2, FLOAT_WAV);
    assert_refused(rig, "bad.wav", "18000 taps");
    response_save("bad.wav", (Signal){1, 9, zeros.samples}, 100, FLOAT_WAV);
    assert_refused(rig, "bad.wav", "100 Hz is too far");
    response_save("bad.wav", (Signal){3, 9, zeros.samples}, RIG_RATE, FLOAT_WAV);
    assert_refused(rig, "bad.wav", "it has 3 channels, and the module has 2");
    response_save("bad.wav", (Signal){1, 0, zeros.samples}, RIG_RATE, FLOAT_WAV);
    assert_refused(rig, "bad.wav", "no samples");
    response_save("bad.wav", (Signal){2, 2, (float[]){0, 0, NAN, 0}}, RIG_RATE, FLOAT_WAV);
    assert_refused(rig, "bad.wav", "sample 1 of channel 2");
    assert_int_equal(truncate("bad.wav", 20), 0);
    assert_refused(rig, "bad.wav", "cannot be read as sound");
    rig_close(rig);
    signal_free(zeros);
}

static void test_other_bad_files(void **state)
{
    (void)state;
    Rig *rig = open_stereo();
    assert_refused(rig, "missing.txt", "missing.txt");
    assert_int_equal(mkfifo("pipe", 0600), 0);
    assert_refused(rig, "pipe", "not a file");
    scratch_write("taps.txt", "");
    assert_refused(rig, "taps.txt", "no taps");
    scratch_write("taps.txt", "1\n2x\n");
    assert_refused(rig, "taps.txt", "line 2");
    rig_set_list(rig, "taps", (double[]){1}, 1);
    assert_refused(rig, "taps.txt", "`taps` is given too");
    rig_close(rig);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        scratch_test(test_sound_formats),
        scratch_test(test_other_rates_keep_their_gain),
        scratch_test(test_text_at_its_sample_interval),
        scratch_test(test_utf16_is_not_taken_for_sound),
        scratch_test(test_a_cut_file_gives_a_warning),
        scratch_test(test_a_flac_that_states_no_length),
        scratch_test(test_a_file_from_a_pipe_gives_no_warning),
        scratch_test(test_bad_sound_files),
        scratch_test(test_other_bad_files),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
