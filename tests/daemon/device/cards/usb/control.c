#include "control.h"

#include <errno.h>
#include <linux/usb/audio.h>
#include <linux/usb/ch9.h>
#include <string.h>

#define BYTES(...) (const uint8_t[]){__VA_ARGS__}, sizeof((const uint8_t[]){__VA_ARGS__})
#define LE16(VALUE) (uint8_t)(VALUE), (uint8_t)((VALUE) >> 8)
#define LE32(VALUE) LE16(VALUE), LE16((VALUE) >> 16)

/* The sound goes from PLAYED through FADER to SPEAKER, and from MICROPHONE to CAPTURED. */
enum {
    PLAYBACK_CLOCK = 1,
    CAPTURE_CLOCK,
    PLAYED,
    FADER,
    SPEAKER,
    MICROPHONE,
    CAPTURED,
};

/* The kernel's headers for programs lack these. */
enum {
    CLOCK_SOURCE = 10,
    REQUEST_RANGE = 2,
    CLOCK_RATE = 1,
};

enum {
    LEAST_VOLUME = -60 * 256,
    VOLUME_STEP = 256,
};

/* ---- Descriptors ---- */

/* Each begins with its own length. */
static void append(Control *control, const uint8_t *body, size_t bytes)
{
    control->configuration[control->length] = (uint8_t)(bytes + 1);
    memcpy(control->configuration + control->length + 1, body, bytes);
    control->length += (uint16_t)(bytes + 1);
}

static void patch_length(Control *control, size_t place, size_t start)
{
    memcpy(control->configuration + place, BYTES(LE16(control->length - start)));
}

/* A bit for each position, in WAV's order. */
static uint32_t positions_of(unsigned channels)
{
    return (1U << channels) - 1;
}

static void describe_interface(Control *control, uint8_t number, uint8_t setting, uint8_t endpoints)
{
    append(control, BYTES(USB_DT_INTERFACE, number, setting, endpoints, USB_CLASS_AUDIO,
                          number ? USB_SUBCLASS_AUDIOSTREAMING : USB_SUBCLASS_AUDIOCONTROL,
                          UAC_VERSION_2, 0));
}

static void describe_source(Control *control, uint8_t id, int type, uint8_t clock, uint8_t channels)
{
    append(control, BYTES(USB_DT_CS_INTERFACE, UAC_INPUT_TERMINAL, id, LE16(type), 0, clock,
                          channels, LE32(positions_of(channels)), 0, LE16(0), 0));
}

static void describe_sink(Control *control, uint8_t id, int type, uint8_t clock, uint8_t source)
{
    append(control, BYTES(USB_DT_CS_INTERFACE, UAC_OUTPUT_TERMINAL, id, LE16(type), 0, source,
                          clock, LE16(0), 0));
}

/* One switch and one volume serve all channels. */
static void describe_fader(Control *control, unsigned channels)
{
    const uint8_t mute_and_volume = 0x0F;
    uint8_t body[64] = {USB_DT_CS_INTERFACE, UAC_FEATURE_UNIT, FADER, PLAYED, mute_and_volume};
    append(control, body, 5 + 4 * (channels + 1));
}

static void describe_units(Control *control, const UsbModel *model)
{
    const uint8_t fixed = 1;
    const uint8_t io_box = 8;
    uint8_t capture_clock = model->sync == USB_ADAPTIVE ? CAPTURE_CLOCK : PLAYBACK_CLOCK;
    describe_interface(control, 0, 0, 0);
    size_t start = control->length;
    append(control, BYTES(USB_DT_CS_INTERFACE, UAC_HEADER, LE16(0x200), io_box, LE16(0), 0));
    for (uint8_t clock = PLAYBACK_CLOCK; clock <= capture_clock; clock++)
        append(control, BYTES(USB_DT_CS_INTERFACE, CLOCK_SOURCE, clock, fixed, CLOCK_RATE, 0, 0));
    describe_source(control, PLAYED, UAC_TERMINAL_STREAMING, PLAYBACK_CLOCK, model->channels);
    describe_fader(control, model->channels);
    describe_sink(control, SPEAKER, UAC_OUTPUT_TERMINAL_SPEAKER, PLAYBACK_CLOCK, FADER);
    describe_source(control, MICROPHONE, UAC_INPUT_TERMINAL_MICROPHONE, capture_clock, USB_INPUTS);
    describe_sink(control, CAPTURED, UAC_TERMINAL_STREAMING, capture_clock, MICROPHONE);
    patch_length(control, start + 6, start);
}

static void describe_format(Control *control, uint8_t terminal, uint8_t channels)
{
    append(control, BYTES(USB_DT_CS_INTERFACE, UAC_AS_GENERAL, terminal, 0, UAC_FORMAT_TYPE_I,
                          LE32(UAC_FORMAT_TYPE_I_PCM), channels, LE32(positions_of(channels)), 0));
    append(control, BYTES(USB_DT_CS_INTERFACE, UAC_FORMAT_TYPE, UAC_FORMAT_TYPE_I, SAMPLE_BYTES,
                          8 * SAMPLE_BYTES));
}

