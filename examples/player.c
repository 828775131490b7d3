/* Plays half a second of a sawtooth through a low-pass filter. rtmd must be running.
 *
 *     cc -o player player.c $(pkg-config --cflags --libs rtm)
 */
#include <rtm/rtm.h>

#include <err.h>

static void check(DSPError error)
{
    if (error)
        errx(1, "%s", DSPGetLastError());
}

int main(void)
{
    static float sound[24000][2];
    for (size_t i = 0; i < sizeof sound / sizeof *sound; i++)
        sound[i][0] = sound[i][1] = (float)(i % 200) / 500 - 0.2F;

    const char *filter = "{\"bands\": [{\"type\": \"lowpass\", \"freq\": 800}]}";
    DSPModuleOptions options = {DSP_SIZED(DSPModuleOptions), .channels = 2, .parameters = filter};
    DSPDevice *device;
    DSPTask *task;
    DSPModule *eq;
    DSPSection *in;
    DSPSection *out;
    DSPSection *mix;
    DSPFIFO *fifo;

    check(DSPOpenCPUDevice(NULL, &device));
    check(DSPNewTask(device, "player", &task));
    check(DSPLoadModule(task, "eq", &options, &eq));
    check(DSPGetSection(eq, "in", &in));
    check(DSPGetSection(eq, "out", &out));
    check(DSPNewFIFO(in, sizeof sound, &fifo));
    check(StdSndGetStreamSections(device, NULL, &mix));
    check(DSPConnectSections(out, mix, kdspDirectConnection));
    check(StdSndInsertTask(task, kdspPlayPoint));

    check(DSPFIFOWrite(fifo, sound, sizeof sound, NULL));
    check(DSPFIFOFinish(fifo));
    check(DSPSetTaskActive(task));
    check(DSPWaitForTask(task, -1, NULL));
    DSPCloseCPUDevice(device);
    return 0;
}
