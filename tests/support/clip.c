#include "clip.h"

#include "test.h"

#include <math.h>
#include <stdbool.h>

Clip clip_silence(size_t channels, size_t length)
{
    Clip clip = {48000, WAV_FLOAT, channels, length, calloc(channels * length + 1, sizeof(double))};
    if (!clip.samples)
        fail_test("out of memory");
    return clip;
}

Clip clip_noise(size_t channels, size_t length)
{
    Clip clip = clip_silence(channels, length);
    uint32_t seed = (uint32_t)length;
    for (size_t i = 0; i < channels * length; i++) {
        seed = seed * 1664525 + 1013904223;
        clip.samples[i] = ((double)(seed >> 19 | 1) - 4096) / 32768;
    }
    return clip;
}

Clip clip_read(const char *path)
{
    SF_INFO info = {0};
    SNDFILE *file = sf_open(path, SFM_READ, &info);
    if (!file)
        fail_test("cannot read %s: %s", path, sf_strerror(NULL));
    Clip clip = clip_silence((size_t)info.channels, (size_t)info.frames);
    clip.rate = info.samplerate;
    clip.format = info.format;
    assert_int_equal(sf_readf_double(file, clip.samples, info.frames), info.frames);
    sf_close(file);
    return clip;
}

static bool format_is_integer(int format)
{
    int encoding = format & SF_FORMAT_SUBMASK;
    return encoding != SF_FORMAT_FLOAT && encoding != SF_FORMAT_DOUBLE &&
           encoding != SF_FORMAT_VORBIS;
}

/* Integers are written as such, since libsndfile's own scaling is not exact. */
void clip_write(const Clip *clip, const char *path)
{
    SF_INFO info = {
        .samplerate = clip->rate, .channels = (int)clip->channels, .format = clip->format};
    size_t count = clip->channels * clip->length;
    SNDFILE *file = sf_open(path, SFM_WRITE, &info);
    int *integers = calloc(count + 1, sizeof *integers);
    if (!file || !integers)
        fail_test("cannot write %s: %s", path, sf_strerror(NULL));
    for (size_t i = 0; format_is_integer(clip->format) && i < count; i++)
        integers[i] = (int)ldexp(clip->samples[i], 31);
    if (format_is_integer(clip->format))
        assert_int_equal(sf_write_int(file, integers, (sf_count_t)count), count);
    else
        assert_int_equal(sf_write_double(file, clip->samples, (sf_count_t)count), count);
    free(integers);
    sf_close(file);
}

void clip_free(Clip *clip)
{
    free(clip->samples);
    clip->samples = NULL;
}

void noise_write(const char *path, size_t channels, size_t length, int format)
{
    Clip clip = clip_noise(channels, length);
    clip.format = format;
    clip_write(&clip, path);
    clip_free(&clip);
}

void clip_trim(Clip *clip)
{
    size_t first = 0;
    size_t end = clip->channels * clip->length;
    while (first < end && clip->samples[first] == 0)
        first++;
    while (end > first && clip->samples[end - 1] == 0)
        end--;
    first /= clip->channels;
    clip->length = (end + clip->channels - 1) / clip->channels - first;
    memmove(clip->samples, clip->samples + first * clip->channels,
            clip->length * clip->channels * sizeof(double));
}

static void assert_same_shape(const Clip *actual, const Clip *expected)
{
    assert_int_equal(actual->rate, expected->rate);
    assert_int_equal(actual->channels, expected->channels);
    assert_int_equal(actual->length, expected->length);
}

void assert_clips_equal(const Clip *actual, const Clip *expected)
{
    assert_same_shape(actual, expected);
    for (size_t i = 0; i < actual->channels * actual->length; i++)
        if (actual->samples[i] != expected->samples[i])
            fail_test("sample %zu of channel %zu is %.9g, not %.9g", i / actual->channels,
                      i % actual->channels, actual->samples[i], expected->samples[i]);
}

void assert_same_sound(const char *actual_path, const char *expected_path)
{
    Clip actual = clip_read(actual_path);
    Clip expected = clip_read(expected_path);
    assert_clips_equal(&actual, &expected);
    clip_free(&actual);
    clip_free(&expected);
}

double clip_error_db(const Clip *actual, const Clip *expected)
{
    double error = 0;
    double power = 0;
    assert_same_shape(actual, expected);
    for (size_t i = 0; i < actual->channels * actual->length; i++) {
        error += pow(actual->samples[i] - expected->samples[i], 2);
        power += pow(expected->samples[i], 2);
    }
    return 10 * log10(error / power);
}
