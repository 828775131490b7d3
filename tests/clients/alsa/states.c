/* Each call in each state, against what the kernel does for a sound card (sound/core/pcm_native.c).
 * A row says so where alsa-lib gives a plugin no way to do the same. */
#include "setting.h"

#include <pthread.h>
#include <stdatomic.h>

enum {
    FRAME = 240,
    BUFFER = 20 * FRAME,
    MOST_LOOKS = 60000,
};

/* What is done to a stream that is prepared and empty, or to one in another of these. */
typedef enum Step {
    END,
    FILL, /* writes a buffer less one sample, which does not start it */
    START,
    RUN,     /* two frames */
    RUN_OUT, /* more frames than the buffer holds */
    MOVE,    /* writes or reads one frame */
    DELAY,
    DRAIN,
    BLOCKING_DRAIN,
    DROP,
    PAUSE,
    RESUME,
    PREPARE,
    RESET,
    HW_PARAMS,
    HW_FREE,
    GEAR,
    AVAIL,
    POLL,
    AWAIT_SETUP, /* with no call that reaches the plugin */
} Step;

#define PLAY SND_PCM_STREAM_PLAYBACK
#define RECORD SND_PCM_STREAM_CAPTURE
#define PLAYING FILL, START, RUN
#define RECORDING START, RUN
#define STATE(NAME) SND_PCM_STATE_##NAME

typedef struct Row {
    snd_pcm_stream_t direction;
    Step steps[10];
    long result; /* of the last step */
    snd_pcm_state_t state;
    unsigned short events;
} Row;

