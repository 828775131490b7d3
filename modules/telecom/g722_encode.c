#include "g722.h"

#include <sys/param.h>

typedef struct Encoder {
    g722_encode_state_t codec;
    int16_t pcm[CHUNK_WORDS * WORD_SAMPLES];
    size_t held;
} Encoder;

static bool set_up(DSPSetup *setup)
{
    return g722_set_up(setup, OUT, sizeof(Encoder));
}

static bool design(DSPSetup *setup)
{
    setup->tail = 2 * G722_LATENCY + WORD_SAMPLES;
    return true;
}

static void write_whole_words(DSPFrame *frame, Encoder *encoder)
{
    uint8_t codes[CHUNK_WORDS * WORD_BYTES];
    size_t rest = encoder->held % WORD_SAMPLES;
    size_t count = encoder->held - rest;
    int bytes = g722_encode(&encoder->codec, codes, encoder->pcm, (int)count);
    if (bytes > 0)
        FIFOWrite(frame, OUT, codes, (size_t)bytes);
    memmove(encoder->pcm, encoder->pcm + count, rest * sizeof *encoder->pcm);
    encoder->held = rest;
}

static void run(DSPFrame *frame)
{
    Encoder *encoder = frame->instance;
    const float *in = GetSectionAddress(frame, IN);

    if (frame->restart) {
        g722_encode_init(&encoder->codec, G722_BIT_RATE, 0);
        encoder->held = 0;
    }
    for (size_t left = GetSectionSize(frame, IN); left > 0;) {
        size_t count = MIN(left, CHUNK_WORDS * WORD_SAMPLES - encoder->held);
        sample_encode(SAMPLE_S16_LE, encoder->pcm + encoder->held, in, count);
        encoder->held += count;
        write_whole_words(frame, encoder);
        in += count;
        left -= count;
    }
}

static const DSPSectionDescriptor sections[] = {
    [IN] = DSP_INPUT("in"),
    [OUT] = {.name = "out", .kind = kdspOutputFIFOSection, .type = kdspBytes, .length = WORD_BYTES},
    DSP_END,
};

DSP_MODULE(.name = "g722_encode", .summary = "Compresses speech to G.722, at 64 kbit/s",
           .details = "It takes one channel at 16 kHz, clips it at full scale, and writes a byte "
                      "for every two samples to a FIFO, as in a .g722 file. It works in real time "
                      "and in timeshare. If its block is not a multiple of eight samples, up to "
                      "seven wait for the next. The codec is spandsp's.",
           .max_channels = 1, .sections = sections, .frame_ns = 3000, .sample_ns = 110,
           .latency = G722_LATENCY, .setup = set_up, .design = design, .run = run);
