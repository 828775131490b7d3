/* The frame clock with several shared states. The test plays the DSPs and the sound device, and
 * frames are so long that no wait runs out unless it says so. */
#include "clock/clock.h"

#include "device/sound.h"
#include "support/test.h"

#include <pthread.h>
#include <semaphore.h>
#include <stdio.h>

enum {
    DSPS = 3,
    FRAME_SECONDS = 1000,
    PATIENCE_SECONDS = 60,
};

#define await(CONDITION)                                                                           \
    for (int64_t end_ = monotonic_now() + (int64_t)PATIENCE_SECONDS * NS_PER_SECOND; !(CONDITION); \
         futex_wait(&never_rung, 0, monotonic_now() + 100000))                                     \
        if (monotonic_now() > end_)                                                                \
    fail_test("it never came true that %s", #CONDITION)

static const SoundConfig gear = {.rate = 1, .frame = FRAME_SECONDS, .channels = 1};
static _Atomic uint32_t never_rung;
static SharedState *shared_states[DSPS];
static Clock *frame_clock;

/* ---- The sound device ---- */

static sem_t ticks;
static _Atomic uint64_t ticks_awaited, ticks_taken;
static _Atomic bool stuck;

SoundStatus sound_wait(Sound *sound)
{
    (void)sound;
    ticks_awaited++;
    sem_wait(&ticks);
    ticks_taken++;
    return atomic_exchange(&stuck, false) ? SOUND_STUCK : SOUND_OK;
}

void sound_read(Sound *sound, float *samples, uint32_t frames)
{
    (void)sound;
    memset(samples, 0, (size_t)frames * gear.frame * sizeof *samples);
}

void sound_write(Sound *sound, const float *samples, uint32_t frames)
{
    (void)sound, (void)samples, (void)frames;
}

bool sound_is_null(const Sound *sound, Direction direction)
{
    (void)direction;
    return !sound;
}

bool sound_has_failure(const Sound *sound)
{
    return sound;
}

/* ---- The DSPs ---- */

static bool has_order(size_t dsp)
{
    return shared_states[dsp]->ordered != shared_states[dsp]->served;
}

static void expect_order(size_t dsp, uint64_t frame)
{
    await(has_order(dsp));
    assert_int_equal(shared_states[dsp]->frame, frame);
}

static void run_frames(size_t dsp, uint32_t count)
{
    shared_states[dsp]->frame += count;
    shared_states[dsp]->delivered += count;
}

static void serve(size_t dsp, uint64_t frame)
{
    SharedState *shared = shared_states[dsp];
    expect_order(dsp, frame);
    run_frames(dsp, shared->count - shared->delivered);
    shared->served = shared->ordered;
    futex_wake(&shared->served);
}

static void serve_with_cue(size_t dsp, uint64_t frame, uint64_t cue, uint64_t cue_frame)
{
    expect_order(dsp, frame);
    assert_int_equal(shared_states[dsp]->cue, cue);
    assert_int_equal(shared_states[dsp]->cue_frame, cue_frame);
    serve(dsp, frame);
}

/* The shared state names no thread, so the watchdog has nobody to signal. */
static void attach(size_t dsp)
{
    shared_states[dsp]->ordered = shared_states[dsp]->served = 0;
    clock_attach(frame_clock, dsp, getpid());
}

/* ---- The clock ---- */

static void ignore_news(void *context)
{
    (void)context;
}

static int start(bool stepped)
{
    ticks_awaited = ticks_taken = 0;
    sem_init(&ticks, 0, 0);
    for (size_t i = 0; i < DSPS; i++) {
        shared_states[i] = aligned_alloc(alignof(SharedState), sizeof(SharedState));
        assert_non_null(shared_states[i]);
        memset(shared_states[i], 0, offsetof(SharedState, lists[LIST_REALTIME].events));
    }
    frame_clock = clock_new(NULL, stepped, shared_states, DSPS, ignore_news, NULL);
    for (size_t i = 0; i < DSPS; i++)
        attach(i);
    clock_set_gear(frame_clock, gear.rate, gear.frame, gear.channels);
    clock_resume(frame_clock);
    return 0;
}

static int start_real_time(void **state)
{
    (void)state;
    return start(false);
}

static int start_stepped(void **state)
{
    (void)state;
    return start(true);
}

static int stop(void **state)
{
    (void)state;
    for (size_t i = 0; i < DSPS; i++)
        clock_detach(frame_clock, i);
    stuck = true;
    sem_post(&ticks);
    clock_free(frame_clock);
    stuck = false;
    for (size_t i = 0; i < DSPS; i++)
        free(shared_states[i]);
    return 0;
}

static bool is_asleep(int thread)
{
    char text[128];
    snprintf(text, sizeof text, "/proc/self/task/%d/stat", thread);
    FILE *file = fopen(text, "r");
    assert_non_null(file);
    bool asleep = fgets(text, sizeof text, file) && strstr(text, ") S");
    fclose(file);
    return asleep;
}

/* Begins a frame, however little time the last has had. */
static void hurry(uint64_t frame)
{
    Watchdog *first = &frame_clock->lanes[0].watchdog;
    int64_t frame_ns = first->frame_ns;
    await(ticks_awaited == frame + 1);
    first->frame_ns = 0;
    atomic_store(&first->first_latest_ns, UINT32_MAX);
    sem_post(&ticks);
    serve(0, frame);
    await(ticks_awaited == frame + 2);
    first->frame_ns = frame_ns;
}

/* ---- Real time ---- */

static void a_cue_is_given_in_one_frame_to_all(void **state)
{
    (void)state;
    for (uint64_t frame = 0; frame < 5; frame++) {
        sem_post(&ticks);
        expect_order(0, frame);
        if (frame == 1)
            clock_cue(frame_clock, 7);
        for (size_t i = DSPS; i-- > 0;)
            serve_with_cue(i, frame, frame < 2 ? 0 : 7, frame < 2 ? 0 : 2);
    }
}

static void a_burst_waits_for_every_dsp(void **state)
{
    (void)state;
    sem_post(&ticks);
    sem_post(&ticks);
    serve(0, 0);
    serve(1, 0);
    await(ticks_taken == 2 && is_asleep(frame_clock->lanes[0].thread_id));
    assert_false(has_order(0) || has_order(1));
    serve(2, 0);
    for (size_t i = 0; i < DSPS; i++)
        serve(i, 1);
}

static void the_others_go_on_without_one_that_is_detached(void **state)
{
    (void)state;
    for (uint64_t frame = 0; frame < 2ULL * DSPS; frame += 2) {
        size_t gone = frame / 2;
        sem_post(&ticks);
        expect_order(gone, frame);
        clock_detach(frame_clock, gone);
        for (size_t i = 1; i < DSPS; i++)
            serve((gone + i) % DSPS, frame);
        await(frame_clock->lanes[gone].late_frames == 1);
        attach(gone);
        sem_post(&ticks);
        for (size_t i = 0; i < DSPS; i++)
            serve(i, frame + 1);
    }
}

/* DSP 1 stays in frame 0 while that many more begin, each with a cue of its own number. */
static void fall_behind(uint64_t frames)
{
    clock_detach(frame_clock, 2);
    sem_post(&ticks);
    serve(0, 0);
    expect_order(1, 0);
    clock_cue(frame_clock, 1);
    hurry(1);
    for (uint64_t frame = 2; frame <= frames; frame++) {
        clock_cue(frame_clock, frame);
        sem_post(&ticks);
        serve_with_cue(0, frame, frame, frame);
    }
    serve(1, 0);
}

static void a_late_dsp_catches_up_on_three_frames_and_their_cues(void **state)
{
    (void)state;
    fall_behind(4);
    for (uint64_t frame = 1; frame <= 4; frame++)
        serve_with_cue(1, frame, frame, frame);
    assert_int_equal(frame_clock->lanes[1].late_frames, 0);
}

static void a_later_dsp_jumps_to_the_present(void **state)
{
    (void)state;
    fall_behind(5);
    serve_with_cue(1, 5, 5, 5);
    assert_int_equal(frame_clock->lanes[1].late_frames, 4);
}

/* ---- Stepping ---- */

static void begin_batch(uint64_t frames)
{
    clock_step_to(frame_clock, frames);
    for (size_t i = 0; i < DSPS; i++) {
        expect_order(i, 0);
        assert_true(shared_states[i]->stepped);
    }
}

static void each_dsp_hears_how_far_the_hindmost_is(void **state)
{
    (void)state;
    begin_batch(100);
    serve(0, 0);
    run_frames(1, 30);
    run_frames(2, 50);
    await(shared_states[2]->all_done == 30);
    serve(1, 30);
    await(shared_states[0]->all_done == 50);
    assert_int_equal(frame_clock->steps_done, 0);
    serve(2, 50);
    await(frame_clock->steps_done == 100);
    assert_int_equal(shared_states[1]->all_done, 100);
}

static void a_new_dsp_finishes_the_batch(void **state)
{
    (void)state;
    begin_batch(100);
    run_frames(1, 30);
    clock_detach(frame_clock, 1);
    serve(0, 0);
    serve(2, 0);
    attach(1);
    serve(1, 30);
    await(frame_clock->steps_done == 100);
}

static void *serve_once_released(void *unused)
{
    run_frames(0, 10);
    await(shared_states[0]->all_done == 10);
    serve(0, 10);
    return unused;
}

static void parking_releases_those_that_wait_for_a_dead_dsp(void **state)
{
    (void)state;
    pthread_t waiter;
    begin_batch(100);
    clock_detach(frame_clock, 1);
    serve(2, 0);
    assert_int_equal(pthread_create(&waiter, NULL, serve_once_released, NULL), 0);
    clock_park(frame_clock);
    pthread_join(waiter, NULL);
    assert_int_equal(frame_clock->steps_done, 100);
}

int main(void)
{
#define real_time_test(TEST) cmocka_unit_test_setup_teardown(TEST, start_real_time, stop)
#define stepped_test(TEST) cmocka_unit_test_setup_teardown(TEST, start_stepped, stop)
    const struct CMUnitTest tests[] = {
        real_time_test(a_cue_is_given_in_one_frame_to_all),
        real_time_test(a_burst_waits_for_every_dsp),
        real_time_test(the_others_go_on_without_one_that_is_detached),
        real_time_test(a_late_dsp_catches_up_on_three_frames_and_their_cues),
        real_time_test(a_later_dsp_jumps_to_the_present),
        stepped_test(each_dsp_hears_how_far_the_hindmost_is),
        stepped_test(a_new_dsp_finishes_the_batch),
        stepped_test(parking_releases_those_that_wait_for_a_dead_dsp),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