static const Row rows[] = {
    /* Starting and running. */
    {PLAY, {POLL}, 0, STATE(PREPARED), POLLOUT},
    {PLAY, {FILL, POLL}, 0, STATE(PREPARED), 0},
    {PLAY, {PLAYING, AVAIL}, 2 * FRAME + 1, STATE(RUNNING), 0},
    {PLAY, {PLAYING, RUN, RUN, POLL}, 0, STATE(RUNNING), POLLOUT},
    {PLAY, {PLAYING, START}, -EBADFD, STATE(RUNNING), 0},
    {RECORD, {POLL}, 0, STATE(PREPARED), 0},
    {RECORD, {RECORDING, RUN, RUN, POLL}, 0, STATE(RUNNING), POLLIN},

    /* A drain that does not block. Where it is over at once, a card still says EAGAIN. */
    {PLAY, {DRAIN}, 0, STATE(SETUP), POLLOUT | POLLERR},
    {PLAY, {FILL, DRAIN}, -EAGAIN, STATE(DRAINING), 0},
    {PLAY, {FILL, DRAIN, RUN_OUT, POLL}, 0, STATE(SETUP), POLLOUT | POLLERR},
    {PLAY, {PLAYING, DRAIN, RUN, RUN, RUN, DRAIN}, -EAGAIN, STATE(DRAINING), 0},
    {PLAY, {PLAYING, DRAIN, RUN_OUT, POLL}, 0, STATE(SETUP), POLLOUT | POLLERR},
    {PLAY, {PLAYING, DRAIN, RUN_OUT, AVAIL}, BUFFER, STATE(SETUP), POLLOUT | POLLERR},
    {PLAY, {PLAYING, DRAIN, RUN_OUT, AWAIT_SETUP}, 0, STATE(SETUP), POLLOUT | POLLERR},
    {PLAY, {PLAYING, DRAIN, RUN_OUT, POLL, PREPARE, AVAIL}, BUFFER, STATE(PREPARED), POLLOUT},
    {PLAY, {PLAYING, DRAIN, MOVE}, -EBADFD, STATE(DRAINING), 0},
    {PLAY, {PLAYING, DRAIN, PAUSE}, -EBADFD, STATE(DRAINING), 0},
    {PLAY, {PLAYING, DRAIN, DROP}, 0, STATE(SETUP), POLLOUT | POLLERR},
    {PLAY, {PLAYING, DRAIN, DROP, PREPARE, FILL, DRAIN}, -EAGAIN, STATE(DRAINING), 0},
    {PLAY, {PLAYING, DROP, DRAIN}, 0, STATE(SETUP), POLLOUT | POLLERR},
    {PLAY, {PLAYING, RUN_OUT, AVAIL, DRAIN}, 0, STATE(SETUP), POLLOUT | POLLERR},
    {RECORD, {START, DRAIN}, 0, STATE(SETUP), POLLIN | POLLERR},
    {RECORD, {RECORDING, DRAIN}, -EAGAIN, STATE(DRAINING), POLLIN},
    {RECORD, {RECORDING, DRAIN, RUN, AVAIL}, 2 * FRAME, STATE(DRAINING), POLLIN},
    {RECORD, {RECORDING, DRAIN, MOVE, MOVE, AVAIL}, 0, STATE(SETUP), POLLIN | POLLERR},

    /* A drain that blocks, on a PCM that was opened not to. */
    {PLAY, {BLOCKING_DRAIN}, 0, STATE(SETUP), POLLOUT | POLLERR},
    {PLAY, {FILL, BLOCKING_DRAIN}, 0, STATE(SETUP), POLLOUT | POLLERR},
    {PLAY, {PLAYING, BLOCKING_DRAIN}, 0, STATE(SETUP), POLLOUT | POLLERR},
    {PLAY, {PLAYING, DRAIN, BLOCKING_DRAIN}, 0, STATE(SETUP), POLLOUT | POLLERR},
    {PLAY, {FILL, BLOCKING_DRAIN, PREPARE, FILL, DRAIN}, -EAGAIN, STATE(DRAINING), 0},

    /* alsa-lib turns these into a drop. A card would play on, stay PREPARED, and stay DRAINING. */
    {PLAY, {PLAYING, PAUSE, DRAIN}, 0, STATE(SETUP), POLLOUT | POLLERR},
    {RECORD, {DRAIN}, 0, STATE(SETUP), POLLIN | POLLERR},
    {RECORD, {RECORDING, BLOCKING_DRAIN}, 0, STATE(SETUP), POLLIN | POLLERR},

    /* Pause and drop. */
    {PLAY, {FILL, PAUSE}, -EBADFD, STATE(PREPARED), 0},
    {PLAY, {PLAYING, RESUME}, -EBADFD, STATE(RUNNING), 0},
    {PLAY, {PLAYING, PAUSE, RUN_OUT, DELAY}, BUFFER - 2 * FRAME - 1, STATE(PAUSED), 0},
    {PLAY, {PLAYING, RUN, RUN, PAUSE, MOVE}, FRAME, STATE(PAUSED), POLLOUT},
    {PLAY, {PLAYING, PAUSE, RESUME, RUN, AVAIL}, 4 * FRAME + 1, STATE(RUNNING), 0},
    {PLAY, {PLAYING, PAUSE, DROP}, 0, STATE(SETUP), POLLOUT | POLLERR},
    {PLAY, {PLAYING, DROP, MOVE}, -EBADFD, STATE(SETUP), POLLOUT | POLLERR},
    {PLAY, {PLAYING, DROP, DELAY}, -EBADFD, STATE(SETUP), POLLOUT | POLLERR},
    {PLAY, {PLAYING, DROP, START}, -EBADFD, STATE(SETUP), POLLOUT | POLLERR},
    {RECORD, {RECORDING, PAUSE, RUN_OUT, AVAIL}, 2 * FRAME, STATE(PAUSED), 0},
    {RECORD, {RECORDING, DROP, MOVE}, -EBADFD, STATE(SETUP), POLLIN | POLLERR},

    /* Whichever call comes first finds an xrun. */
    {PLAY, {PLAYING, RUN_OUT, POLL}, 0, STATE(XRUN), POLLOUT | POLLERR},
    {PLAY, {PLAYING, RUN_OUT, DELAY}, -EPIPE, STATE(XRUN), POLLOUT | POLLERR},
    {PLAY, {PLAYING, RUN_OUT, MOVE}, -EPIPE, STATE(XRUN), POLLOUT | POLLERR},
    {PLAY, {PLAYING, RUN_OUT, POLL, DROP}, 0, STATE(SETUP), POLLOUT | POLLERR},
    {PLAY, {FILL, GEAR, POLL}, 0, STATE(XRUN), POLLOUT | POLLERR},
    {PLAY, {PLAYING, PAUSE, GEAR, RESUME, POLL}, 0, STATE(XRUN), POLLOUT | POLLERR},
    {RECORD, {RECORDING, RUN_OUT, POLL}, 0, STATE(XRUN), POLLIN | POLLERR},
    {RECORD, {RECORDING, RUN_OUT, MOVE}, -EPIPE, STATE(XRUN), POLLIN | POLLERR},

    /* Prepare. A card refuses it while it runs or drains, but alsa-lib has by then lost the
       pointers. */
    {PLAY, {FILL, PREPARE, AVAIL}, BUFFER, STATE(PREPARED), POLLOUT},
    {PLAY, {PLAYING, PAUSE, PREPARE, AVAIL}, BUFFER, STATE(PREPARED), POLLOUT},
    {PLAY, {PLAYING, RUN_OUT, POLL, PREPARE, AVAIL}, BUFFER, STATE(PREPARED), POLLOUT},
    {PLAY, {PLAYING, PREPARE, RUN, AVAIL}, BUFFER, STATE(PREPARED), POLLOUT},
    {PLAY, {PLAYING, DRAIN, PREPARE, RUN_OUT, AVAIL}, BUFFER, STATE(PREPARED), POLLOUT},
    {RECORD, {RECORDING, RUN_OUT, POLL, PREPARE, RUN, AVAIL}, 0, STATE(PREPARED), 0},

    /* A reset empties the buffer and keeps the state. */
    {PLAY, {FILL, RESET, AVAIL}, BUFFER, STATE(PREPARED), POLLOUT},
    {PLAY, {PLAYING, PAUSE, RESET, MOVE, DELAY}, FRAME, STATE(PAUSED), POLLOUT},
    {PLAY, {PLAYING, AVAIL, PAUSE, RESET, AVAIL}, BUFFER, STATE(PAUSED), POLLOUT},
    {PLAY, {PLAYING, RESET, AVAIL}, -EPIPE, STATE(XRUN), POLLOUT | POLLERR},
    {RECORD, {RECORDING, MOVE, RESET, AVAIL, RUN, AVAIL}, 2 * FRAME, STATE(RUNNING), 0},

    /* Parameters. */
    {PLAY, {HW_FREE}, 0, STATE(OPEN), POLLOUT | POLLERR},
    {PLAY, {FILL, HW_PARAMS, AVAIL}, BUFFER, STATE(PREPARED), POLLOUT},
    {PLAY, {PLAYING, DROP, HW_FREE, HW_PARAMS, PLAYING, AVAIL}, 2 * FRAME + 1, STATE(RUNNING), 0},
    {PLAY, {FILL, BLOCKING_DRAIN, HW_PARAMS, FILL, DRAIN}, -EAGAIN, STATE(DRAINING), 0},
    {RECORD, {RECORDING, DROP, HW_PARAMS, AVAIL}, 0, STATE(PREPARED), 0},
};

