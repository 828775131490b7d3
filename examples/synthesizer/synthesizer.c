/* A synthesizer to sing along with, until it is interrupted. It takes the bytes of a MIDI cable
 * from a device, a pipe or a file, and plays each as it comes; a .mid file is another format. rtmd
 * must be running, with a frame that is a whole number of samples at 24 kHz, as its default is.
 *
 *     bytes ─▶ FIFO ─▶ midi ─▶ synth ─▶ resample ─▶ mixer ─▶ the mix
 *                              24 kHz                 ▲
 *                                              the sound input
 *
 *     cc -o synthesizer synthesizer.c $(pkg-config --cflags --libs rtm)
 *     ./synthesizer /dev/snd/midiC1D0
 *     printf '\220\74\144\100\144\103\144' | ./synthesizer      (a chord of C major)
 */
#include "../wiring.h"

#include <rtm/modules/midi.h>

#include <errno.h>
#include <fcntl.h>
#include <poll.h>
#include <unistd.h>

enum {
    READ_BYTES = 256, /* whole words, so padding always fits */
    FIFO_BYTES = 4096,
};

/* The voice comes in on the first channel, and the synthesizer on the second. */
static DSPModule *load_mixer(DSPTask *task)
{
    const char *balance =
        "{\"outputs\": 1, \"routes\": [{\"from\": 0, \"db\": -6}, {\"from\": 1}]}";
    DSPModuleOptions options = {DSP_SIZED(DSPModuleOptions), .channels = 2, .parameters = balance};
    DSPModule *mixer;
    check(DSPLoadModule(task, "mixer", &options, &mixer));
    return mixer;
}

/* Returns the FIFO that feeds the task. */
static DSPFIFO *build(DSPDevice *device, DSPTask *task)
{
    DSPModule *parser = load(task, "midi", 0, NULL);
    DSPModule *synth = load(task, "synth", 24000, "{\"wave\": \"saw\", \"db\": -18}");
    DSPModule *converter = load(task, "resample", 0, "{\"from\": 24000}");
    DSPModule *mixer = load_mixer(task);

    check(DSPConnectSections(section(parser, "events"), section(synth, "events"),
                             kdspDirectConnection));
    join(synth, converter);
    join_from_input(device, mixer);
    check(DSPConnectChannels(section(converter, "out"), 0, section(mixer, "in"), 1, 1,
                             kdspDirectConnection));
    join_to_mix(device, mixer);

    DSPFIFO *fifo;
    check(DSPNewFIFO(section(parser, "in"), FIFO_BYTES, &fifo));
    check(DSPFIFOSetMessageMode(fifo, kdspFIFOEmpty));
    return fifo;
}

/* Passes on the bytes that have come. False at their end. */
static bool forward(int source, DSPFIFO *fifo)
{
    uint8_t bytes[READ_BYTES];
    ssize_t count = read(source, bytes, sizeof bytes);
    if (count < 0)
        err(1, "cannot read MIDI");
    check(DSPFIFOWrite(fifo, bytes, DSPMIDIPad(bytes, (size_t)count), NULL));
    return count > 0;
}

/* While the FIFO is full the source is left to wait, until a message says that it has emptied. */
static void play(DSPDevice *device, DSPTask *task, int source, DSPFIFO *fifo)
{
    for (bool more = true, running = true; running;) {
        bool wanted = more && DSPFIFOGetWriteCount(fifo) >= READ_BYTES;
        struct pollfd ready[] = {{.fd = wanted ? source : -1, .events = POLLIN},
                                 {.fd = DSPGetMessageDescriptor(device), .events = POLLIN}};
        if (poll(ready, 2, -1) < 0 && errno != EINTR)
            err(1, "poll");
        if (ready[0].revents)
            more = forward(source, fifo);
        if (ready[1].revents) {
            check(DSPDispatchMessages(device, 0, NULL, NULL));
            running = is_running(task, kdspStopRequested);
        }
    }
}

int main(int argc, char **argv)
{
    if (argc > 2)
        errx(2, "usage: synthesizer [MIDI-SOURCE]");
    int source = argc == 2 ? open(argv[1], O_RDONLY) : STDIN_FILENO;
    if (source < 0)
        err(1, "%s", argv[1]);

    DSPDevice *device;
    DSPTask *task;
    check(DSPOpenCPUDevice(NULL, &device));
    check(DSPNewTask(device, "synthesizer", &task));
    DSPFIFO *fifo = build(device, task);
    check(StdSndInsertTask(task, kdspPlayPoint));
    check(DSPSetTaskActive(task));
    play(device, task, source, fifo);
    DSPCloseCPUDevice(device);
    return 0;
}
