#include "rig.h"

#include <glob.h>
#include <signal.h>
#include <stdio.h>
#include <time.h>
#include <unistd.h>

enum {
    PATIENCE_SECONDS = 10,
    XRUN_US = 300000,
};

static DSPDevice *device;
static Process recorder;

int rig_teardown(void **state)
{
    process_free(&recorder);
    far_end_free();
    card_replug();
    int result = harness_teardown(state);
    usb_card_unplug();
    return result;
}

DSPDevice *rig_start_with(const char *const flags[])
{
    device = live_start(flags);
    return device;
}

DSPDeviceInfo rig_info(void)
{
    DSPDeviceInfo info = {DSP_SIZED(DSPDeviceInfo)};
    assert_call(DSPUpdateCPUDeviceInfo(device, &info));
    return info;
}

typedef struct Awaited {
    DSPMessageKind kind;
    bool came;
    char text[1024];
} Awaited;

static void awaited_note(const DSPMessage *message, void *context)
{
    Awaited *awaited = context;
    if (message->kind != awaited->kind || awaited->came)
        return;
    awaited->came = true;
    snprintf(awaited->text, sizeof awaited->text, "%s", message->text);
}

const char *rig_await(DSPMessageKind kind)
{
    static Awaited awaited;
    awaited = (Awaited){.kind = kind};
    for (time_t deadline = time(NULL) + PATIENCE_SECONDS; !awaited.came;) {
        if (time(NULL) > deadline)
            fail_test("no message of kind %d came", kind);
        assert_call(DSPDispatchMessages(device, 1000, awaited_note, &awaited));
    }
    return awaited.text;
}

static void trouble_refuse(const DSPMessage *message, void *context)
{
    (void)context;
    if (message->kind == kdspFrameSkippedMessage || message->kind == kdspSoundErrorMessage ||
        message->kind == kdspSoundResetMessage)
        fail_test("rtmd said: %s", message->text);
}

void assert_undisturbed(void)
{
    DSPDeviceInfo info = rig_info();
    assert_int_equal(info.resets, 0);
    assert_int_equal(info.late_frames, 0);
    assert_call(DSPDispatchMessages(device, 0, trouble_refuse, NULL));
}

void rig_cause_xrun(void)
{
    int pid = rig_info().daemon_pid;
    kill(pid, SIGSTOP);
    usleep(XRUN_US);
    kill(pid, SIGCONT);
    rig_await(kdspFrameSkippedMessage);
}

void rig_suspend(void)
{
    machine_suspend();
    rig_await(kdspFrameSkippedMessage);
}

void rig_keep_busy(void)
{
    scratch_write("hum.json", "{\"modules\": [{\"use\": \"tone\", \"set\": {\"db\": -120}}]}");
    rtm_ok("install", "hum.json");
}

void rig_play(const Clip *clip)
{
    clip_write(clip, "played.wav");
    rtm_ok("play", "played.wav");
}

void rig_record(void)
{
    process_free(&recorder);
    process_start(&recorder, RTM_ARGV("record", "recorded.wav"));
    rig_await(kdspTaskActiveMessage);
}

Clip rig_recorded(void)
{
    if (process_stop(&recorder, SIGINT) != 0 || recorder.err.size > 0)
        fail_test("rtm record said: %s", recorder.err.text);
    Clip clip = clip_read("recorded.wav");
    clip_trim(&clip);
    return clip;
}

Clip rig_record_far_end(void)
{
    rig_record();
    far_end_await_played();
    return rig_recorded();
}

void assert_noise_is_heard(int bits)
{
    Clip noise = waveform_noise(2, bits, 0);
    rig_play(&noise);
    Clip heard = far_end_heard();
    assert_clips_equal(&heard, &noise);
    clip_free(&heard);
    clip_free(&noise);
}

static void usage_add(Usage *usage, int pid)
{
    char pattern[64];
    glob_t threads;
    snprintf(pattern, sizeof pattern, "/proc/%d/task/*/schedstat", pid);
    assert_int_equal(glob(pattern, 0, NULL, &threads), 0);
    for (size_t i = 0; i < threads.gl_pathc; i++) {
        /* Time on the processor, time in the queue, and turns. */
        char line[96] = "";
        FILE *file = fopen(threads.gl_pathv[i], "r");
        assert_non_null(file);
        assert_non_null(fgets(line, sizeof line, file));
        fclose(file);
        usage->cpu_ns += strtoull(line, NULL, 10);
        usage->switches += strtoull(strrchr(line, ' '), NULL, 10);
    }
    globfree(&threads);
}

static Usage usage_so_far(const DSPDeviceInfo *info)
{
    Usage usage = {0};
    usage_add(&usage, info->daemon_pid);
    usage_add(&usage, info->pid);
    assert_true(usage.cpu_ns > 0 && usage.switches > 0);
    return usage;
}

Usage rig_usage_in_a_second(const DSPDeviceInfo *info)
{
    /* rtmd may not yet have gone back to sleep after the last request. */
    usleep(100000);
    Usage before = usage_so_far(info);
    sleep(1);
    Usage after = usage_so_far(info);
    return (Usage){after.cpu_ns - before.cpu_ns, after.switches - before.switches};
}
