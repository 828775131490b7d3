/* Runs on the host, once the guest has ended: `hda_heard FILE`. Each noise that hda.c played must
 * be in the WAV file that qemu wrote, bit for bit. */
#include "support/test.h"
#include "waveform.h"

static const char *path;

static void is_heard(void **state)
{
    Clip heard = clip_read(path);
    Clip noise = waveform_noise(2, 16, *(const HeardNoise *)*state);
    assert_true(waveform_contains(&heard, &noise));
    clip_free(&noise);
    clip_free(&heard);
}

#define heard_test(NAME, SEED)                    \
    {                                             \
        NAME, is_heard, NULL, NULL, &(HeardNoise) \
        {                                         \
            SEED                                  \
        }                                         \
    }

int main(int argc, char **argv)
{
    if (argc != 2)
        return 2;
    path = argv[1];
    const struct CMUnitTest tests[] = {
        heard_test("hda_is_exact", HEARD_PLAIN),
        heard_test("hda_is_exact_with_a_short_frame", HEARD_WITH_SHORT_FRAME),
        heard_test("hda_is_exact_after_an_xrun", HEARD_AFTER_XRUN),
        heard_test("hda_is_exact_after_suspend", HEARD_AFTER_SUSPEND),
        heard_test("hda_is_exact_after_replug", HEARD_AFTER_REPLUG),
        heard_test("hda_is_exact_through_the_default_pcm", HEARD_THROUGH_DEFAULT),
        heard_test("hda_is_exact_through_it_after_replug", HEARD_THROUGH_DEFAULT_AGAIN),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
