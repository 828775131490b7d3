/* Runs raw stereo float32 at 48 kHz through a task file, from standard input to standard output.
 * It starts an rtmd of its own, whose frames run only when it asks, so it needs no sound card.
 *
 *     cc -o filter filter.c $(pkg-config --cflags --libs rtm)
 *     sox in.wav -t f32 -r 48k -c 2 - | ./filter echo.json | sox -t f32 -r 48k -c 2 - out.wav
 */
#include <rtm/rtm.h>

#include <err.h>
#include <stdio.h>

enum {
    RATE = 48000,
    CHANNELS = 2,
    FRAME = 240,
    FRAMES_AT_ONCE = 100
};

static float block[FRAMES_AT_ONCE * FRAME][CHANNELS];

static void check(DSPError error)
{
    if (error)
        errx(1, "%s", DSPGetLastError());
}

/* A task file's "in" is another module's output, so `pass` brings the FIFO's samples to one. */
static void start(DSPDevice *device, const DSPTaskFile *file, DSPFIFO **source, DSPFIFO **sink)
{
    DSPBuildResult built = {DSP_SIZED(DSPBuildResult)};
    DSPTask *task;
    DSPModule *pass;
    DSPSection *in;
    DSPSection *out;

    check(DSPNewTask(device, "filter", &task));
    check(DSPLoadModule(task, "pass", NULL, &pass));
    check(DSPGetSection(pass, "in", &in));
    check(DSPGetSection(pass, "out", &out));
    check(DSPBuildTaskFile(task, file, out, NULL, &built));
    if (!built.output)
        errx(1, "nothing in the task leads to \"out\"");
    check(DSPNewFIFO(in, sizeof block, source));
    check(DSPNewFIFO(built.output, sizeof block, sink));
    check(DSPInsertTask(task, kdspRealTimeList, kdspTailInsert, NULL));
    check(DSPSetTaskActive(task));
}

int main(int argc, char **argv)
{
    if (argc != 2)
        errx(2, "usage: filter TASK < IN > OUT");

    DSPPrivateOptions options = {DSP_SIZED(DSPPrivateOptions), .rate = RATE, .frame = FRAME,
                                 .channels = CHANNELS};
    DSPTaskFile *file;
    DSPDevice *device;
    DSPFIFO *source;
    DSPFIFO *sink;
    check(DSPReadTaskFile(argv[1], &file));
    check(DSPOpenPrivateDevice(&options, &device));
    start(device, file, &source, &sink);

    size_t samples;
    while ((samples = fread(block, sizeof *block, sizeof block / sizeof *block, stdin)) > 0) {
        size_t bytes = samples * sizeof *block;
        check(DSPFIFOWrite(source, block, bytes, NULL));
        check(DSPStepFrames(device, (samples + FRAME - 1) / FRAME));
        check(DSPFIFORead(sink, block, bytes, &bytes));
        if (fwrite(block, 1, bytes, stdout) != bytes)
            err(1, "standard output");
    }
    DSPCloseCPUDevice(device);
    DSPDisposeTaskFile(file);
    return 0;
}
