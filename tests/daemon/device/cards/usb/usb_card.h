/* A mock USB Audio Class 2 card, which the real snd-usb-audio drives. It has 24 bits at 48 kHz, and
 * runs on a thread of the test. */
#pragma once

#include "support/clip.h"

#include <stdint.h>

#define USB_DEVICE "alsa:hw:Usb,0"
#define USB_PLAYBACK "Usb/pcm0p"
#define USB_CAPTURE "Usb/pcm0c"

enum {
    USB_RATE = 48000,
    USB_INPUTS = 2,
};

/* How playback keeps time. Capture always runs on the card's crystal. */
typedef enum UsbSync {
    USB_ADAPTIVE, /* by the bus, so the card has two clocks unless its crystal is exact */
    USB_IMPLICIT, /* the host sends as many samples as it receives */
    USB_EXPLICIT, /* an endpoint tells the host the crystal's rate */
} UsbSync;

typedef struct UsbModel {
    UsbSync sync;
    double ppm;          /* of the crystal */
    uint8_t channels;    /* of playback; 0 stands for 2 */
    uint8_t microframes; /* between packets: 2, 4 or 8, for which 0 stands */
    double late_seconds; /* for which the packets are empty, whenever capture starts */
} UsbModel;

/* Both wait for the driver. Unplugging does nothing if there is no card. */
void usb_card_plug(UsbModel model);
void usb_card_unplug(void);

/* Gives a stereo clip to the card's input, and waits until all has been captured. */
void usb_card_feed(const Clip *clip);

/* What the card has played since it was plugged in or last asked, without the silence at both
 * ends. It waits for some sound, and then for silence. */
Clip usb_card_heard(void);

/* In samples, from the first that was last fed to the first that was last heard. */
long usb_card_round_trip(void);

/* How often the host has had no packet ready for over a millisecond, since playback first began. */
unsigned usb_card_gaps(void);
