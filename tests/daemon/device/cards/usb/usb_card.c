#include "usb_card.h"

#include "control.h"

#include "daemon/device/cards/card.h"
#include "support/test.h"

#include <errno.h>
#include <math.h>
#include <poll.h>
#include <pthread.h>
#include <sys/socket.h>
#include <unistd.h>

enum {
    MICROFRAME_NS = 125000,
    FULL_SCALE = 1 << 23,
    MOST_HEARD = USB_RATE,
    /* With implicit feedback one transfer is under way, so a busy kernel delays it at once. */
    FIFO = USB_RATE / 1000,
    QUIET = USB_RATE / 20,
};

/* Times are counts of samples, by the bus's clock. */
typedef struct UsbCard {
    UsbModel model;
    Control control;
    int socket;
    pthread_t thread;
    Urb *queues[ENDPOINTS];
    long now;

    double fraction;   /* of a sample, that the crystal has made and no packet has carried */
    long capture_time; /* since capture started */
    const Clip *fed;
    size_t fed_length;
    long fed_at;

    Clip heard;
    long heard_at, last_heard_at;
    long last_played_at; /* 0 before the first packet */
    unsigned gaps;
} UsbCard;

static pthread_mutex_t lock = PTHREAD_MUTEX_INITIALIZER;
static UsbCard card;

/* ---- Packets ---- */

static long packet_samples(void)
{
    return (long)MICROFRAME_SAMPLES * card.model.microframes;
}

static double crystal_speed(void)
{
    return 1 + card.model.ppm * 1e-6;
}

static void packet_finish(Urb *urb, size_t bytes)
{
    urb->packets[urb->packets_done++].actual = (uint32_t)bytes;
    urb->actual += (uint32_t)bytes;
    if (urb->packets_done < urb->packet_count)
        return;
    card.queues[urb->endpoint] = urb->next;
    usbip_answer(card.socket, urb, 0);
}

static void sample_feed(uint8_t *bytes, long time)
{
    if (!card.fed || card.fed_length == card.fed->length)
        return;
    if (card.fed_length == 0)
        card.fed_at = time;
    const double *values = card.fed->samples + USB_INPUTS * card.fed_length++;
    for (size_t channel = 0; channel < USB_INPUTS; channel++)
        memcpy(bytes + channel * SAMPLE_BYTES, &(long){lrint(values[channel] * FULL_SCALE)},
               SAMPLE_BYTES);
}

static void capture(Urb *urb)
{
    const long stride = (long)USB_INPUTS * SAMPLE_BYTES;
    double whole = 0;
    card.fraction = modf(card.fraction + (double)packet_samples() * crystal_speed(), &whole);
    card.capture_time = urb ? card.capture_time + packet_samples() : 0;
    if (!urb)
        return;
    long count = (double)card.capture_time > card.model.late_seconds * USB_RATE ? (long)whole : 0;
    for (long i = 0; i < count; i++)
        sample_feed(urb->data + urb->actual + i * stride, card.now + i);
    packet_finish(urb, (size_t)(count * stride));
}

static void sample_hear(const uint8_t *bytes, long time)
{
    Clip *heard = &card.heard;
    double *values = heard->samples + heard->length * heard->channels;
    bool sounds = false;
    for (size_t channel = 0; channel < heard->channels; channel++, bytes += SAMPLE_BYTES) {
        int value = (int8_t)bytes[2] * 65536 + bytes[1] * 256 + bytes[0];
        values[channel] = (double)value / FULL_SCALE;
        sounds |= value != 0;
    }
    if (sounds && heard->length == 0)
        card.heard_at = time;
    if (sounds)
        card.last_heard_at = time;
    if ((sounds || heard->length > 0) && heard->length < MOST_HEARD - 1)
        heard->length++;
}

static void play(Urb *urb)
{
    if (!urb)
        return;
    const Packet *packet = &urb->packets[urb->packets_done];
    size_t stride = card.heard.channels * SAMPLE_BYTES;
    for (size_t i = 0; i < packet->length / stride; i++)
        sample_hear(urb->data + packet->offset + i * stride, card.now + (long)i);
    card.gaps += card.last_played_at && card.now - card.last_played_at > packet_samples() + FIFO;
    card.last_played_at = card.now;
    packet_finish(urb, packet->length);
}

/* The samples in a microframe, with 16 bits of fraction. */
static void feed_back(Urb *urb)
{
    if (!urb || card.now % (FEEDBACK_MICROFRAMES * MICROFRAME_SAMPLES) != 0)
        return;
    uint32_t rate = (uint32_t)lrint(ldexp(MICROFRAME_SAMPLES * crystal_speed(), 16));
    memcpy(urb->data + urb->actual, &rate, sizeof rate);
    packet_finish(urb, sizeof rate);
}

/* ---- The card's thread ---- */

