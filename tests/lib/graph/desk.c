#include "desk.h"

#include "support/harness.h"

#include <sys/param.h>

enum {
    ROOM = 16384, /* samples in a FIFO */
};

static DSPFIFO *fifo_start(const Desk *desk, DSPPatchPoint point)
{
    DSPTask *task = NULL;
    DSPModule *pass = NULL;
    DSPSection *mix = NULL;
    DSPSection *in = NULL;
    DSPSection *out = NULL;
    DSPFIFO *fifo = NULL;
    bool plays = point == kdspPlayPoint;
    assert_call(StdSndGetStreamSections(desk->device, NULL, &mix));
    assert_call(DSPNewTask(desk->device, "fifo", &task));
    assert_call(DSPLoadModule(task, "pass", NULL, &pass));
    assert_call(DSPGetSection(pass, "in", &in));
    assert_call(DSPGetSection(pass, "out", &out));
    assert_call(DSPConnectSections(plays ? out : mix, plays ? mix : in, kdspDirectConnection));
    assert_call(DSPNewFIFO(plays ? in : out, sizeof(float) * ROOM * desk->width, &fifo));
    assert_call(StdSndInsertTask(task, point));
    assert_call(DSPSetTaskActive(task));
    return fifo;
}

Desk desk_open(uint32_t width, uint32_t frame, uint32_t dsps)
{
    Desk desk = {.width = width, .frame = frame};
    DSPPrivateOptions options = {DSP_SIZED(DSPPrivateOptions), .frame = frame, .channels = width,
                                 .no_admission = true, .dsps = dsps};
    assert_call(DSPOpenPrivateDevice(&options, &desk.device));
    desk.in = fifo_start(&desk, kdspPlayPoint);
    desk.out = fifo_start(&desk, kdspOutputPoint);
    return desk;
}

void desk_close(Desk *desk)
{
    DSPCloseCPUDevice(desk->device);
    desk->device = NULL;
}

static void desk_step(const Desk *desk, DSPTask *task, size_t frames)
{
    for (size_t step = 0; frames > 0; frames -= step) {
        step = desk->hand ? desk->hand(task, desk->context) : frames;
        step = MIN(step, frames);
        assert_call(DSPStepFrames(desk->device, step));
    }
}

Clip desk_play(const Desk *desk, const char *path, const Clip *in)
{
    DSPTaskFile *file = NULL;
    DSPTask *task = NULL;
    DSPBuildResult built = {DSP_SIZED(DSPBuildResult)};
    DSPTaskInfo info = {DSP_SIZED(DSPTaskInfo)};
    assert_call(DSPReadTaskFile(path, &file));
    assert_call(DSPStartTaskFile(desk->device, file, NULL, &task, &built));
    DSPDisposeTaskFile(file);
    assert_call(DSPGetTaskInfo(task, &info));

    size_t latency = (size_t)built.latency + info.split_latency;
    size_t frames = (in->length + latency) / desk->frame + 1;
    size_t bytes = sizeof(float) * frames * desk->frame * desk->width;
    size_t done = 0;
    float *stream = calloc(1, bytes);
    if (!stream)
        fail_test("out of memory");
    for (size_t i = 0; i < in->length * desk->width; i++)
        stream[i] = (float)in->samples[i];
    assert_call(DSPFIFOWrite(desk->in, stream, bytes, &done));
    desk_step(desk, task, frames);
    assert_call(DSPFIFORead(desk->out, stream, bytes, &done));
    assert_int_equal(done, bytes);
    assert_call(DSPDisposeTask(task));

    Clip out = clip_silence(desk->width, in->length);
    for (size_t i = 0; i < in->length * desk->width; i++)
        out.samples[i] = stream[i + latency * desk->width];
    free(stream);
    return out;
}
