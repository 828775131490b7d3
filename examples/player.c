/* Plays half a second of a sawtooth through a low-pass filter. rtmd must be running.
 *
 *     cc -o player player.c $(pkg-config --cflags --libs rtm)
 */
#include <rtm/rtm.h>

#include <stdio.h>

int main(void)
{
    static float sound[24000][2];
    for (size_t i = 0; i < sizeof sound / sizeof *sound; i++)
        sound[i][0] = sound[i][1] = (float)(i % 200) / 500 - 0.2F;

    DSPModuleOptions options = {DSP_SIZED(DSPModuleOptions), .channels = 2,
                                .parameters =
                                    "{\"bands\": [{\"type\": \"lowpass\", \"freq\": 800}]}"};
    DSPDevice *device = NULL;
    DSPTask *task = NULL;
    DSPModule *eq = NULL;
    DSPSection *in = NULL;
    DSPSection *out = NULL;
    DSPSection *mix = NULL;
    DSPFIFO *fifo = NULL;

    /* Each call gives 0 or an error, so the first that fails skips the rest. */
    bool failed = DSPOpenCPUDevice(NULL, &device) || DSPNewTask(device, "player", &task) ||
                  DSPLoadModule(task, "eq", &options, &eq) || DSPGetSection(eq, "in", &in) ||
                  DSPGetSection(eq, "out", &out) || DSPNewFIFO(in, sizeof sound, &fifo) ||
                  DSPFIFOWrite(fifo, sound, sizeof sound, NULL) || DSPFIFOFinish(fifo) ||
                  StdSndGetStreamSections(device, NULL, &mix) ||
                  DSPConnectSections(out, mix, kdspDirectConnection) ||
                  StdSndInsertTask(task, kdspPlayPoint) || DSPSetTaskActive(task) ||
                  DSPWaitForTask(task, -1, NULL);
    if (failed)
        fprintf(stderr, "player: %s\n", DSPGetLastError());
    DSPCloseCPUDevice(device);
    return failed;
}