/* False if the transfer is over already. */
static bool cancel(uint32_t sequence)
{
    for (size_t endpoint = 0; endpoint < ENDPOINTS; endpoint++) {
        for (Urb **link = &card.queues[endpoint]; *link; link = &(*link)->next) {
            Urb *urb = *link;
            if (urb->sequence != sequence)
                continue;
            *link = urb->next;
            urb_free(urb);
            return true;
        }
    }
    return false;
}

static void take(Urb *urb)
{
    Urb **end = &card.queues[urb->endpoint];
    while (*end)
        end = &(*end)->next;
    if (urb->cancels)
        usbip_answer(card.socket, urb, cancel(urb->cancels) ? -ECONNRESET : 0);
    else if (urb->packet_count == 0)
        usbip_answer(card.socket, urb, urb->endpoint ? 0 : control_serve(&card.control, urb));
    else
        *end = urb;
}

static int64_t now_ns(void)
{
    struct timespec now;
    clock_gettime(CLOCK_MONOTONIC, &now);
    return now.tv_sec * 1000000000LL + now.tv_nsec;
}

/* False once the card is unplugged. */
static bool serve_until(int64_t due_ns)
{
    for (int64_t left_ns = 0; (left_ns = due_ns - now_ns()) > 0;) {
        struct pollfd host = {.fd = card.socket, .events = POLLIN};
        if (ppoll(&host, 1, &(struct timespec){.tv_nsec = left_ns}, NULL) <= 0)
            continue;
        Urb *urb = usbip_receive(card.socket);
        if (!urb)
            return false;
        take(urb);
    }
    return true;
}

static void *run(void *unused)
{
    int64_t step_ns = (int64_t)MICROFRAME_NS * card.model.microframes;
    for (int64_t due_ns = now_ns() + step_ns; serve_until(due_ns); due_ns += step_ns) {
        pthread_mutex_lock(&lock);
        card.now += packet_samples();
        capture(card.queues[ENDPOINT_CAPTURE]);
        play(card.queues[ENDPOINT_PLAYBACK]);
        feed_back(card.queues[ENDPOINT_FEEDBACK]);
        pthread_mutex_unlock(&lock);
    }
    return unused;
}

/* ---- The test's thread ---- */

static UsbCard snapshot(void)
{
    pthread_mutex_lock(&lock);
    UsbCard copy = card;
    pthread_mutex_unlock(&lock);
    return copy;
}

static Clip tape_new(void)
{
    Clip tape = clip_silence(card.model.channels, MOST_HEARD);
    tape.length = 0;
    return tape;
}

void usb_card_plug(UsbModel model)
{
    model.channels = model.channels ? model.channels : 2;
    model.microframes = model.microframes ? model.microframes : 8;
    card = (UsbCard){.model = model, .socket = usbip_attach()};
    card.heard = tape_new();
    control_open(&card.control, &model);
    assert_int_equal(pthread_create(&card.thread, NULL, run, NULL), 0);
    assert_int_equal(
        pthread_setschedparam(card.thread, SCHED_FIFO, &(struct sched_param){USBIP_PRIORITY + 1}),
        0);
    for (unsigned naps = 0; access("/dev/snd/controlC6", F_OK) != 0;)
        nap_for("the USB card", &naps);
}

void usb_card_unplug(void)
{
    if (!card.socket)
        return;
    shutdown(card.socket, SHUT_RDWR);
    pthread_join(card.thread, NULL);
    close(card.socket);
    for (size_t endpoint = 0; endpoint < ENDPOINTS; endpoint++)
        while (card.queues[endpoint])
            cancel(card.queues[endpoint]->sequence);
    clip_free(&card.heard);
    card = (UsbCard){0};
    for (unsigned naps = 0; access("/sys/bus/usb/devices/1-1", F_OK) == 0;)
        nap_for("the USB card to go", &naps);
}

static void feed_set(const Clip *clip)
{
    pthread_mutex_lock(&lock);
    card.fed = clip;
    card.fed_length = 0;
    pthread_mutex_unlock(&lock);
}

void usb_card_feed(const Clip *clip)
{
    feed_set(clip);
    usleep((useconds_t)(1e6 * (double)clip->length / USB_RATE));
    for (unsigned naps = 0; snapshot().fed_length < clip->length;)
        nap_for("the USB card to capture", &naps);
    feed_set(NULL);
}

static bool has_fallen_silent(void)
{
    UsbCard now = snapshot();
    return now.heard.length > 0 && now.now - now.last_heard_at > QUIET;
}

Clip usb_card_heard(void)
{
    for (unsigned naps = 0; !has_fallen_silent();)
        nap_for("the USB card to play", &naps);
    Clip blank = tape_new();
    pthread_mutex_lock(&lock);
    Clip heard = card.heard;
    card.heard = blank;
    pthread_mutex_unlock(&lock);
    clip_trim(&heard);
    return heard;
}

long usb_card_round_trip(void)
{
    UsbCard now = snapshot();
    return now.heard_at - now.fed_at;
}

unsigned usb_card_gaps(void)
{
    return snapshot().gaps;
}
