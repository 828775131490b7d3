#include "audience.h"

#include <math.h>

enum {
    FRAME = 240,
    FRAME_BYTES = FRAME * 2 * sizeof(int16_t),
    MOST_FRAMES = 4, /* in a turn */
    MOST_STALLS = 150,
    MOST_TURNS = 40000,
    WRAP = 32768,
    OWN_LEVEL = 8000,
    OTHER_LEVEL = -8000,
};

void track_write(const char *path, int rate, size_t length)
{
    Clip track = clip_silence(2, length);
    track.rate = rate;
    track.format = WAV_16;
    for (size_t i = 0; i < length; i++) {
        long left = (rate == OWN_RATE ? OWN_LEVEL : OTHER_LEVEL) + (long)(i / WRAP);
        track.samples[2 * i] = (double)left / WRAP;
        track.samples[2 * i + 1] = (double)(i % WRAP) / WRAP;
    }
    clip_write(&track, path);
    clip_free(&track);
}

/* Its rate is 0 if the sample is not one of a track's. */
static Passage sample_decode(double left, double right)
{
    double wraps = left * WRAP - OWN_LEVEL;
    long count = lround(right * WRAP);
    if (fabs(left * WRAP - OTHER_LEVEL) < 0.2)
        return (Passage){OTHER_RATE, count, count};
    if (wraps < 0 || wraps > 100 || wraps != floor(wraps) || right * WRAP != (double)count)
        return (Passage){0};
    count += (long)wraps * WRAP;
    return (Passage){OWN_RATE, count, count};
}

/* ---- While it plays ---- */

void audience_start(Audience *audience)
{
    DSPTask *task = NULL;
    DSPModule *pass = NULL;
    DSPSection *mix = NULL;
    DSPSection *section = NULL;
    *audience = (Audience){.device = setting_start(false), .place = -1};
    assert_call(DSPWatchMessages(audience->device, false));
    assert_call(StdSndGetStreamSections(audience->device, NULL, &mix));
    assert_call(DSPNewTask(audience->device, "audience", &task));
    assert_call(DSPLoadModule(task, "pass", NULL, &pass));
    assert_call(DSPGetSection(pass, "in", &section));
    assert_call(DSPConnectSections(mix, section, kdspDirectConnection));
    assert_call(DSPGetSection(pass, "out", &section));
    assert_call(DSPNewFIFO(section, sizeof(float[MOST_FRAMES * FRAME][2]), &audience->mix));
    assert_call(StdSndInsertTask(task, kdspOutputPoint));
    assert_call(DSPSetTaskActive(task));
}

static void listen_to(Audience *audience, size_t frames)
{
    float mix[MOST_FRAMES * FRAME][2];
    assert_call(DSPStepFrames(audience->device, frames));
    assert_call(DSPFIFORead(audience->mix, mix, frames * FRAME * sizeof *mix, NULL));
    for (size_t i = 0; i < frames * FRAME; i++) {
        Passage sample = sample_decode(mix[i][0], mix[i][1]);
        audience->went_back |= sample.rate && sample.first < audience->place;
        audience->place = sample.rate ? sample.first : audience->place;
        audience->silence = sample.rate ? 0 : audience->silence + 1;
    }
}

/* mpv gives up on a drain that is 250 ms late, so the end of a track must not be held back. */
static bool track_is_all_written(const Audience *audience)
{
    long waiting = (long)(audience->waiting / sizeof(int16_t[2]));
    return labs(audience->place + waiting - SHORT_TRACK) <= 2L * RINGING;
}

/* The last frame in the buffer is held back, unless the player seems to have no more. */
static size_t frames_allowed(Audience *audience)
{
    StreamStatus stream = setting_stream();
    audience->stalls =
        stream.active && stream.waiting <= audience->waiting ? audience->stalls + 1 : 0;
    audience->waiting = stream.waiting;
    if (!stream.active)
        return 1;
    if (stream.waiting <= FRAME_BYTES)
        return audience->stalls > MOST_STALLS || track_is_all_written(audience);
    size_t frames = (stream.waiting - 1) / FRAME_BYTES;
    frames = frames < MOST_FRAMES ? frames : MOST_FRAMES;
    audience->waiting -= frames * FRAME_BYTES;
    audience->stalls = 0;
    return frames;
}

void audience_turn(Audience *audience, const char *awaited)
{
    if (++audience->turns > MOST_TURNS)
        fail_test("%s did not come; the last sample heard was %ld", awaited, audience->place);
    size_t frames = frames_allowed(audience);
    if (frames > 0)
        listen_to(audience, frames);
    poll(NULL, 0, 1);
}

/* ---- Afterwards ---- */

static bool follows(const Passage *passage, const Passage *sample)
{
    long step = sample->first - passage->last;
    return sample->rate == passage->rate &&
           (sample->rate == OWN_RATE ? step == 1 : labs(step) < 2 * RINGING);
}

size_t audience_finish(Passage passages[MOST_PASSAGES])
{
    Clip heard = setting_finish();
    size_t count = 0;
    for (size_t i = 0; i < heard.length && count < MOST_PASSAGES; i++) {
        Passage sample = sample_decode(heard.samples[2 * i], heard.samples[2 * i + 1]);
        if (count > 0 && follows(&passages[count - 1], &sample))
            passages[count - 1].last = sample.last;
        else if (sample.rate)
            passages[count++] = sample;
    }
    clip_free(&heard);
    for (size_t i = 0; i < count; i++)
        print_message("heard %ld to %ld at %d Hz\n", passages[i].first, passages[i].last,
                      passages[i].rate);
    return count;
}
