/* The ring between the frame clock and a disk thread. */
#include "device/file/spool.h"

#include "support/test.h"

#include <sched.h>

typedef struct Reader {
    Spool spool;
    size_t count, wrong;
} Reader;

// NOLINTNEXTLINE(readability-non-const-parameter): an input fills the samples
static size_t read_all(void *context, float *samples, size_t length)
{
    Reader *reader = context;
    for (size_t i = 0; i < 3 * length; i++)
        reader->wrong += samples[i] != (float)reader->count++;
    return length;
}

/* What the ring has no room for is offered again. */
static void on_full(void *context)
{
    (void)context;
}

static void all_comes_through_in_order_as_the_ring_wraps(void **state)
{
    (void)state;
    Reader reader = {0};
    Spool *spool = &reader.spool;
    Problem problem;
    assert_true(spool_start(spool, &(SoundConfig){.rate = 8000, .channels = 3},
                            (SpoolFile){SOUND_OUTPUT, &reader, read_all, on_full}, &problem));
    size_t count = 0;
    while (count < 20 * spool->capacity) {
        float samples[3 * 997];
        for (size_t i = 0; i < 3 * 997; i++)
            samples[i] = (float)(count + i);
        size_t moved = spool_move(spool, samples, 997);
        count += 3 * moved;
        if (moved == 0)
            sched_yield();
    }
    spool_stop(spool);
    assert_int_equal(reader.count, count);
    assert_int_equal(reader.wrong, 0);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(all_comes_through_in_order_as_the_ring_wraps),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
