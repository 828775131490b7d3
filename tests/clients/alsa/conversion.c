/* Tones in many formats, rates and channels, against their formula, whoever converts them. */
#include "setting.h"

#include <math.h>

enum {
    RATE = 48000,
    FRAME = 240,
    MOST_CHANNELS = 6,
    MOST_LENGTH = 40000,
    STEPS = 7, /* in a stream, so that each is over a period */
    REWIND = 333,
    FILTER = 110, /* half the longest, at the lower rate */
};

static const Shape shapes[] = {
    {SND_PCM_FORMAT_S16_LE, SND_PCM_ACCESS_RW_INTERLEAVED, 2, 44100, NULL},
    {SND_PCM_FORMAT_U8, SND_PCM_ACCESS_RW_INTERLEAVED, 1, 22050, "rtm:TASK=late.json"},
    {SND_PCM_FORMAT_S24_3LE, SND_PCM_ACCESS_MMAP_INTERLEAVED, 1, 48000, NULL},
    {SND_PCM_FORMAT_S24_3BE, SND_PCM_ACCESS_RW_NONINTERLEAVED, 3, 96000, NULL},
    {SND_PCM_FORMAT_S24_LE, SND_PCM_ACCESS_MMAP_NONINTERLEAVED, 6, 8000, NULL},
    {SND_PCM_FORMAT_S32_BE, SND_PCM_ACCESS_RW_INTERLEAVED, 2, 47999, NULL},
};

static uint8_t bytes[MOST_LENGTH * MOST_CHANNELS * 4];

/* ---- The reference ---- */

/* It fades in, so that it has no high frequencies. */
static double tone(size_t channel, double seconds)
{
    double level = 0.4 * (1 + erf((seconds - 0.02) / 0.004));
    return level * sin(2 * M_PI * (double)(701 + 310 * channel) * seconds);
}

/* One side has two channels. The other is mono, 2.1 or 5.1, in ALSA's order. */
static double mixed_tone(size_t inputs, size_t outputs, size_t output, double seconds)
{
    if (inputs == 1)
        return tone(0, seconds);
    if (outputs == 1)
        return (tone(0, seconds) + tone(1, seconds)) / 2;
    if (inputs == 6)
        return (tone(output, seconds) +
                M_SQRT1_2 * (tone(2 + output, seconds) + tone(4, seconds))) /
               (1 + M_SQRT2);
    return output < 2 ? tone(output, seconds) : 0;
}

/* The largest error before `end`, at the best delay near the one that was reported. */
static double least_error(const Clip *clip, size_t inputs, size_t end, long delay, long doubt)
{
    double least = INFINITY;
    assert_true(clip->length >= end);
    for (long late = delay - doubt; late <= delay + doubt; late++) {
        double worst = 0;
        for (size_t i = 0; i < end && worst < 0.02; i++)
            for (size_t c = 0; c < clip->channels; c++)
                worst = fmax(worst, fabs(clip->samples[i * clip->channels + c] -
                                         mixed_tone(inputs, clip->channels, c,
                                                    (double)((long)i - late) / clip->rate)));
        least = fmin(least, worst);
    }
    return least;
}

/* ---- Packed samples ---- */

static bool is_planar(Shape shape)
{
    return shape.access == SND_PCM_ACCESS_RW_NONINTERLEAVED ||
           shape.access == SND_PCM_ACCESS_MMAP_NONINTERLEAVED;
}

static size_t width_of(Shape shape)
{
    return (size_t)snd_pcm_format_physical_width(shape.format) / 8;
}

static double full_scale(Shape shape)
{
    return ldexp(1, snd_pcm_format_width(shape.format) - 1);
}

static uint8_t *sample_at(Shape shape, size_t channel, size_t i)
{
    return bytes + width_of(shape) * (is_planar(shape) ? channel * MOST_LENGTH + i
                                                       : i * shape.channels + channel);
}

