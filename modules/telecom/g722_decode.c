#include "g722.h"

#include <sys/param.h>

enum {
    BAND_TAPS = 12,
    MIRROR_GAIN_BITS = 12,
};

/* G.722's quadrature mirror filter. These are its even taps; the odd are the same backwards. */
static const int32_t mirror[BAND_TAPS] = {3,    -11,  12,  32,   -210, 951,
                                          3876, -805, 362, -156, 53,   -11};

/* The latest sums and differences of the two bands, newest first. */
typedef struct Bands {
    int32_t sums[BAND_TAPS], differences[BAND_TAPS];
} Bands;

typedef struct Decoder {
    g722_decode_state_t codec;
    Bands bands;
    int16_t pcm[CHUNK_WORDS * WORD_SAMPLES];
    size_t next, end;
} Decoder;

static bool set_up(DSPSetup *setup)
{
    return g722_set_up(setup, IN, sizeof(Decoder));
}

/* Where loud speech overshoots, spandsp 0.0.6 wraps round as it joins the bands. In its test mode
 * it gives a sample of each band instead, and bands_join makes those into sound, and clips. */
static void decoder_reset(Decoder *decoder)
{
    *decoder = (Decoder){0};
    g722_decode_init(&decoder->codec, G722_BIT_RATE, 0);
    decoder->codec.itu_test_mode = true;
}

static void bands_join(Bands *bands, int16_t pair[2])
{
    memmove(bands->sums + 1, bands->sums, (BAND_TAPS - 1) * sizeof(int32_t));
    memmove(bands->differences + 1, bands->differences, (BAND_TAPS - 1) * sizeof(int32_t));
    bands->sums[0] = pair[0] + pair[1];
    bands->differences[0] = pair[0] - pair[1];

    int32_t first = 0;
    int32_t second = 0;
    for (size_t i = 0; i < BAND_TAPS; i++) {
        first += mirror[i] * bands->differences[i];
        second += mirror[BAND_TAPS - 1 - i] * bands->sums[i];
    }
    pair[0] = saturate16(first >> MIRROR_GAIN_BITS);
    pair[1] = saturate16(second >> MIRROR_GAIN_BITS);
}

/* Only the bytes that came are decoded: the zeros after a short read are not silence in G.722. */
static bool refill(DSPFrame *frame, Decoder *decoder, size_t samples_wanted)
{
    uint8_t codes[CHUNK_WORDS * WORD_BYTES];
    size_t wanted = WORD_BYTES * words_to_cover(samples_wanted);
    size_t bytes = FIFORead(frame, IN, codes, wanted < sizeof codes ? wanted : sizeof codes);
    decoder->next = 0;
    decoder->end = (size_t)g722_decode(&decoder->codec, decoder->pcm, codes, (int)bytes);
    for (size_t i = 0; i < decoder->end; i += 2)
        bands_join(&decoder->bands, decoder->pcm + i);
    return decoder->end > 0;
}

static void run(DSPFrame *frame)
{
    Decoder *decoder = frame->instance;
    float *out = GetSectionAddress(frame, OUT);
    size_t left = GetSectionSize(frame, OUT);

    if (frame->restart)
        decoder_reset(decoder);
    while (left > 0 && (decoder->next < decoder->end || refill(frame, decoder, left))) {
        size_t count = MIN(left, decoder->end - decoder->next);
        sample_decode(SAMPLE_S16_LE, out, decoder->pcm + decoder->next, count);
        decoder->next += count;
        out += count;
        left -= count;
    }
    memset(out, 0, left * sizeof *out);
}

static const DSPSectionDescriptor sections[] = {
    [IN] = {.name = "in", .kind = kdspInputFIFOSection, .type = kdspBytes, .length = WORD_BYTES},
    [OUT] = DSP_OUTPUT("out"),
    DSP_END,
};

DSP_MODULE(.name = "g722_decode", .summary = "Expands G.722 at 64 kbit/s to speech",
           .details =
               "It reads bytes from a FIFO, as in a .g722 file, and gives one channel at "
               "16 kHz. While the FIFO is empty it is silent, and keeps its place. It works "
               "in real time and in timeshare. If its block is not a multiple of eight "
               "samples, the last seven of a stream may go unplayed. The codec is spandsp's.",
           .max_channels = 1, .sections = sections, .frame_ns = 3000, .sample_ns = 70,
           .latency = G722_LATENCY, .setup = set_up, .run = run);
