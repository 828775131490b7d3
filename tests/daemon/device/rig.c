#include "rig.h"

#include "support/test.h"

#include <sndfile.h>

SoundConfig rig_config(const char *output, const char *input, bool stepped)
{
    return (SoundConfig){output, input, RATE, FRAME, CHANNELS, .stepped = stepped};
}

Sound *rig_open(SoundConfig config)
{
    Problem problem;
    Sound *sound = sound_open(&config, &problem);
    if (!sound)
        fail_test("%s", problem.text);
    return sound;
}

void rig_close(Sound *sound)
{
    Problem problem;
    if (!sound_close(sound, &problem))
        fail_test("%s", problem.text);
}

void rig_refuses(SoundConfig config, const char *why)
{
    Problem problem;
    assert_null(sound_open(&config, &problem));
    assert_contains(problem.text, why);
}

float rig_signal(size_t index)
{
    /* The period is a prime, so it never lines up with a frame or a ring. */
    return (float)(index % 32749 + 1) / (index % 2 ? -32768.0F : 32768.0F);
}

unsigned rig_play(Sound *sound, size_t first, size_t end)
{
    unsigned skips = 0;
    for (size_t frame = first; frame < end; frame++) {
        float samples[FRAME_VALUES];
        for (size_t i = 0; i < FRAME_VALUES; i++)
            samples[i] = rig_signal(frame * FRAME_VALUES + i);
        SoundStatus status = sound_wait(sound);
        assert_int_not_equal(status, SOUND_STUCK);
        skips += status == SOUND_SKIPPED;
        sound_write(sound, samples, 1);
    }
    return skips;
}

void rig_expect(const float *samples, size_t first, size_t end)
{
    for (size_t i = first * FRAME_VALUES; i < end * FRAME_VALUES; i++, samples++)
        if (*samples != rig_signal(i))
            fail_test("value %zu is %g, not %g", i, *samples, rig_signal(i));
}

void rig_expect_file(const char *path, int rate, size_t first, size_t end)
{
    SF_INFO info = {0};
    SNDFILE *file = sf_open(path, SFM_READ, &info);
    if (!file)
        fail_test("%s: %s", path, sf_strerror(NULL));
    assert_int_equal(info.format, SF_FORMAT_WAV | SF_FORMAT_FLOAT);
    assert_int_equal(info.samplerate, rate);
    assert_int_equal(info.channels, CHANNELS);
    assert_int_equal(info.frames, (end - first) * FRAME);
    for (size_t frame = first; frame < end; frame++) {
        float samples[FRAME_VALUES];
        assert_int_equal(sf_readf_float(file, samples, FRAME), FRAME);
        rig_expect(samples, frame, frame + 1);
    }
    sf_close(file);
}