/* Byte 0 is the least. */
static uint8_t *byte_of(Shape shape, uint8_t *sample, size_t byte)
{
    return sample +
           (snd_pcm_format_big_endian(shape.format) == 1 ? width_of(shape) - 1 - byte : byte);
}

static void sample_put(Shape shape, uint8_t *sample, double value)
{
    uint64_t word =
        (uint64_t)llround((value + snd_pcm_format_unsigned(shape.format)) * full_scale(shape));
    for (size_t b = 0; b < width_of(shape); b++)
        *byte_of(shape, sample, b) = (uint8_t)(word >> 8 * b);
}

static double sample_get(Shape shape, uint8_t *sample)
{
    double word = 0;
    for (size_t b = 0; b < width_of(shape); b++)
        word += ldexp(*byte_of(shape, sample, b), 8 * (int)b);
    return remainder(word / full_scale(shape) - snd_pcm_format_unsigned(shape.format), 2);
}

/* ---- Streams ---- */

/* Writes or reads as many as it can at once, from sample `first` up to `end`. */
static size_t move(snd_pcm_t *pcm, Shape shape, size_t first, size_t end)
{
    void *at[MOST_CHANNELS] = {0};
    for (size_t c = 0; c < shape.channels; c++)
        at[c] = sample_at(shape, c, first);
    bool plays = snd_pcm_stream(pcm) == SND_PCM_STREAM_PLAYBACK;
    snd_pcm_uframes_t count = end - first;
    snd_pcm_sframes_t done = 0;
    if (shape.access == SND_PCM_ACCESS_RW_INTERLEAVED)
        done = plays ? snd_pcm_writei(pcm, at[0], count) : snd_pcm_readi(pcm, at[0], count);
    else if (shape.access == SND_PCM_ACCESS_MMAP_INTERLEAVED)
        done =
            plays ? snd_pcm_mmap_writei(pcm, at[0], count) : snd_pcm_mmap_readi(pcm, at[0], count);
    else if (shape.access == SND_PCM_ACCESS_RW_NONINTERLEAVED)
        done = (plays ? snd_pcm_writen : snd_pcm_readn)(pcm, at, count);
    else
        done = (plays ? snd_pcm_mmap_writen : snd_pcm_mmap_readn)(pcm, at, count);
    if (done <= 0)
        fail_test("%s at %zu: %s", snd_pcm_format_name(shape.format), first,
                  snd_strerror((int)done));
    return (size_t)done;
}

/* Enough to go round the buffer twice, and not a whole number of words. */
static size_t length_for(snd_pcm_t *pcm)
{
    snd_pcm_uframes_t buffer = 0;
    snd_pcm_uframes_t period = 0;
    assert_int_equal(snd_pcm_get_params(pcm, &buffer, &period), 0);
    assert_true(3 * buffer < MOST_LENGTH);
    return 5 * buffer / 2 | 1;
}

static long delay_of(snd_pcm_t *pcm)
{
    snd_pcm_sframes_t delay = 0;
    assert_int_equal(snd_pcm_delay(pcm, &delay), 0);
    return delay;
}

/* Moves it all, going back a little after every step. */
static void stream_run(DSPDevice *device, snd_pcm_t *pcm, Shape shape, size_t length)
{
    bool plays = snd_pcm_stream(pcm) == SND_PCM_STREAM_PLAYBACK;
    size_t done = plays ? move(pcm, shape, 0, length) : 0;
    if (snd_pcm_state(pcm) == SND_PCM_STATE_PREPARED)
        assert_int_equal(snd_pcm_start(pcm), 0);
    for (size_t turn = 0; done < length; turn++) {
        assert_call(DSPStepFrames(device, length * RATE / shape.rate / FRAME / STEPS));
        done += move(pcm, shape, done, length);
        size_t back = 1 + turn * 97 % REWIND % (shape.rate / 100);
        assert_int_equal(snd_pcm_rewind(pcm, back), back);
        /* What is written and taken back must leave no trace. */
        if (plays) {
            assert_int_equal(move(pcm, shape, 1000, 1000 + back), back);
            assert_int_equal(snd_pcm_rewind(pcm, back), back);
        }
        assert_int_equal(move(pcm, shape, done - back, done), back);
    }
}

