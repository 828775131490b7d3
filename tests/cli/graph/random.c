/* Random task files render as a plain evaluator says. $RTM_GRAPHS gives how many. */
#include "cli/harness.h"
#include "sketch.h"

#include <math.h>
#include <stdio.h>

enum {
    USUAL_GRAPHS = 80,
    LENGTH = 300,
};

static Clip sketch_render(Sketch *sketch)
{
    char frame[16];
    snprintf(frame, sizeof frame, "%d", sketch->frame);
    sketch_write(sketch, "t.json");
    rtm_ok("render", "t.json", "in.wav", "out.wav", "--frame", frame);
    return clip_read("out.wav");
}

static void sketch_check(Sketch *sketch, unsigned long seed)
{
    double peak = 0;
    Clip in = clip_noise((size_t)sketch->parts[0].outputs, LENGTH);
    clip_write(&in, "in.wav");
    Clip wanted = sketch_evaluate(sketch, &in, &peak);
    Clip out = sketch_render(sketch);
    assert_int_equal(out.channels * out.length, wanted.channels * wanted.length);
    for (size_t i = 0; i < out.channels * out.length; i++)
        if (!(fabs(out.samples[i] - wanted.samples[i]) <= 1e-5 * peak))
            fail_test("seed %lu, frame %d: sample %zu of channel %zu is %g, not %g, for %s", seed,
                      sketch->frame, i / out.channels, i % out.channels, out.samples[i],
                      wanted.samples[i], scratch_read("t.json", NULL));
    clip_free(&in);
    clip_free(&out);
    clip_free(&wanted);
}

static int delays_count(const Sketch *sketch)
{
    int count = 0;
    for (int i = 0; i < sketch->strand_count; i++)
        count += sketch->strands[i].delayed;
    return count;
}

static void random_files_match_the_evaluator(void **state)
{
    (void)state;
    const char *asked = getenv("RTM_GRAPHS");
    unsigned long count = asked ? strtoul(asked, NULL, 10) : USUAL_GRAPHS;
    unsigned long tangled = 0;
    for (unsigned long seed = 1; seed <= count; seed++) {
        Sketch sketch = sketch_new(seed);
        if (!sketch_find_delays(&sketch))
            continue;
        tangled += delays_count(&sketch) > 1;
        sketch_check(&sketch, seed);
    }
    assert_true(tangled >= count / 5);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cli_test(random_files_match_the_evaluator),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
