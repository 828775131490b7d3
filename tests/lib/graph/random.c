/* Random task files sound as a plain evaluator says. $RTM_GRAPHS gives how many of each width. */
#include "desk.h"
#include "sketch.h"
#include "support/harness.h"

#include <math.h>

enum {
    USUAL_GRAPHS = 60,
    LENGTH = 300,
};

static void sketch_check(const Desk *desk, Sketch *sketch, unsigned long seed)
{
    double peak = 0;
    size_t width = desk->width;
    Clip in = clip_noise(width, LENGTH);
    Clip wanted = sketch_evaluate(sketch, &in, &peak);
    sketch_write(sketch, "t.json");
    Clip out = desk_play(desk, "t.json", &in);
    for (size_t i = 0; i < width * LENGTH; i++)
        if (!(fabs(out.samples[i] - wanted.samples[i]) <= 1e-5 * peak))
            fail_test("width %zu, seed %lu: sample %zu of channel %zu is %g, not %g, for %s", width,
                      seed, i / width, i % width, out.samples[i], wanted.samples[i],
                      scratch_read("t.json", NULL));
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
    for (uint32_t width = 1; width <= MOST_WIDTH; width++) {
        Desk desk = desk_open(width, 7 + 9 * width, 1);
        unsigned long tangled = 0;
        for (unsigned long seed = 1; seed <= count; seed++) {
            Sketch sketch = sketch_new(seed * MOST_WIDTH + width, (int)width, (int)desk.frame);
            if (!sketch_find_delays(&sketch))
                continue;
            tangled += delays_count(&sketch) > 1;
            sketch_check(&desk, &sketch, seed);
        }
        desk_close(&desk);
        assert_true(tangled >= count / 5);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cli_test(random_files_match_the_evaluator),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
