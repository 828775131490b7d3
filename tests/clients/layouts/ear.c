#include "ear.h"

#include "tones.h"

#include <sys/wait.h>

enum {
    FRAMES_A_STEP = 2,
    MOST_STEPS = 60000,
    MOST_HEARD = 4 * TONES_LENGTH,
};

static DSPDevice *stepped;
static DSPFIFO *mix_copy;
static size_t channels;

DSPDevice *ear_start(const char *layout)
{
    DSPDeviceInfo info = {DSP_SIZED(DSPDeviceInfo)};
    DSPTask *task = NULL;
    DSPModule *pass = NULL;
    DSPSection *mix = NULL;
    DSPSection *end = NULL;
    stepped = live_start(ARGV("--clock", "stepped", "--layout", layout));
    assert_call(DSPUpdateCPUDeviceInfo(stepped, &info));
    channels = info.channels;
    assert_call(StdSndGetStreamSections(stepped, NULL, &mix));
    assert_call(DSPNewTask(stepped, "ear", &task));
    assert_call(DSPLoadModule(task, "pass", NULL, &pass));
    assert_call(DSPGetSection(pass, "in", &end));
    assert_call(DSPConnectSections(mix, end, kdspDirectConnection));
    assert_call(DSPGetSection(pass, "out", &end));
    assert_call(DSPNewFIFO(end, sizeof(float) * channels * info.frame * FRAMES_A_STEP, &mix_copy));
    assert_call(StdSndInsertTask(task, kdspOutputPoint));
    assert_call(DSPSetTaskActive(task));
    return stepped;
}

static void mix_take(Clip *heard)
{
    float sample[kdspMaxChannels];
    while (DSPFIFOGetReadCount(mix_copy) > 0) {
        bool sounds = false;
        assert_call(DSPFIFORead(mix_copy, sample, channels * sizeof *sample, NULL));
        assert_true(heard->length < MOST_HEARD);
        for (size_t c = 0; c < channels; c++) {
            heard->samples[heard->length * channels + c] = sample[c];
            sounds |= sample[c] != 0;
        }
        heard->length += sounds;
    }
}

static void frames_run(DSPDevice *device, Process *program, Clip *heard)
{
    siginfo_t ended = {0};
    for (int i = 0; i < MOST_STEPS && !ended.si_pid; i++) {
        assert_call(DSPStepFrames(device, FRAMES_A_STEP));
        if (heard)
            mix_take(heard);
        assert_call(DSPDispatchMessages(device, 1, NULL, NULL));
        assert_int_equal(waitid(P_PID, (id_t)program->pid, &ended, WEXITED | WNOHANG | WNOWAIT), 0);
    }
    if (process_finish(program) != 0)
        fail_test("it failed: %s", program->err.text);
    process_free(program);
}

Clip ear_hear(const char *const argv[])
{
    Process program;
    Clip heard = clip_silence(channels, MOST_HEARD);
    heard.length = 0;
    live_launch(&program, argv);
    frames_run(stepped, &program, &heard);
    return heard;
}

void frames_run_until_exit(DSPDevice *device, Process *program)
{
    frames_run(device, program, NULL);
}
