/* Prints the peak level of what rtmd plays until its standard input ends, as with Ctrl-D. It shows
 * how messages fit into an event loop of your own.
 *
 *     cc -o levels levels.c $(pkg-config --cflags --libs rtm) -lm
 */
#include <rtm/modules/meter.h>
#include <rtm/rtm.h>

#include <err.h>
#include <math.h>
#include <poll.h>
#include <stdio.h>
#include <unistd.h>

static void check(DSPError error)
{
    if (error)
        errx(1, "%s", DSPGetLastError());
}

static void meter_start(DSPDevice *device)
{
    DSPTask *task;
    DSPModule *meter;
    DSPSection *mix;
    DSPSection *in;

    check(DSPNewTask(device, "levels", &task));
    check(DSPLoadModule(task, "meter", NULL, &meter));
    check(DSPGetSection(meter, "in", &in));
    check(StdSndGetStreamSections(device, NULL, &mix));
    check(DSPConnectSections(mix, in, kdspDirectConnection));
    check(StdSndInsertTask(task, kdspOutputPoint));
    check(DSPSetTaskActive(task));
}

static void message_print(const DSPMessage *message, void *context)
{
    (void)context;
    if (message->kind != kdspModuleMessage) {
        warnx("%s: %s", DSPMessageKindName(message->kind), message->text);
        return;
    }
    const DSPMeterMessage *reading = message->data;
    for (size_t i = 0; i < reading->count; i++)
        printf("%7.1f dB", 20 * log10f(reading->levels[i].peak));
    putchar('\n');
}

int main(void)
{
    DSPDevice *device;
    check(DSPOpenCPUDevice(NULL, &device));
    meter_start(device);
    puts("Peak of each channel:");

    struct pollfd sources[] = {{.fd = DSPGetMessageDescriptor(device), .events = POLLIN},
                               {.fd = STDIN_FILENO, .events = POLLIN}};
    char typed[256];
    while (fflush(stdout) == 0 && poll(sources, 2, -1) > 0) {
        check(DSPDispatchMessages(device, 0, message_print, NULL));
        if (sources[1].revents && read(STDIN_FILENO, typed, sizeof typed) <= 0)
            break;
    }
    DSPCloseCPUDevice(device);
    return 0;
}