static DSPDevice *device;
static float sound[BUFFER][2];
static atomic_bool is_stepping;

static void *step_on(void *unused)
{
    while (is_stepping)
        DSPStepFrames(device, 1);
    return unused;
}

static int drain_blocking(snd_pcm_t *pcm)
{
    pthread_t stepper;
    is_stepping = snd_pcm_stream(pcm) == PLAY;
    assert_int_equal(snd_pcm_nonblock(pcm, 0), 0);
    assert_int_equal(pthread_create(&stepper, NULL, step_on, NULL), 0);
    int result = snd_pcm_drain(pcm);
    is_stepping = false;
    pthread_join(stepper, NULL);
    assert_int_equal(snd_pcm_nonblock(pcm, 1), 0);
    return result;
}

static int await_setup(snd_pcm_t *pcm)
{
    for (int i = 0; i < MOST_LOOKS && snd_pcm_state(pcm) != STATE(SETUP); i++)
        poll(NULL, 0, 1);
    return 0;
}

static long delay_of(snd_pcm_t *pcm)
{
    snd_pcm_sframes_t delay = 0;
    int error = snd_pcm_delay(pcm, &delay);
    return error ? error : delay;
}

static int gear_shift(void)
{
    assert_call(StdSndSetSampleAndFrameRate(device, 24000, FRAME));
    assert_call(StdSndSetSampleAndFrameRate(device, 48000, FRAME));
    return 0;
}

