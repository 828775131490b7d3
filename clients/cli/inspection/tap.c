#include "tap.h"

#include "common/allocation.h"

#include <ctype.h>
#include <stdlib.h>
#include <string.h>

enum {
    FIFO_SAMPLES = 1 << 17, /* of each channel: 2.7 s at 48 kHz, for a disk that stalls */
};

/* Leaves `channel` as it is if there are no digits. */
static bool channel_read(const char **text, uint32_t *channel)
{
    if (!isdigit((unsigned char)**text))
        return false;
    char *end = NULL;
    unsigned long number = strtoul(*text, &end, 10);
    *channel = number < UINT16_MAX ? (uint32_t)number : UINT16_MAX;
    *text = end;
    return true;
}

static bool range_read(Tap *tap, const char *text)
{
    if (*text++ != '[' || !channel_read(&text, &tap->first))
        return false;
    uint32_t end = tap->first + 1;
    if (*text == ':') {
        text++;
        if (!channel_read(&text, &end))
            return false;
    }
    tap->count = end - tap->first;
    return end > tap->first && strcmp(text, "]") == 0;
}

Status tap_parse(Tap *tap, const char *text)
{
    size_t length = strcspn(text, "[]");
    *tap = (Tap){.info = {DSP_SIZED(DSPProbeInfo)}};
    if (length == 0 || length >= sizeof tap->wire ||
        (text[length] && !range_read(tap, text + length)))
        return report_error(STATUS_BAD_INPUT,
                            "\"%s\" is not a wire; use in, out, ID or ID.SECTION, and for some of "
                            "its channels add [0], or [2:4] for 2 and 3",
                            text);
    memcpy(tap->wire, text, length);
    return STATUS_DONE;
}

static size_t tap_frame_bytes(const Tap *tap)
{
    return sizeof(float) * tap->info.length * tap->info.channels;
}

static size_t tap_frames_waiting(const Tap *tap)
{
    return DSPFIFOGetReadCount(tap->fifo) / tap_frame_bytes(tap);
}

Status tap_attach(Tap *tap, DSPTask *task)
{
    DSPError error = DSPNewProbe(task, tap->wire, FIFO_SAMPLES, &tap->fifo, &tap->info);
    if (error)
        return report_call(error);
    uint32_t channels = tap->info.channels;
    if (!tap->count)
        tap->count = channels;
    if (tap->first + tap->count > channels)
        return report_error(STATUS_BAD_INPUT, "%s has no channel %u; its last is %u", tap->wire,
                            tap->first > channels ? tap->first : channels, channels - 1);
    tap->capacity = DSPFIFOGetSize(tap->fifo) / tap_frame_bytes(tap);
    tap->frames = memory_require(calloc(tap->capacity, tap_frame_bytes(tap)));
    return STATUS_DONE;
}

/* Frames are dropped only while the FIFO is full. So those that have been dropped by the end of a
 * read came a whole FIFO after the first frame that it took. */
static void tap_refill(Tap *tap)
{
    size_t frames = tap_frames_waiting(tap);
    if (tap->next_gap && frames > tap->before_gap)
        frames = tap->before_gap;
    DSPFIFORead(tap->fifo, tap->frames, frames * tap_frame_bytes(tap), NULL);
    tap->next = 0;
    tap->held = frames;
    tap->gap = tap->next_gap;
    tap->next_gap = DSPProbeGetDropCount(tap->fifo) - tap->dropped;
    tap->before_gap = tap->capacity - frames;
    tap->dropped += tap->next_gap;
}

uint64_t tap_backlog(const Tap *tap)
{
    uint64_t unseen = DSPProbeGetDropCount(tap->fifo) - tap->dropped;
    return tap->held + tap->gap + tap->next_gap + unseen + tap_frames_waiting(tap);
}

bool tap_is_ready(Tap *tap)
{
    if (!tap->held && !tap->gap)
        tap_refill(tap);
    return tap->held || tap->gap;
}

uint64_t tap_frame_number(const Tap *tap)
{
    return DSPProbeGetFirstFrame(tap->fifo) + tap->position;
}

bool tap_copy(const Tap *tap, float *samples, size_t stride, float filler)
{
    size_t channels = tap->info.channels;
    const float *frame = tap->frames + tap->next * tap->info.length * channels;
    for (size_t i = 0; i < tap->info.length; i++)
        for (size_t c = 0; c < tap->count; c++)
            samples[i * stride + c] = tap->held ? frame[i * channels + tap->first + c] : filler;
    return !tap->held;
}

void tap_advance(Tap *tap)
{
    tap->position++;
    if (tap->held) {
        tap->held--;
        tap->next++;
    } else {
        tap->gap--;
    }
}
