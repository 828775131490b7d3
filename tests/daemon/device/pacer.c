/* The pacer's deadlines, on a clock that the tests make up. */
#include "device/toolkit/pacer.h"

#include "support/test.h"

static const int64_t start = 5000000000;
static const int64_t millisecond = 1000000;

static int64_t next_due(Pacer *pacer, int64_t now)
{
    int64_t due = 0;
    assert_true(pacer_next(pacer, now, &due));
    return due;
}

static void days_of_late_wake_ups_add_no_drift(void **state)
{
    (void)state;
    /* The frame is no whole number of nanoseconds. */
    Pacer pacer = {.rate = 352800, .frame = 8000};
    int64_t seconds = 200000;
    int64_t due = next_due(&pacer, start);
    assert_int_equal(due, start);
    for (int64_t i = 0; i < seconds * pacer.rate / pacer.frame; i++)
        due = next_due(&pacer, due + millisecond);
    assert_int_equal(due, start + seconds * 1000 * millisecond);
}

static void a_short_stall_is_caught_up_with(void **state)
{
    (void)state;
    Pacer pacer = {.rate = 48000, .frame = 240};
    next_due(&pacer, start);
    for (int64_t frame = 1; frame < 20; frame++)
        assert_int_equal(next_due(&pacer, start + 50 * millisecond),
                         start + frame * 5 * millisecond);
}

static void a_long_stall_skips_once(void **state)
{
    (void)state;
    Pacer pacer = {.rate = 48000, .frame = 240};
    next_due(&pacer, start);
    int64_t now = start + 6 * millisecond + PACER_LONG_STALL_NS;
    int64_t due = 0;
    assert_false(pacer_next(&pacer, now, &due));
    assert_int_equal(due, now);
    assert_int_equal(next_due(&pacer, now), now + 5 * millisecond);
}

static void a_lead_lets_frames_run_early(void **state)
{
    (void)state;
    Pacer pacer = {.rate = 48000, .frame = 240, .lead = 480};
    assert_int_equal(next_due(&pacer, start), start - 10 * millisecond);
    assert_int_equal(next_due(&pacer, start), start - 5 * millisecond);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(days_of_late_wake_ups_add_no_drift),
        cmocka_unit_test(a_short_stall_is_caught_up_with),
        cmocka_unit_test(a_long_stall_skips_once),
        cmocka_unit_test(a_lead_lets_frames_run_early),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
