#include "usbip.h"

#include "daemon/device/cards/card.h"
#include "support/test.h"

#include <arpa/inet.h>
#include <glob.h>
#include <sched.h>
#include <stdio.h>
#include <sys/socket.h>
#include <unistd.h>

enum {
    SUBMIT = 1,
    UNLINK,
    SUBMIT_ANSWER,
    UNLINK_ANSWER,
};

/* Every member but `setup` is big-endian. */
typedef struct Header {
    uint32_t command, sequence, device, direction, endpoint;
    uint32_t argument; /* a transfer's flags, what to cancel, or an answer's status */
    uint32_t length, start_frame, packet_count, interval;
    uint8_t setup[8];
} Header;

/* They stand for a controller's interrupts, which wait for no program. */
static void raise_kernel_threads(void)
{
    glob_t names;
    assert_int_equal(glob("/proc/[0-9]*/comm", 0, NULL, &names), 0);
    for (size_t i = 0; i < names.gl_pathc; i++) {
        char name[16] = "";
        FILE *file = fopen(names.gl_pathv[i], "re");
        if (file && fgets(name, sizeof name, file) && strstr(name, "vhci_") == name)
            sched_setscheduler((int)strtol(names.gl_pathv[i] + strlen("/proc/"), NULL, 10),
                               SCHED_FIFO, &(struct sched_param){USBIP_PRIORITY});
        if (file)
            fclose(file);
    }
    globfree(&names);
}

int usbip_attach(void)
{
    const int port = 0;
    const int device = 1;
    const int high_speed = 3;
    int ends[2];
    char line[64];
    assert_int_equal(socketpair(AF_UNIX, SOCK_STREAM | SOCK_CLOEXEC, 0, ends), 0);
    snprintf(line, sizeof line, "%d %d %d %d", port, ends[1], device, high_speed);
    sysfs_write("/sys/devices/platform/vhci_hcd.0", "attach", line);
    close(ends[1]);
    raise_kernel_threads();
    return ends[0];
}

static bool receive_all(int socket, void *data, size_t bytes)
{
    return bytes == 0 || recv(socket, data, bytes, MSG_WAITALL) == (ssize_t)bytes;
}

static void packets_swap(Urb *urb)
{
    for (Packet *packet = urb->packets; packet < urb->packets + urb->packet_count; packet++)
        *packet = (Packet){ntohl(packet->offset), ntohl(packet->length), ntohl(packet->actual), 0};
}

static bool transfer_receive(int socket, const Header *header, Urb *urb)
{
    urb->endpoint = ntohl(header->endpoint);
    urb->inward = header->direction;
    urb->length = ntohl(header->length);
    urb->packet_count = urb->endpoint ? ntohl(header->packet_count) : 0;
    memcpy(urb->setup, header->setup, sizeof urb->setup);
    urb->data = calloc(urb->length + 1, 1);
    urb->packets = calloc(urb->packet_count + 1, sizeof(Packet));
    if (!urb->data || !urb->packets ||
        !receive_all(socket, urb->data, urb->inward ? 0 : urb->length) ||
        !receive_all(socket, urb->packets, urb->packet_count * sizeof(Packet)))
        return false;
    packets_swap(urb);
    return true;
}

Urb *usbip_receive(int socket)
{
    Header header;
    Urb *urb = receive_all(socket, &header, sizeof header) ? calloc(1, sizeof *urb) : NULL;
    if (!urb)
        return NULL;
    urb->sequence = ntohl(header.sequence);
    if (ntohl(header.command) == UNLINK) {
        urb->cancels = ntohl(header.argument);
    } else if (!transfer_receive(socket, &header, urb)) {
        urb_free(urb);
        return NULL;
    }
    return urb;
}

void usbip_answer(int socket, Urb *urb, int status)
{
    Header header = {.command = htonl(urb->cancels ? UNLINK_ANSWER : SUBMIT_ANSWER),
                     .sequence = htonl(urb->sequence),
                     .argument = htonl((uint32_t)status),
                     .length = htonl(urb->actual),
                     .packet_count = htonl(urb->packet_count)};
    packets_swap(urb);
    struct iovec parts[] = {{&header, sizeof header},
                            {urb->data, urb->inward ? urb->actual : 0},
                            {urb->packets, urb->packet_count * sizeof(Packet)}};
    sendmsg(socket, &(struct msghdr){.msg_iov = parts, .msg_iovlen = 3}, MSG_NOSIGNAL);
    urb_free(urb);
}

void urb_free(Urb *urb)
{
    free(urb->data);
    free(urb->packets);
    free(urb);
}
