/* An answering machine that takes one call, on the sound input and the mix. It plays a greeting,
 * beeps, and records for up to a minute. The caller's # skips the greeting or ends the message, and
 * a * starts the message again. rtmd must be running, with an input, and with a frame that is a
 * whole number of samples at 16 kHz, as its default is.
 *
 * All of it is one task. The first module always runs, and its skip count picks one of three groups
 * to run after it, so the task needs to reserve time for the costliest group only.
 *
 *                            ┌─ 0 ─▶ g722_decode, resample      the greeting
 *     line ─▶ dtmf_decode ───┼─ 2 ─▶ dtmf_encode                the beep
 *                            └─ 3 ─▶ resample_to, g722_encode   the message
 *
 *     cc -o telephone telephone.c $(pkg-config --cflags --libs rtm)
 *     ./telephone greeting.g722 message.g722
 */
#include "../wiring.h"

#include <rtm/modules/dtmf.h>

#include <stdio.h>

enum {
    MINUTE = 60 * 8000, /* in bytes of G.722 */
    ALL_THE_REST = -1,
};

/* Each is also the skip count that leads to its group. */
typedef enum Stage {
    GREETING = 0,
    BEEP = 2,
    RECORDING = 3,
    HUNG_UP = ALL_THE_REST,
} Stage;

typedef struct Machine {
    DSPDevice *device;
    DSPTask *task;
    DSPModule *keys, *beeper;
    DSPFIFO *greeting, *message;
    Stage stage;
} Machine;

/* ---- The task ---- */

static void add_greeting(Machine *machine)
{
    DSPModule *decoder = load(machine->task, "g722_decode", 16000, NULL);
    DSPModule *converter = load(machine->task, "resample", 0, "{\"from\": 16000}");
    join(decoder, converter);
    join_to_mix(machine->device, converter);
    check(DSPNewFIFO(section(decoder, "in"), MINUTE, &machine->greeting));
    check(DSPFIFOSetMessageMode(machine->greeting, kdspFIFOEmpty));

    check(DSPSetSkipCount(converter, ALL_THE_REST));
    check(DSPDontCountModule(decoder));
    check(DSPDontCountModule(converter));
}

static void add_beep(Machine *machine)
{
    machine->beeper = load(machine->task, "dtmf_encode", 0, "{\"tone_ms\": 400, \"db\": -20}");
    join_to_mix(machine->device, machine->beeper);

    check(DSPSetSkipCount(machine->beeper, ALL_THE_REST));
    check(DSPDontCountModule(machine->beeper));
}

/* The costliest group, and so the one that is counted. */
static void add_recorder(Machine *machine)
{
    DSPModule *converter = load(machine->task, "resample_to", 0, "{\"to\": 16000}");
    DSPModule *encoder = load(machine->task, "g722_encode", 16000, NULL);
    join(machine->keys, converter);
    join(converter, encoder);
    check(DSPNewFIFO(section(encoder, "out"), MINUTE, &machine->message));
    check(DSPFIFOSetMessageMode(machine->message, kdspSetTaskInactiveOnFull));
}

static void build(Machine *machine)
{
    check(DSPNewTask(machine->device, "telephone", &machine->task));
    machine->keys = load(machine->task, "dtmf_decode", 0, NULL);
    join_from_input(machine->device, machine->keys);
    add_greeting(machine);
    add_beep(machine);
    add_recorder(machine);
    check(StdSndInsertTask(machine->task, kdspPlayPoint));
}

/* ---- The call ---- */

static void enter(Machine *machine, Stage stage, const char *name)
{
    machine->stage = stage;
    check(DSPSetSkipCount(machine->keys, stage));
    puts(name);
    fflush(stdout);
}

/* No ordinary telephone has the key A, so an echo of the beep is never taken for a command. */
static void beep(Machine *machine)
{
    check(DSPSendModuleMessage(machine->beeper, "A", 1));
    enter(machine, BEEP, "Beep");
}

/* Stopping the task makes the encoder start afresh, as the decoder of the message will. */
static void erase(Machine *machine)
{
    check(DSPSetTaskInactive(machine->task));
    check(DSPFIFOReset(machine->message));
    check(DSPSetTaskActive(machine->task));
}

static void obey(Machine *machine, int key)
{
    if (key == '#' && machine->stage == GREETING) {
        beep(machine);
    } else if (key == '#' && machine->stage == RECORDING) {
        enter(machine, HUNG_UP, "Goodbye");
    } else if (key == '*' && machine->stage == RECORDING) {
        erase(machine);
        beep(machine);
    }
}

static void react(const DSPMessage *message, void *context)
{
    Machine *machine = context;
    const DSPDTMFMessage *dtmf = message->kind == kdspModuleMessage ? message->data : NULL;

    if (message->kind == kdspFIFOEmptyMessage && machine->stage == GREETING)
        beep(machine);
    else if (dtmf && dtmf->event == kdspDTMFDialled)
        enter(machine, RECORDING, "Recording");
    else if (dtmf && dtmf->event == kdspDTMFHeard)
        obey(machine, dtmf->digit);
}

/* ---- The files ---- */

static void read_greeting(DSPFIFO *fifo, const char *path)
{
    static char codes[MINUTE + 1];
    FILE *file = fopen(path, "rb");
    size_t bytes = file ? fread(codes, 1, sizeof codes, file) : 0;
    if (!file || ferror(file) || fclose(file) != 0)
        err(1, "%s", path);
    if (bytes > MINUTE)
        errx(1, "%s: a greeting can last a minute at most", path);
    check(DSPFIFOWrite(fifo, codes, bytes, NULL));
}

static void write_message(DSPFIFO *fifo, const char *path)
{
    static char codes[MINUTE];
    size_t bytes;
    check(DSPFIFORead(fifo, codes, sizeof codes, &bytes));
    FILE *file = fopen(path, "wb");
    if (!file || fwrite(codes, 1, bytes, file) != bytes || fclose(file) != 0)
        err(1, "%s", path);
}

int main(int argc, char **argv)
{
    if (argc != 3)
        errx(2, "usage: telephone GREETING.g722 MESSAGE.g722");

    Machine machine = {0};
    check(DSPOpenCPUDevice(NULL, &machine.device));
    build(&machine);
    read_greeting(machine.greeting, argv[1]);

    check(DSPSetTaskActive(machine.task));
    enter(&machine, GREETING, "Greeting");
    while (machine.stage != HUNG_UP && is_running(machine.task, kdspStopFIFOFull))
        check(DSPDispatchMessages(machine.device, -1, react, &machine));

    write_message(machine.message, argv[2]);
    DSPCloseCPUDevice(machine.device);
    return 0;
}
