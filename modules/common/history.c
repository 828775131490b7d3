#include "history.h"

#include <string.h>
#include <sys/param.h>

bool history_set_up(History *history, DSPSetup *setup, size_t reach)
{
    history->size = reach + setup->scale;
    history->rings = DSPAllocate(setup, setup->channels * history->size * sizeof(float));
    return history->rings != NULL;
}

void history_record(History *history, const DSPFrame *frame, unsigned section)
{
    size_t length = GetSectionSize(frame, section);
    history->start = frame->restart ? 0 : history->end;
    history->end = history->start + (int64_t)length;

    size_t at = (size_t)history->start % history->size;
    size_t unbroken = MIN(length, history->size - at);
    for (size_t c = 0; c < GetSectionChannels(frame, section); c++) {
        const float *in = GetChannelAddress(frame, section, c);
        float *ring = history->rings + c * history->size;
        memcpy(ring + at, in, unbroken * sizeof *in);
        memcpy(ring, in + unbroken, (length - unbroken) * sizeof *in);
    }
}

void history_read(const History *history, size_t channel, int64_t position, float *out,
                  size_t length)
{
    if (position < 0) {
        size_t silent = MIN(length, (size_t)-position);
        memset(out, 0, silent * sizeof *out);
        out += silent;
        length -= silent;
        position = 0;
    }
    const float *ring = history->rings + channel * history->size;
    size_t at = (size_t)position % history->size;
    size_t unbroken = MIN(length, history->size - at);
    memcpy(out, ring + at, unbroken * sizeof *out);
    memcpy(out + unbroken, ring, (length - unbroken) * sizeof *out);
}
