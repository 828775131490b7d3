/* Puts the switched FIR on all that rtm plays, and mails it what you type: flat, low, high, mute
 * or unmute. rtmd must be running.
 *
 *     console ./switched_fir.so
 */
#include "command.h"

#include <rtm/rtm.h>

#include <err.h>
#include <inttypes.h>
#include <poll.h>
#include <stdio.h>
#include <string.h>
#include <unistd.h>

static const char *const words[COMMAND_COUNT] = {"flat", "low", "high", "mute", "unmute"};

static void check(DSPError error)
{
    if (error)
        errx(1, "%s", DSPGetLastError());
}

static DSPModule *insert_filter(DSPDevice *device, const char *path)
{
    DSPTask *task;
    DSPModule *filter;
    DSPSection *in;
    DSPSection *out;
    DSPSection *mix;
    check(DSPNewTask(device, "switched FIR", &task));
    check(DSPLoadModule(task, path, NULL, &filter));
    check(DSPGetSection(filter, "in", &in));
    check(DSPGetSection(filter, "out", &out));
    check(StdSndGetStreamSections(device, NULL, &mix));
    check(DSPConnectSections(mix, in, kdspDirectConnection));
    check(DSPConnectSections(out, mix, kdspIndirectConnection));
    check(StdSndInsertTask(task, kdspPostprocessPoint));
    check(DSPSetTaskActive(task));
    return filter;
}

/* False at the end of the input. */
static bool mail_next_word(DSPModule *filter)
{
    char word[16];
    if (scanf("%15s", word) != 1)
        return false;
    Command command = 0;
    while (command < COMMAND_COUNT && strcmp(words[command], word) != 0)
        command++;
    if (command == COMMAND_COUNT) {
        warnx("type flat, low, high, mute or unmute");
        return true;
    }
    check(DSPSendModuleMessage(filter, &command, sizeof command));
    printf("sent %s\n", word);
    return true;
}

static void on_message(const DSPMessage *message, void *context)
{
    (void)context;
    Receipt receipt;
    if (message->kind != kdspModuleMessage) {
        printf("%s\n", message->text);
        return;
    }
    memcpy(&receipt, message->data, sizeof receipt);
    printf("obeyed in frame %" PRIu64 "\n", receipt.frame);
}

int main(int argc, char **argv)
{
    if (argc != 2)
        errx(2, "usage: console PATH/switched_fir.so");
    /* With no buffer, poll sees all that has not been read. */
    setvbuf(stdin, NULL, _IONBF, 0);
    setvbuf(stdout, NULL, _IOLBF, 0);
    DSPDevice *device;
    check(DSPOpenCPUDevice(NULL, &device));
    DSPModule *filter = insert_filter(device, argv[1]);

    struct pollfd sources[] = {{STDIN_FILENO, POLLIN, 0},
                               {DSPGetMessageDescriptor(device), POLLIN, 0}};
    while (poll(sources, 2, -1) > 0 && (!sources[0].revents || mail_next_word(filter)))
        check(DSPDispatchMessages(device, 0, on_message, NULL));
    DSPCloseCPUDevice(device);
    return 0;
}
