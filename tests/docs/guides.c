/* The README and the tutorials do what they say, with an installed rtm. */
#include "support/clip.h"
#include "support/harness.h"

#include <math.h>

#define GUIDE_ARGV(PAGE) \
    ARGV("bash", (SOURCE_DIR "/tests/docs/guide.bash"), root, PAGE GUIDE_COMPILER)
#define follow(PAGE) expect_exit(0, GUIDE_ARGV((SOURCE_DIR "/" PAGE)))

enum {
    SONG_LENGTH = 4800, /* it fits in a player's buffer, so no stall can break it up */
};

static char root[] = "/tmp/rtm-installed-XXXXXX";

static int installation_setup(void **state)
{
    (void)state;
    if (!mkdtemp(root))
        return -1;
    expect_exit(
        0, ARGV("meson", "install", "--quiet", "--no-rebuild", "-C", BUILD_DIR, "--destdir", root));
    return 0;
}

static int installation_teardown(void **state)
{
    (void)state;
    Process removal;
    int status = process_run(&removal, ARGV("rm", "-rf", root));
    process_free(&removal);
    return status;
}

/* Its energy in dB, which does not depend on when it was played. */
static double energy_db(const char *path)
{
    Clip clip = clip_read(path);
    double energy = 0;
    for (size_t i = 0; i < clip.channels * clip.length; i++)
        energy += clip.samples[i] * clip.samples[i];
    clip_free(&clip);
    return 10 * log10(energy);
}

static void assert_louder_by(const char *path, const char *reference, double db)
{
    double actual = energy_db(path) - energy_db(reference);
    if (!(fabs(actual - db) < 0.3))
        fail_test("%s is %.2f dB above %s, not %.2f", path, actual, reference, db);
}

static void the_readme_plays_through_an_equaliser(void **state)
{
    (void)state;
    noise_write("song.wav", 2, SONG_LENGTH, WAV_FLOAT);
    follow("README.md");
    assert_louder_by("equalised.wav", "song.wav", -5.3);
    assert_louder_by("live.wav", "equalised.wav", 3); /* by two players */
}

static void a_listener_hears_the_correction(void **state)
{
    (void)state;
    noise_write("song.wav", 2, SONG_LENGTH, WAV_FLOAT);
    follow("docs/tutorials/listening.md");
    assert_true(scratch_exists("curve.svg") && scratch_exists("rtm/presets/headphones/lean.json"));
    assert_louder_by("corrected.wav", "song.wav", -6.4);
    assert_louder_by("earlier.wav", "corrected.wav", 0);
}

static void an_application_streams_every_sample(void **state)
{
    (void)state;
    Clip wanted = clip_noise(2, 24000); /* more than its FIFO holds */
    clip_write(&wanted, "song.wav");
    follow("docs/tutorials/writing-an-application.md");
    for (size_t i = 0; i < 2 * wanted.length; i++)
        wanted.samples[i] *= pow(10, -6.0 / 20);

    /* A stall may leave a gap. */
    Clip heard = clip_read("live.wav");
    size_t count = 0;
    for (size_t i = 0; i < 2 * heard.length; i++)
        if (heard.samples[i] != 0)
            heard.samples[count++] = heard.samples[i];
    heard.length = count / 2;
    assert_true(clip_error_db(&heard, &wanted) < -120);
    clip_free(&wanted);
    clip_free(&heard);
}

static void a_module_plays(void **state)
{
    (void)state;
    Clip wanted = clip_noise(2, SONG_LENGTH);
    clip_write(&wanted, "song.wav");
    follow("docs/tutorials/writing-a-module.md");
    for (size_t i = 0; i < 2 * wanted.length; i++)
        wanted.samples[i] = tanh(10 * wanted.samples[i]) / 10;
    Clip rendered = clip_read("driven.wav");
    Clip heard = clip_read("live.wav");
    clip_trim(&heard);
    assert_true(clip_error_db(&rendered, &wanted) < -120);
    assert_clips_equal(&heard, &rendered);
    clip_free(&wanted);
    clip_free(&rendered);
    clip_free(&heard);
}

static void an_appliance_comes_back_after_a_power_cut(void **state)
{
    (void)state;
    noise_write("song.wav", 2, SONG_LENGTH, WAV_FLOAT);
    follow("docs/tutorials/building-an-appliance.md");
    assert_true(scratch_exists("speaker.svg"));
    assert_louder_by("ways.wav", "song.wav", -2.9);
    assert_louder_by("bench.wav", "ways.wav", -20);
}

static void a_script_drives_the_daemon(void **state)
{
    (void)state;
    follow("docs/tutorials/scripting.md");
    Clip heard = clip_read("live.wav");
    double peak = 0;
    for (size_t i = 0; i < 2 * heard.length; i++)
        peak = fmax(peak, heard.samples[i]);
    assert_true(fabs(20 * log10(peak) + 20) < 0.1);
    clip_free(&heard);
}

static void the_other_pages_name_real_commands_and_options(void **state)
{
    (void)state;
    expect_exit(0, ARGV("bash", (SOURCE_DIR "/tests/docs/spellings.bash"), root));
}

static void a_page_that_is_wrong_fails(void **state)
{
    (void)state;
    static const struct {
        const char *page, *complaint;
    } cases[] = {
        {"```c\nint x;\n```\n", "page.md:1: this block is neither run nor marked"},
        {"<!-- skip -->\n```sh\ntrue\n```\n", "neither run nor marked"},
        {"Run\n\n    rtm status\n", "write this block between"},
        {"```sh\ntrue\n", "not closed"},
        {"Run\n```sh\nfalse | true\ntrue\n```\n", "page.md:2: failed"},
        {"```sh\nrtmd --rate 1 &\n```\n", "rtmd has ended"},
        {"```sh\necho 12\n```\n<!-- output -->\n```\n1\n```\n", "this was not printed: 1"},
        {"<!-- not run: x -->\n```sh\nrtm tip\n```\n", "there is no command rtm tip"},
        {"<!-- not run: x -->\n```sh\nsudo rtm install --kee\n```\n", "has no option --kee"},
        {"<!-- not run: x -->\n```sh\nscripts/tests\n```\n", "there is no script"},
        {"<!-- not run: x -->\n```sh\nsystemctl start rtm.service\n```\n", "no unit rtm.service"},
    };
    for (size_t i = 0; i < sizeof cases / sizeof *cases; i++) {
        scratch_write("page.md", cases[i].page);
        assert_contains(expect_exit(1, GUIDE_ARGV("page.md"))->err.text, cases[i].complaint);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cli_test(the_readme_plays_through_an_equaliser),
        cli_test(a_listener_hears_the_correction),
        cli_test(an_application_streams_every_sample),
        cli_test(a_module_plays),
        cli_test(an_appliance_comes_back_after_a_power_cut),
        cli_test(a_script_drives_the_daemon),
        cli_test(the_other_pages_name_real_commands_and_options),
        cli_test(a_page_that_is_wrong_fails),
    };
    return cmocka_run_group_tests(tests, installation_setup, installation_teardown);
}
