#include "far_end.h"

#include "card.h"
#include "support/harness.h"

#include <math.h>
#include <signal.h>
#include <stdio.h>
#include <unistd.h>

enum {
    LEAD_IN_MS = 500,
    LEAD_OUT_MS =
        250, /* more than a capture buffer, part of which the driver leaves stale at a stop */
    PERIODS = 8,
};

const Format format_float = {"FLOAT_LE", 32, 4, true};
const Format format_s32 = {"S32_LE", 32, 4, false};
const Format format_s24_packed = {"S24_3LE", 24, 3, false};
const Format format_s24 = {"S24_LE", 24, 4, false};
const Format format_s16 = {"S16_LE", 16, 2, false};

static Process program, metronome;
static Cable listened;

static Cable cable_complete(Cable cable)
{
    return (Cable){
        cable.card ? cable.card : "Loop",  cable.format ? cable.format : &format_float,
        cable.rate ? cable.rate : 48000,   cable.channels ? cable.channels : 2,
        cable.period ? cable.period : 480,
    };
}

/* aplay takes device 0 of the card, and arecord device 1. */
static void program_start(Process *process, bool plays, Cable cable, const char *file)
{
    char line[256];
    snprintf(line, sizeof line,
             "exec %s -q --fatal-errors -t raw -D hw:%s,%d -f %s -r %d -c %zu "
             "--period-size=%zu --buffer-size=%zu %s",
             plays ? "aplay" : "arecord", cable.card, !plays, cable.format->name, cable.rate,
             cable.channels, cable.period, PERIODS * cable.period, file);
    process_free(process);
    process_start(process, ARGV("sh", "-c", line));
    snprintf(line, sizeof line, "%s/%s", cable.card, plays ? "pcm0p" : "pcm1c");
    stream_await_running(line);
}

static void sample_put(const Format *format, unsigned char *bytes, double sample)
{
    float single = (float)sample;
    long long integer = llround(ldexp(sample, format->bits - 1));
    memcpy(bytes, format->is_float ? (void *)&single : (void *)&integer, format->bytes);
}

static double sample_get(const Format *format, const unsigned char *bytes)
{
    if (format->is_float) {
        float single = 0;
        memcpy(&single, bytes, sizeof single);
        return single;
    }
    uint32_t word = 0;
    memcpy(&word, bytes, (size_t)format->bits / 8);
    double sample = word / (double)(1U << (format->bits - 1));
    return sample < 1 ? sample : sample - 2;
}

void far_end_listen(Cable cable)
{
    listened = cable_complete(cable);
    program_start(&program, false, listened, "heard.raw");
}

Clip far_end_heard(void)
{
    usleep(LEAD_OUT_MS * 1000);
    process_stop(&program, SIGKILL);
    assert_string_equal(program.err.text, "");

    size_t size = 0;
    unsigned char *bytes = (unsigned char *)scratch_read("heard.raw", &size);
    const Format *format = listened.format;
    Clip clip = clip_silence(listened.channels, size / format->bytes / listened.channels);
    clip.rate = listened.rate;
    for (size_t i = 0; i < clip.length * clip.channels; i++)
        clip.samples[i] = sample_get(format, bytes + i * format->bytes);
    free(bytes);
    clip_trim(&clip);
    return clip;
}

void far_end_play(Cable cable, const Clip *clip)
{
    cable.rate = clip->rate;
    cable.channels = clip->channels;
    cable = cable_complete(cable);
    size_t per_ms = (size_t)cable.rate / 1000 * cable.channels;
    size_t count = clip->length * clip->channels;
    size_t total = (LEAD_IN_MS + LEAD_OUT_MS) * per_ms + count;
    size_t size = cable.format->bytes;
    unsigned char *bytes = calloc(total, size);
    assert_non_null(bytes);
    for (size_t i = 0; i < count; i++)
        sample_put(cable.format, bytes + (LEAD_IN_MS * per_ms + i) * size, clip->samples[i]);
    scratch_write_bytes("played.raw", bytes, total * size);
    free(bytes);
    program_start(&program, true, cable, "played.raw");
}

void far_end_await_played(void)
{
    if (process_finish(&program) != 0)
        fail_test("aplay failed: %s", program.err.text);
}

void far_end_beat(size_t period)
{
    Cable dummy = {.card = "Dummy", .format = &format_s16, .period = period};
    program_start(&metronome, true, cable_complete(dummy), "/dev/zero");
}

int far_end_pid(void)
{
    return program.pid;
}

void far_end_free(void)
{
    process_free(&program);
    process_free(&metronome);
}
