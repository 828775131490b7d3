/* Capture on another clock, with simulated cards and time. The latency is read from the sound. */
#include "rig.h"
#include "tone.h"

#include "device/toolkit/follower.h"
#include "device/toolkit/skew.h"
#include "support/test.h"

#include <math.h>
#include <stdio.h>

enum {
    CYCLE = 48,   /* samples of the tone */
    PERIOD = 256, /* of capture, whose position moves only by these */
    SECOND = RATE / FRAME,
    SETTLED_SECONDS = 480,
#ifdef RTM_SANITIZED
    SECONDS = SETTLED_SECONDS + 2,
#else
    SECONDS = 3600,
#endif
};

static const double stamp_jitter = 100e-6, wake_jitter = 2e-3, stall = 15e-3;

/* Time is playback's. */
typedef struct World {
    double ppm;
    Adapter adapter;
    Follower follower;
    float tone[2 * (CYCLE + 2 * FRAME)];
    uint64_t frames, taken;
    double now;
    double captured; /* samples, by the time that this frame was due */
    unsigned short seed[3];
} World;

static void world_open(World *world, double ppm)
{
    SoundConfig config = rig_config("null", "null", false);
    *world = (World){.ppm = ppm, .seed = {7}};
    assert_true(adapter_open(&world->adapter, &config, (Signal){RATE, 2}, ADAPTER_FOLLOWS));
    world->follower = follower_for(&world->adapter, (double)PERIOD / RATE, 0.001);
    tone_fill(world->tone, 0, CYCLE + 2 * FRAME, 1.0 / CYCLE);
}

/* False if the frame is silent. A stamp is late, as the interrupt that makes it is. */
static bool world_run_frame(World *world, float *frame)
{
    double rate = RATE * (1 + world->ppm * 1e-6);
    double due = (double)++world->frames / SECOND;
    double late = erand48(world->seed) < 0.001 ? stall : wake_jitter * erand48(world->seed);
    world->now = fmax(world->now, due + late);
    world->captured += rate / SECOND;

    double exact = world->captured + (world->now - due) * rate;
    double noticed = exact - stamp_jitter * erand48(world->seed) * rate;
    double position = floor(noticed / PERIOD) * PERIOD;
    Reading reading = {(size_t)position - world->taken, (noticed - position) / rate,
                       world->now - due - stamp_jitter * erand48(world->seed)};
    size_t surplus = 0;
    if (!follower_admits(&world->follower, &world->adapter, reading, &surplus))
        return false;
    world->taken += surplus;
    memcpy(world->adapter.samples, world->tone + 2 * (world->taken % CYCLE),
           2 * world->adapter.due * sizeof(float));
    world->taken += world->adapter.due;
    adapter_capture(&world->adapter, frame);
    return true;
}

typedef struct Outcome {
    double least, most; /* the latency in samples, less what it was at first */
    double noise_db;    /* the worst, once settled */
} Outcome;

/* The drift changes by `warming` in each second, and by `jump` after the first minute. */
static Outcome simulate(double ppm, double warming, double jump, size_t seconds)
{
    static float heard[2 * RATE];
    World world;
    Outcome outcome = {.noise_db = -INFINITY};
    world_open(&world, ppm);
    while (!world_run_frame(&world, heard))
        assert_true(world.frames < 4);
    assert_true(world_run_frame(&world, heard));
    double first = world.captured / CYCLE - tone_phase(heard);
    double latency = 0;
    for (size_t second = 0; second < seconds; second++) {
        world.ppm += warming + (second == 60 ? jump : 0);
        for (float *frame = heard; frame < heard + 2 * RATE; frame += FRAME_VALUES) {
            if (!world_run_frame(&world, frame))
                fail_test("capture ran dry in second %zu", second);
            double wrapped = world.captured / CYCLE - tone_phase(frame) - first;
            latency = wrapped + round(latency - wrapped);
            outcome.least = fmin(outcome.least, latency * CYCLE);
            outcome.most = fmax(outcome.most, latency * CYCLE);
        }
        if (second >= SETTLED_SECONDS && second % 30 == 0)
            outcome.noise_db = fmax(outcome.noise_db, tone_fit(heard, RATE).noise_db);
    }
    adapter_close(&world.adapter);
    printf("%+.0f ppm for %zu s: the latency moves by %.1f samples; THD+N %.1f dB\n", ppm, seconds,
           outcome.most - outcome.least, outcome.noise_db);
    return outcome;
}

static void expect_an_hour(double ppm, double warming)
{
    Outcome outcome = simulate(ppm, warming, 0, SECONDS);
    assert_true(outcome.most - outcome.least < FRAME);
    assert_true(isfinite(outcome.noise_db) && outcome.noise_db < -110);
}

static void a_fast_card_is_followed_for_an_hour(void **state)
{
    (void)state;
    expect_an_hour(200, 0);
}

static void a_slow_card_that_warms_up_is_followed_for_an_hour(void **state)
{
    (void)state;
    expect_an_hour(-200, -0.001);
}

static void a_clock_that_is_far_out_or_jumps_is_caught(void **state)
{
    (void)state;
    Outcome far = simulate(-2000, 0, 0, 30);
    Outcome jumping = simulate(100, 0, -400, 120);
    assert_true(far.most - far.least < FRAME && jumping.most - jumping.least < FRAME);
}

static void what_may_share_a_clock_is_left_alone_until_it_drifts(void **state)
{
    (void)state;
    for (int ppm = 0; ppm <= 200; ppm += 200) {
        World world;
        float frame[FRAME_VALUES] = {0};
        world_open(&world, ppm);
        world.follower.dormant = true;
        size_t silent = 0;
        while (world.frames < 30 * SECOND)
            silent += !world_run_frame(&world, frame);
        assert_true(silent < 4);
        bool is_exact = false;
        for (size_t i = 0; i < CYCLE; i++)
            is_exact |= frame[0] == world.tone[2 * i] && frame[1] == world.tone[2 * i + 1];
        assert_int_equal(is_exact, ppm == 0);
        assert_true(world.captured - (double)world.taken < PERIOD + FRAME);
        adapter_close(&world.adapter);
    }
}

/* Gives the seconds that it took, or an hour. Readings are up to a millisecond out, in a slow beat
 * as on USB, and now and then a stall adds much more. */
static double skew_notice(double ppm, Skew *skew)
{
    unsigned short seed[3] = {7};
    *skew = (Skew){.window = 0.1};
    size_t frame = 0;
    for (; frame < 3600 * SECOND; frame++) {
        double now = (double)frame / SECOND;
        double error = fmod(now * 50e-6, 0.001) + (erand48(seed) < 0.05 ? stall : 0);
        if (skew_notices(skew, 0.02 + now * ppm * 1e-6 + error, 1.0 / SECOND))
            break;
    }
    return (double)frame / SECOND;
}

static void two_clocks_are_told_from_one_that_is_read_badly(void **state)
{
    (void)state;
    Skew skew;
    assert_true(skew_notice(0, &skew) == 3600);
    assert_in_range(lround(skew_notice(100, &skew)), 10, 21);
    assert_true(skew.drift > 0);
    assert_in_range(lround(skew_notice(-100, &skew)), 19, 31);
    assert_true(skew.drift < 0);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_fast_card_is_followed_for_an_hour),
        cmocka_unit_test(a_slow_card_that_warms_up_is_followed_for_an_hour),
        cmocka_unit_test(a_clock_that_is_far_out_or_jumps_is_caught),
        cmocka_unit_test(what_may_share_a_clock_is_left_alone_until_it_drifts),
        cmocka_unit_test(two_clocks_are_told_from_one_that_is_read_badly),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
