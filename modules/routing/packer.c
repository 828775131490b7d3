#include "packer.h"

#include <string.h>

enum {
    WORD = 4
};

/* A sample here is one of every channel. */
typedef struct Packer {
    const Format *format;
    size_t sample_bytes;
    size_t group;   /* the fewest samples that make whole words */
    size_t granule; /* the fewest bytes that the FIFO moves */
    size_t held;    /* samples */
    uint8_t bytes[];
} Packer;

static size_t fewest_in_words(size_t bytes)
{
    size_t count = 1;
    while (count * bytes % WORD != 0)
        count *= 2;
    return count;
}

static size_t round_down(size_t count, size_t step)
{
    return count - count % step;
}

static size_t round_up(size_t count, size_t step)
{
    return round_down(count + step - 1, step);
}

bool packer_set_up(DSPSetup *setup, unsigned fifo, const Format *format)
{
    size_t sample_bytes = setup->channels * format->width;
    size_t group = fewest_in_words(sample_bytes);
    Packer *packer = DSPAllocate(setup, sizeof *packer + (setup->scale + group) * sample_bytes);
    if (!packer)
        return false;
    *packer = (Packer){.format = format,
                       .sample_bytes = sample_bytes,
                       .group = group,
                       .granule = setup->channels * fewest_in_words(setup->channels)};
    setup->instance = packer;
    setup->sections[fifo].length = (uint32_t)(round_up(setup->scale, group) * format->width);
    return true;
}

static Packer *packer_of(const DSPFrame *frame)
{
    Packer *packer = frame->instance;
    if (frame->restart)
        packer->held = 0;
    return packer;
}

static uint8_t *packer_end(Packer *packer)
{
    return packer->bytes + packer->held * packer->sample_bytes;
}

static void packer_release(Packer *packer, size_t samples)
{
    packer->held -= samples;
    memmove(packer->bytes, packer->bytes + samples * packer->sample_bytes,
            packer->held * packer->sample_bytes);
}

/* Asking for more than the FIFO can give makes it report the shortfall, so the request is cut only
 * if the move would end inside a sample. A part of a granule is the end of a finished stream. */
static size_t bytes_to_ask(const Packer *packer, size_t samples, size_t available)
{
    size_t wanted = samples * packer->sample_bytes;
    bool splits = available < wanted && available % packer->sample_bytes != 0 &&
                  available % packer->granule == 0;
    return splits ? round_down(available, packer->group * packer->sample_bytes) : wanted;
}

void packer_read(DSPFrame *frame, unsigned fifo, unsigned output)
{
    Packer *packer = packer_of(frame);
    size_t length = GetSectionSize(frame, output);
    size_t lacking = length > packer->held ? round_up(length - packer->held, packer->group) : 0;
    size_t bytes = bytes_to_ask(packer, lacking, FIFOGetCount(frame, fifo));
    packer->held += FIFORead(frame, fifo, packer_end(packer), bytes) / packer->sample_bytes;

    size_t ready = packer->held < length ? packer->held : length;
    for (size_t c = 0; c < GetSectionChannels(frame, output); c++) {
        float *out = GetChannelAddress(frame, output, c);
        const uint8_t *in = packer->bytes + c * packer->format->width;
        packer->format->unpack(out, in, packer->sample_bytes, ready);
        memset(out + ready, 0, (length - ready) * sizeof *out);
    }
    packer_release(packer, ready);
}

void packer_write(DSPFrame *frame, unsigned fifo, unsigned input)
{
    Packer *packer = packer_of(frame);
    size_t length = GetSectionSize(frame, input);
    for (size_t c = 0; c < GetSectionChannels(frame, input); c++) {
        uint8_t *out = packer_end(packer) + c * packer->format->width;
        packer->format->pack(out, GetChannelAddress(frame, input, c), packer->sample_bytes, length);
    }
    packer->held += length;

    size_t ready = round_down(packer->held, packer->group);
    FIFOWrite(frame, fifo, packer->bytes, bytes_to_ask(packer, ready, FIFOGetCount(frame, fifo)));
    packer_release(packer, ready);
}
