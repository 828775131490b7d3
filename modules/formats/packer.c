#include "packer.h"

#include <string.h>
#include <sys/param.h>

enum {
    WORD = 4
};

/* A sample here is one of every channel. */
struct Packer {
    SampleFormat format;
    size_t channels, sample_bytes;
    size_t group;   /* the fewest samples that make whole words */
    size_t granule; /* the fewest bytes that the FIFO moves */
    size_t held;    /* samples */
    uint8_t bytes[];
};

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

Packer *packer_new(DSPSetup *setup, unsigned fifo, SampleFormat format, size_t most)
{
    size_t sample_bytes = setup->channels * sample_size(format);
    size_t group = fewest_in_words(sample_bytes);
    Packer *packer = DSPAllocate(setup, sizeof *packer + (most + group) * sample_bytes);
    if (!packer)
        return NULL;
    *packer = (Packer){.format = format,
                       .channels = setup->channels,
                       .sample_bytes = sample_bytes,
                       .group = group,
                       .granule = setup->channels * fewest_in_words(setup->channels)};
    setup->sections[fifo].length = (uint32_t)(roundup(most, group) * sample_size(format));
    return packer;
}

bool packer_holds(const Packer *packer)
{
    return packer->held > 0;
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

size_t packer_read(Packer *packer, DSPFrame *frame, unsigned fifo, Planes to, size_t length)
{
    if (frame->restart)
        packer->held = 0;
    size_t lacking = length > packer->held ? roundup(length - packer->held, packer->group) : 0;
    size_t bytes = bytes_to_ask(packer, lacking, FIFOGetCount(frame, fifo));
    packer->held += FIFORead(frame, fifo, packer_end(packer), bytes) / packer->sample_bytes;

    size_t ready = packer->held < length ? packer->held : length;
    for (size_t c = 0; c < packer->channels; c++) {
        float *out = to.samples + c * to.stride;
        const uint8_t *in = packer->bytes + c * sample_size(packer->format);
        sample_decode_strided(packer->format, out, in, ready,
                              (SampleStrides){packer->sample_bytes, 1});
        memset(out + ready, 0, (length - ready) * sizeof *out);
    }
    packer_release(packer, ready);
    return ready;
}

void packer_write(Packer *packer, DSPFrame *frame, unsigned fifo, Planes from, size_t length)
{
    if (frame->restart)
        packer->held = 0;
    for (size_t c = 0; c < packer->channels; c++) {
        uint8_t *out = packer_end(packer) + c * sample_size(packer->format);
        sample_encode_strided(packer->format, out, from.samples + c * from.stride, length,
                              (SampleStrides){packer->sample_bytes, 1});
    }
    packer->held += length;

    size_t ready = round_down(packer->held, packer->group);
    FIFOWrite(frame, fifo, packer->bytes, bytes_to_ask(packer, ready, FIFOGetCount(frame, fifo)));
    packer_release(packer, ready);
}