static void describe_endpoint(Control *control, uint8_t address, uint8_t kind, unsigned bytes,
                              uint8_t microframes)
{
    append(control, BYTES(USB_DT_ENDPOINT, address, USB_ENDPOINT_XFER_ISOC | kind, LE16(bytes),
                          (uint8_t)ffs(microframes)));
    if (kind != USB_ENDPOINT_USAGE_FEEDBACK)
        append(control, BYTES(USB_DT_CS_ENDPOINT, UAC_EP_GENERAL, 0, 0, 0, LE16(0)));
}

/* Setting 0 of each interface has no endpoint, and is chosen while its stream is closed. */
static void describe_streams(Control *control, const UsbModel *model)
{
    unsigned channel_bytes = (MICROFRAME_SAMPLES * model->microframes + 1U) * SAMPLE_BYTES;
    bool fed_back = model->sync == USB_EXPLICIT;
    describe_interface(control, 1, 0, 0);
    describe_interface(control, 1, 1, 1 + fed_back);
    describe_format(control, PLAYED, model->channels);
    describe_endpoint(control, ENDPOINT_PLAYBACK,
                      model->sync == USB_ADAPTIVE ? USB_ENDPOINT_SYNC_ADAPTIVE
                                                  : USB_ENDPOINT_SYNC_ASYNC,
                      channel_bytes * model->channels, model->microframes);
    if (fed_back)
        describe_endpoint(control, USB_DIR_IN | ENDPOINT_FEEDBACK, USB_ENDPOINT_USAGE_FEEDBACK,
                          sizeof(uint32_t), FEEDBACK_MICROFRAMES);

    describe_interface(control, 2, 0, 0);
    describe_interface(control, 2, 1, 1);
    describe_format(control, CAPTURED, USB_INPUTS);
    describe_endpoint(control, USB_DIR_IN | ENDPOINT_CAPTURE,
                      USB_ENDPOINT_SYNC_ASYNC |
                          (model->sync == USB_IMPLICIT ? USB_ENDPOINT_USAGE_IMPLICIT_FB : 0),
                      channel_bytes * USB_INPUTS, model->microframes);
}

void control_open(Control *control, const UsbModel *model)
{
    const uint8_t interfaces = 3;
    *control = (Control){0};
    append(control, BYTES(USB_DT_CONFIG, LE16(0), interfaces, 1, 0, USB_CONFIG_ATT_ONE, 0));
    append(control, BYTES(USB_DT_INTERFACE_ASSOCIATION, 0, interfaces, USB_CLASS_AUDIO, 0,
                          UAC_VERSION_2, 0));
    describe_units(control, model);
    describe_streams(control, model);
    patch_length(control, 2, 0);
}

/* ---- Requests ---- */

static int give(Urb *urb, const void *data, size_t bytes)
{
    urb->actual = bytes < urb->length ? (uint32_t)bytes : urb->length;
    memcpy(urb->data, data, urb->actual);
    return 0;
}

/* The vendor and product are those that pid.codes sets aside for tests. */
static int give_descriptor(const Control *control, Urb *urb, uint8_t type, uint8_t index)
{
    const uint8_t product_name = 1;
    const int english = 0x409;
    if (type == USB_DT_DEVICE)
        return give(urb, BYTES(USB_DT_DEVICE_SIZE, type, LE16(0x200), USB_CLASS_MISC, 2, 1, 64,
                               LE16(0x1209), LE16(2), LE16(0x100), 0, product_name, 0, 1));
    if (type == USB_DT_CONFIG)
        return give(urb, control->configuration, control->length);
    if (type == USB_DT_STRING && index == product_name)
        return give(urb, BYTES(8, type, LE16('U'), LE16('s'), LE16('b')));
    return type == USB_DT_STRING ? give(urb, BYTES(4, type, LE16(english))) : -EPIPE;
}

static int serve_fader(Control *control, Urb *urb, uint8_t request, uint8_t selector)
{
    if (request == REQUEST_RANGE)
        return give(urb, BYTES(LE16(1), LE16(LEAST_VOLUME), LE16(0), LE16(VOLUME_STEP)));
    void *value = selector == UAC_FU_MUTE ? (void *)&control->muted : &control->volume;
    size_t bytes = selector == UAC_FU_MUTE ? sizeof control->muted : sizeof control->volume;
    if (urb->inward)
        return give(urb, value, bytes);
    memcpy(value, urb->data, bytes);
    return 0;
}

static int serve_clock(Urb *urb, uint8_t request, uint8_t selector)
{
    const uint8_t valid = 1;
    if (request == REQUEST_RANGE)
        return give(urb, BYTES(LE16(1), LE32(USB_RATE), LE32(USB_RATE), LE32(0)));
    return selector == CLOCK_RATE ? give(urb, BYTES(LE32(USB_RATE))) : give(urb, BYTES(valid));
}

int control_serve(Control *control, Urb *urb)
{
    struct usb_ctrlrequest setup;
    memcpy(&setup, urb->setup, sizeof setup);
    uint8_t subject = (uint8_t)(setup.wValue >> 8);
    bool is_audio = (setup.bRequestType & USB_TYPE_MASK) == USB_TYPE_CLASS;
    urb->actual = urb->length;
    if (is_audio && setup.wIndex >> 8 == FADER)
        return serve_fader(control, urb, setup.bRequest, subject);
    if (is_audio && urb->inward)
        return serve_clock(urb, setup.bRequest, subject);
    if (setup.bRequest == USB_REQ_GET_DESCRIPTOR)
        return give_descriptor(control, urb, subject, (uint8_t)setup.wValue);
    return 0;
}
