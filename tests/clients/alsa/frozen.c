/* A frozen rtmd fails each call, and a slow one fails none. A call that hangs runs into the test's
 * own time limit. */
#include "setting.h"

#include <pthread.h>
#include <signal.h>

#define NAME "rtm:TIMEOUT=3"

enum {
    BUFFER = 4800
};

typedef enum Call {
    OPEN,
    HW_PARAMS,
    PREPARE,
    START,
    WRITE,
    READ,
    DRAIN,
    POLLED_DRAIN,
    PAUSE,
    CLOSE,
    CTL_OPEN,
    CTL_READ,
    CTL_WRITE,
    CALL_COUNT
} Call;

typedef struct Caller {
    Call call;
    snd_pcm_t *pcm;
    snd_ctl_t *ctl;
    pthread_t thread;
    long result;
} Caller;

static int params_set(snd_pcm_t *pcm)
{
    return snd_pcm_set_params(pcm, SND_PCM_FORMAT_S16_LE, SND_PCM_ACCESS_RW_INTERLEAVED, 2, 48000,
                              0, 100000);
}

static void caller_ready(Caller *caller)
{
    static const int16_t sound[BUFFER][2];
    Call call = caller->call;
    if (call == CTL_READ || call == CTL_WRITE)
        assert_int_equal(snd_ctl_open(&caller->ctl, NAME, 0), 0);
    if (call == OPEN || call >= CTL_OPEN)
        return;
    assert_int_equal(snd_pcm_open(&caller->pcm, NAME,
                                  call == READ ? SND_PCM_STREAM_CAPTURE : SND_PCM_STREAM_PLAYBACK,
                                  0),
                     0);
    if (call != HW_PARAMS)
        assert_int_equal(params_set(caller->pcm), 0);
    if (call == READ)
        assert_int_equal(snd_pcm_start(caller->pcm), 0);
    else if (call >= WRITE)
        assert_int_equal(snd_pcm_writei(caller->pcm, sound, BUFFER), BUFFER);
}

static int drain_polled(snd_pcm_t *pcm)
{
    snd_pcm_nonblock(pcm, 1);
    int result = snd_pcm_drain(pcm);
    return result == -EAGAIN ? snd_pcm_wait(pcm, -1) : result;
}

static int volume_touch(const Caller *caller)
{
    snd_ctl_elem_value_t *value = NULL;
    if (snd_ctl_elem_value_malloc(&value) < 0)
        return -ENOMEM;
    snd_ctl_elem_value_set_numid(value, 1);
    int result =
        (caller->call == CTL_READ ? snd_ctl_elem_read : snd_ctl_elem_write)(caller->ctl, value);
    snd_ctl_elem_value_free(value);
    return result;
}

static long call_make(Caller *caller)
{
    int16_t sample[2] = {0};
    snd_pcm_t *pcm = caller->pcm;
    switch (caller->call) {
    case OPEN:
        return snd_pcm_open(&caller->pcm, NAME, SND_PCM_STREAM_PLAYBACK, 0);
    case HW_PARAMS:
        return params_set(pcm);
    case PREPARE:
        return snd_pcm_prepare(pcm);
    case START:
        return snd_pcm_start(pcm);
    case WRITE:
        return snd_pcm_writei(pcm, sample, 1);
    case READ:
        return snd_pcm_readi(pcm, sample, 1);
    case DRAIN:
        return snd_pcm_drain(pcm);
    case POLLED_DRAIN:
        return drain_polled(pcm);
    case PAUSE:
        return snd_pcm_pause(pcm, 1);
    case CLOSE:
        caller->pcm = NULL;
        return snd_pcm_close(pcm);
    case CTL_OPEN:
        return snd_ctl_open(&caller->ctl, NAME, 0);
    default:
        return volume_touch(caller);
    }
}

static void *caller_run(void *context)
{
    Caller *caller = context;
    caller->result = call_make(caller);
    if (caller->pcm)
        snd_pcm_close(caller->pcm);
    if (caller->ctl)
        snd_ctl_close(caller->ctl);
    return NULL;
}

static size_t count_said(const char *part)
{
    size_t count = 0;
    for (const char *at = setting_errors(); (at = strstr(at, part)); at++)
        count++;
    return count;
}

/* All wait side by side, so the test takes one timeout. */
static void every_call_gives_up_on_a_stopped_daemon(void **state)
{
    (void)state;
    Process daemon;
    Caller callers[CALL_COUNT];
    daemon_start(&daemon, ARGV("--clock", "stepped"));
    for (Call call = 0; call < CALL_COUNT; call++) {
        callers[call] = (Caller){.call = call};
        caller_ready(&callers[call]);
    }
    process_pause(&daemon);
    for (Call call = 0; call < CALL_COUNT; call++)
        assert_int_equal(pthread_create(&callers[call].thread, NULL, caller_run, &callers[call]),
                         0);
    for (Call call = 0; call < CALL_COUNT; call++)
        pthread_join(callers[call].thread, NULL);
    kill(daemon.pid, SIGCONT);
    daemon_stop(&daemon);

    for (Call call = 0; call < CALL_COUNT; call++)
        if (callers[call].result != (call == OPEN || call == CTL_OPEN ? -ECONNREFUSED : -ENODEV))
            fail_test("call %d gave %ld", call, callers[call].result);
    assert_int_equal(count_said("may be stopped or stuck"), CALL_COUNT);
}

/* rtmd gives a module's set-up five seconds, and answers only then. */
static void a_slow_daemon_is_waited_for(void **state)
{
    (void)state;
    snd_pcm_t *pcm = NULL;
    scratch_write("slow.json",
                  "{\"modules\": [{\"use\": \"" BUILD_DIR "/tests/fixtures/fault.so\", "
                  "\"set\": {\"fault\": \"sleep\", \"in\": \"setup\"}}]}");
    setting_start(false);
    assert_int_equal(snd_pcm_open(&pcm, NAME ",TASK=slow.json", SND_PCM_STREAM_PLAYBACK, 0), 0);
    assert_int_equal(params_set(pcm), -EINVAL);
    assert_contains(setting_errors(), "while it was being set up");
    assert_int_equal(snd_pcm_close(pcm), 0);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        alsa_test(every_call_gives_up_on_a_stopped_daemon),
        alsa_test(a_slow_daemon_is_waited_for),
    };
    return setting_run(tests, sizeof tests / sizeof *tests);
}
