/* The device's end of a USB/IP connection to the guest's own host controller, vhci-hcd. The
 * kernel's Documentation/usb/usbip_protocol.rst describes the messages. */
#pragma once

#include <stdbool.h>
#include <stdint.h>

enum {
    USBIP_PRIORITY = 90 /* above rtmd's, as hardware is */
};

typedef struct Packet {
    uint32_t offset, length, actual, status;
} Packet;

/* A transfer that the host has asked for. */
typedef struct Urb {
    struct Urb *next;
    uint32_t sequence;
    uint32_t cancels; /* the sequence number of an earlier one, if this is no transfer; else 0 */
    uint32_t endpoint;
    bool inward; /* to the host */
    uint8_t setup[8];
    uint32_t length, actual;
    uint8_t *data; /* inward packets lie end to end, whatever their offsets */
    uint32_t packet_count, packets_done;
    Packet *packets;
} Urb;

/* Plugs a high-speed device in, and gives its socket. Closing that unplugs the device. */
int usbip_attach(void);

/* NULL once the connection has ended. */
Urb *usbip_receive(int socket);

/* Answers it with 0 or a negative errno, and frees it. */
void usbip_answer(int socket, Urb *urb, int status);

void urb_free(Urb *urb);
