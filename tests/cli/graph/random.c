/* Random task files sound as a plain evaluator says. $RTM_GRAPHS gives how many of each width. */
#include "cli/harness.h"
#include "sketch.h"

#include <math.h>

enum {
    USUAL_GRAPHS = 60,
    LENGTH = 300,
    STREAM = 1024, /* samples that are played: LENGTH, and the longest latency */
};

/* A device with a FIFO into its mix, and one out of it. */
typedef struct Desk {
    DSPDevice *device;
    DSPFIFO *in, *out;
    uint32_t width, frame;
} Desk;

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
    assert_call(DSPNewFIFO(plays ? in : out, sizeof(float) * STREAM * desk->width, &fifo));
    assert_call(StdSndInsertTask(task, point));
    assert_call(DSPSetTaskActive(task));
    return fifo;
}

static Desk desk_open(uint32_t width, uint32_t frame)
{
    Desk desk = {.width = width, .frame = frame};
    DSPPrivateOptions options = {DSP_SIZED(DSPPrivateOptions), .frame = frame, .channels = width,
                                 .no_admission = true};
    assert_call(DSPOpenPrivateDevice(&options, &desk.device));
    desk.in = fifo_start(&desk, kdspPlayPoint);
    desk.out = fifo_start(&desk, kdspOutputPoint);
    return desk;
}

/* Plays `stream` through t.json, and gives the latency. */
static size_t desk_play(const Desk *desk, float *stream)
{
    DSPTaskFile *file = NULL;
    DSPTask *task = NULL;
    DSPBuildResult built = {DSP_SIZED(DSPBuildResult)};
    size_t frames = STREAM / desk->frame;
    size_t bytes = sizeof(float) * frames * desk->frame * desk->width;
    size_t done = 0;
    assert_call(DSPReadTaskFile("t.json", &file));
    assert_call(DSPStartTaskFile(desk->device, file, NULL, &task, &built));
    DSPDisposeTaskFile(file);
    assert_call(DSPFIFOWrite(desk->in, stream, bytes, &done));
    assert_call(DSPStepFrames(desk->device, frames));
    assert_call(DSPFIFORead(desk->out, stream, bytes, &done));
    assert_int_equal(done, bytes);
    assert_call(DSPDisposeTask(task));
    assert_true(built.latency + LENGTH <= frames * desk->frame);
    return built.latency;
}

static void sketch_check(const Desk *desk, Sketch *sketch, unsigned long seed)
{
    float stream[STREAM * MOST_WIDTH] = {0};
    double peak = 0;
    size_t width = desk->width;
    Clip in = clip_noise(width, LENGTH);
    Clip wanted = sketch_evaluate(sketch, &in, &peak);
    for (size_t i = 0; i < width * LENGTH; i++)
        stream[i] = (float)in.samples[i];
    sketch_write(sketch, "t.json");
    const float *out = stream + width * desk_play(desk, stream);
    for (size_t i = 0; i < width * LENGTH; i++)
        if (!(fabs(out[i] - wanted.samples[i]) <= 1e-5 * peak))
            fail_test("width %zu, seed %lu: sample %zu of channel %zu is %g, not %g, for %s", width,
                      seed, i / width, i % width, out[i], wanted.samples[i],
                      scratch_read("t.json", NULL));
    clip_free(&in);
    clip_free(&wanted);
}

static int delays_count(const Sketch *sketch)
{
    int count = 0;
    for (int i = 0; i < sketch->strand_count; i++)
        count += sketch->strands[i].delayed;
    return count;
}

static void random_files_match_the_evaluator(void **state)
{
    (void)state;
    const char *asked = getenv("RTM_GRAPHS");
    unsigned long count = asked ? strtoul(asked, NULL, 10) : USUAL_GRAPHS;
    for (uint32_t width = 1; width <= MOST_WIDTH; width++) {
        Desk desk = desk_open(width, 7 + 9 * width);
        unsigned long tangled = 0;
        for (unsigned long seed = 1; seed <= count; seed++) {
            Sketch sketch = sketch_new(seed * MOST_WIDTH + width, (int)width, (int)desk.frame);
            if (!sketch_find_delays(&sketch))
                continue;
            tangled += delays_count(&sketch) > 1;
            sketch_check(&desk, &sketch, seed);
        }
        DSPCloseCPUDevice(desk.device);
        assert_true(tangled >= count / 5);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cli_test(random_files_match_the_evaluator),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
