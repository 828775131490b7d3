/* Plays a file of compressed speech. rtmd must be running, with a frame that is a whole number of
 * samples at 16 kHz, as its default is.
 *
 *     file ─▶ FIFO ─▶ g722_decode ─▶ resample ─▶ the mix
 *
 *     cc -o speech speech.c $(pkg-config --cflags --libs rtm)
 *     ffmpeg -i hello.wav -ar 16000 -ac 1 hello.g722
 *     ./speech hello.g722
 */
#include "../wiring.h"

#include <stdio.h>

enum {
    FIFO_BYTES = 16000 /* two seconds */
};

/* Returns the FIFO that feeds the task. */
static DSPFIFO *build(DSPDevice *device, DSPTask *task)
{
    DSPModule *decoder = load(task, "g722_decode", 16000, NULL);
    DSPModule *converter = load(task, "resample", 0, "{\"from\": 16000}");
    join(decoder, converter);
    join_to_mix(device, converter);

    DSPFIFO *fifo;
    check(DSPNewFIFO(section(decoder, "in"), FIFO_BYTES, &fifo));
    check(DSPFIFOSetMessageMode(fifo, kdspFIFOLow));
    return fifo;
}

/* Reads the file straight into the memory that the DSP plays from. */
static void top_up(DSPFIFO *fifo, FILE *file)
{
    while (!feof(file) && DSPFIFOGetWriteCount(fifo) > 0) {
        void *room;
        size_t bytes;
        check(DSPFIFOBeginWrite(fifo, &room, &bytes));
        check(DSPFIFOEndWrite(fifo, fread(room, 1, bytes, file)));
        if (ferror(file))
            err(1, "cannot read the speech");
        if (feof(file))
            check(DSPFIFOFinish(fifo));
    }
}

int main(int argc, char **argv)
{
    if (argc != 2)
        errx(2, "usage: speech FILE.g722");
    FILE *file = fopen(argv[1], "rb");
    if (!file)
        err(1, "%s", argv[1]);

    DSPDevice *device;
    DSPTask *task;
    check(DSPOpenCPUDevice(NULL, &device));
    check(DSPNewTask(device, "speech", &task));
    DSPFIFO *fifo = build(device, task);
    check(StdSndInsertTask(task, kdspPlayPoint));

    top_up(fifo, file);
    check(DSPSetTaskActive(task));
    while (is_running(task, kdspStopFinished)) {
        /* A message comes when the FIFO is half empty, and when the task stops. */
        check(DSPDispatchMessages(device, -1, NULL, NULL));
        top_up(fifo, file);
    }
    DSPCloseCPUDevice(device);
    fclose(file);
    return 0;
}
