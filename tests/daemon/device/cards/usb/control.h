/* Endpoint 0 of the mock card: its descriptors, its clocks and its mixer, as version 2 of the USB
 * Audio Class defines them. */
#pragma once

#include "usb_card.h"
#include "usbip.h"

enum {
    ENDPOINT_PLAYBACK = 1,
    ENDPOINT_CAPTURE,
    ENDPOINT_FEEDBACK,
    ENDPOINTS,

    SAMPLE_BYTES = 3,
    MICROFRAME_SAMPLES = USB_RATE / 8000,
    FEEDBACK_MICROFRAMES = 8,
};

typedef struct Control {
    uint8_t configuration[512];
    uint16_t length;
    uint8_t muted;
    int16_t volume; /* in 256ths of a dB */
} Control;

void control_open(Control *control, const UsbModel *model);

/* Fills in the answer, and gives its status. */
int control_serve(Control *control, Urb *urb);
