/* The ring between the frame clock and a disk thread. */
#include "device/file/spool.h"

#include "support/test.h"

#include <sched.h>

typedef struct Reader {
    Spool spool;
    size_t count, wrong;
} Reader;

static void read_all(void *context)
{
    Reader *reader = context;
    for (SpoolSpan span; (span = spool_contents(&reader->spool, SIZE_MAX)).length > 0;) {
        for (size_t i = 0; i < 3 * span.length; i++)
            reader->wrong += span.samples[i] != (float)reader->count++;
        spool_did_get(&reader->spool, span.length);
    }
}

static void all_comes_through_in_order_as_the_ring_wraps(void **state)
{
    (void)state;
    Reader reader = {0};
    Spool *spool = &reader.spool;
    Problem problem;
    assert_true(spool_start(spool, &(SoundConfig){.rate = 8000, .channels = 3}, read_all, &reader,
                            &problem));
    size_t count = 0;
    while (count < 20 * spool->capacity) {
        SpoolSpan span = spool_room(spool, 997);
        for (size_t i = 0; i < 3 * span.length; i++)
            span.samples[i] = (float)count++;
        spool_did_put(spool, span.length);
        spool_announce(spool, span.length);
        if (span.length == 0)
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