static long step_take(snd_pcm_t *pcm, Step step)
{
    switch (step) {
    case FILL:
        return snd_pcm_writei(pcm, sound, BUFFER - 1);
    case START:
        return snd_pcm_start(pcm);
    case RUN:
    case RUN_OUT:
        return DSPStepFrames(device, step == RUN ? 2 : BUFFER / FRAME + 2);
    case MOVE:
        return snd_pcm_stream(pcm) == PLAY ? snd_pcm_writei(pcm, sound, FRAME)
                                           : snd_pcm_readi(pcm, sound, FRAME);
    case DELAY:
        return delay_of(pcm);
    case DRAIN:
        return snd_pcm_drain(pcm);
    case BLOCKING_DRAIN:
        return drain_blocking(pcm);
    case DROP:
        return snd_pcm_drop(pcm);
    case PAUSE:
    case RESUME:
        return snd_pcm_pause(pcm, step == PAUSE);
    case PREPARE:
        return snd_pcm_prepare(pcm);
    case RESET:
        return snd_pcm_reset(pcm);
    case HW_PARAMS:
        return snd_pcm_set_params(pcm, SND_PCM_FORMAT_FLOAT_LE, SND_PCM_ACCESS_RW_INTERLEAVED, 2,
                                  48000, 0, 100000);
    case HW_FREE:
        return snd_pcm_hw_free(pcm);
    case GEAR:
        return gear_shift();
    case AVAIL:
        return snd_pcm_avail(pcm);
    case POLL:
        setting_events(pcm, 0);
        return 0;
    default:
        return await_setup(pcm);
    }
}

static bool row_holds(size_t index)
{
    const Row *row = &rows[index];
    snd_pcm_t *pcm = NULL;
    long result = 0;
    assert_int_equal(snd_pcm_open(&pcm, "rtm", row->direction, SND_PCM_NONBLOCK), 0);
    assert_int_equal(step_take(pcm, HW_PARAMS), 0);
    for (size_t i = 0; i < sizeof row->steps / sizeof *row->steps && row->steps[i]; i++)
        result = step_take(pcm, row->steps[i]);
    snd_pcm_state_t state = snd_pcm_state(pcm);
    unsigned short events = setting_events(pcm, row->events ? 60000 : 0);
    snd_pcm_close(pcm);
    bool holds = result == row->result && state == row->state && events == row->events;
    if (!holds)
        print_error("row %zu gave %ld, %s and events %#x, not %ld, %s and %#x\n", index, result,
                    snd_pcm_state_name(state), events, row->result, snd_pcm_state_name(row->state),
                    row->events);
    return holds;
}

static void each_call_acts_as_on_a_card(void **state)
{
    (void)state;
    size_t wrong = 0;
    device = live_start(ARGV("--clock", "stepped"));
    for (size_t i = 0; i < sizeof rows / sizeof *rows; i++)
        wrong += !row_holds(i);
    assert_int_equal(wrong, 0);
}

static void a_paused_stream_wakes_when_rtmd_goes(void **state)
{
    (void)state;
    device = setting_start(false);
    snd_pcm_t *pcm = setting_open(
        PLAY, (Shape){SND_PCM_FORMAT_FLOAT_LE, SND_PCM_ACCESS_RW_INTERLEAVED, 2, 48000, NULL});
    for (const Step *step = (const Step[]){PLAYING, PAUSE, POLL, END}; *step; step++)
        step_take(pcm, *step);
    live_stop();
    assert_int_equal(setting_events(pcm, 60000), POLLOUT | POLLERR);
    assert_int_equal(snd_pcm_state(pcm), STATE(DISCONNECTED));
    assert_int_equal(snd_pcm_prepare(pcm), -ENODEV);
    assert_int_equal(snd_pcm_drain(pcm), -ENODEV);
    snd_pcm_close(pcm);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        alsa_test(each_call_acts_as_on_a_card),
        alsa_test(a_paused_stream_wakes_when_rtmd_goes),
    };
    return setting_run(tests, sizeof tests / sizeof *tests);
}