static double tolerance(Shape shape)
{
    return 1.5 / full_scale(shape) + 2e-5;
}

static void assert_plays(Shape shape)
{
    DSPDevice *device = setting_start(false);
    snd_pcm_t *pcm = setting_open(SND_PCM_STREAM_PLAYBACK, shape);
    size_t length = length_for(pcm);
    double stretch = (double)RATE / shape.rate;
    long delay = lround((double)delay_of(pcm) * stretch);
    for (size_t i = 0; i < length; i++)
        for (size_t c = 0; c < shape.channels; c++)
            sample_put(shape, sample_at(shape, c, i), tone(c, (double)i / shape.rate));
    stream_run(device, pcm, shape, length);
    assert_int_equal(snd_pcm_drain(pcm), -EAGAIN);
    assert_call(DSPStepFrames(device, (uint64_t)((double)delay_of(pcm) * stretch) / FRAME + 10));
    assert_int_equal(snd_pcm_drain(pcm), 0);
    snd_pcm_close(pcm);
    live_stop();

    Clip heard = clip_read("live.wav");
    size_t end = (size_t)delay + (size_t)((double)length * stretch);
    size_t ringing = shape.rate == RATE ? 0 : (size_t)(FILTER * fmax(stretch, 1));
    double error = least_error(&heard, shape.channels, end - ringing, delay, lround(stretch) + 2);
    if (error > tolerance(shape))
        fail_test("%s is wrong by %g", snd_pcm_format_name(shape.format), error);
    /* It lasts until its last sample, and no longer than the filter rings. */
    size_t last = heard.length;
    while (heard.samples[2 * last - 1] == 0)
        last--;
    assert_in_range(last, end + ringing / 4, end + ringing);
    clip_free(&heard);
}

static void assert_records(Shape shape)
{
    DSPDevice *device = setting_start(true);
    snd_pcm_t *pcm = setting_open(SND_PCM_STREAM_CAPTURE, shape);
    Clip got = clip_silence(shape.channels, length_for(pcm));
    got.rate = (int)shape.rate;
    long delay = delay_of(pcm);
    stream_run(device, pcm, shape, got.length);
    assert_call(DSPStepFrames(device, got.length * RATE / shape.rate / FRAME));
    assert_int_equal(snd_pcm_avail(pcm), -EPIPE);
    snd_pcm_close(pcm);
    live_stop();

    for (size_t i = 0; i < got.length; i++)
        for (size_t c = 0; c < shape.channels; c++)
            got.samples[i * shape.channels + c] = sample_get(shape, sample_at(shape, c, i));
    double error = least_error(&got, 2, got.length, delay, 2);
    if (error > tolerance(shape))
        fail_test("%s is wrong by %g", snd_pcm_format_name(shape.format), error);
    clip_free(&got);
}

/* 960 samples last a whole number of them at 22.05 kHz too. */
static void task_write(void)
{
    scratch_write("late.json", "{\"modules\": [{\"use\": \"delay\", \"set\": {\"samples\": 960, "
                               "\"as_latency\": true}}]}");
}

static void every_shape_plays(void **state)
{
    (void)state;
    task_write();
    for (size_t s = 0; s < sizeof shapes / sizeof *shapes; s++)
        assert_plays(shapes[s]);
}

static void every_shape_records(void **state)
{
    (void)state;
    Clip in = clip_silence(2, RATE);
    for (size_t i = 0; i < in.length; i++)
        for (size_t c = 0; c < 2; c++)
            in.samples[2 * i + c] = tone(c, (double)i / RATE);
    clip_write(&in, "in.wav");
    clip_free(&in);
    task_write();
    for (size_t s = 0; s < sizeof shapes / sizeof *shapes; s++)
        assert_records(shapes[s]);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        alsa_test(every_shape_plays),
        alsa_test(every_shape_records),
    };
    return setting_run_both_ways(tests, sizeof tests / sizeof *tests);
}
