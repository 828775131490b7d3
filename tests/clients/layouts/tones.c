#include "tones.h"

#include "support/harness.h"

#include <math.h>
#include <stdio.h>

#define HALF_POWER M_SQRT1_2

enum {
    FL,
    FR,
    FC,
    LFE,
    RL,
    RR,
    RC,
    SL,
    SR,
    NA
};

enum {
    /* PipeWire's quantum. Every tone has whole cycles in it, so a lost cycle shifts no phase. */
    WINDOW = 2048,
    MOST_CHANNELS = 16,
};

static const char *const names[] = {"FL", "FR", "FC", "LFE", "RL", "RR", "RC", "SL", "SR", "NA"};
/* In a window. Lossy codecs keep only the bass of the LFE. */
static const int cycles[NA] = {17, 23, 29, 3, 37, 43, 53, 61, 71};
static const double peak = 0.25;

const Surround surrounds[SURROUND_COUNT] = {
    {"mono", "FC", "FC", "FC"},
    {"stereo", "FL,FR", "FL,FR", "FL+FR"},
    {"2.1", "FL,FR,LFE", "FL,FR,LFE", "FL+FR+LFE"},
    {"quad", "FL,FR,RL,RR", "FL,FR,RL,RR", "FL+FR+BL+BR"},
    {"5.0", "FL,FR,FC,RL,RR", "FL,FR,RL,RR,FC", "FL+FR+FC+BL+BR"},
    {"5.1", "FL,FR,FC,LFE,RL,RR", "FL,FR,RL,RR,FC,LFE", "FL+FR+FC+LFE+BL+BR"},
    {"6.1", "FL,FR,FC,LFE,RC,SL,SR", "FL,FR,FC,LFE,RC,SL,SR", "FL+FR+FC+LFE+BC+SL+SR"},
    {"7.1", "FL,FR,FC,LFE,RL,RR,SL,SR", "FL,FR,RL,RR,FC,LFE,SL,SR", "FL+FR+FC+LFE+BL+BR+SL+SR"},
};

typedef struct List {
    size_t count;
    int at[MOST_CHANNELS];
    bool has[NA + 1];
} List;

static List list_read(const char *text)
{
    List list = {0};
    for (size_t length = 0; *text; text += length + (text[length] == ',')) {
        int position = 0;
        length = strcspn(text, ",");
        while (position < NA && strncmp(names[position], text, length) != 0)
            position++;
        list.at[list.count++] = position;
        list.has[position] = true;
    }
    return list;
}

size_t list_count(const char *list)
{
    return list_read(list).count;
}

/* ---- Making ---- */

static double angle_at(int position, size_t sample)
{
    return 2 * M_PI * cycles[position] * (double)sample / WINDOW + 1 + position;
}

void tones_write(const char *path, const char *list)
{
    List channels = list_read(list);
    Clip clip = clip_silence(channels.count, TONES_LENGTH);
    if (strstr(path, ".raw"))
        clip.format = SF_FORMAT_RAW | SF_FORMAT_FLOAT;
    for (size_t i = 0; i < clip.length * clip.channels; i++) {
        int position = channels.at[i % clip.channels];
        clip.samples[i] = position == NA ? 0 : peak * sin(angle_at(position, i / clip.channels));
    }
    clip_write(&clip, path);
    clip_free(&clip);
}

/* Without -mapping_family, ffmpeg 5.1 writes Opus of 5.0 that it reads in another order itself. */
const char *const *tones_encode(const Surround *surround)
{
    static const char *const made[] = {"tones.ogg",  "tones.opus", "tones.wav",
                                       "tones.flac", "tones.caf",  NULL};
    bool in_ogg = strcmp(surround->name, "2.1") != 0;
    char line[512];
    tones_write("tones.raw", surround->usual);
    snprintf(line, sizeof line,
             "ffmpeg -nostdin -v error -y -f f32le -ar 48000 -ch_layout %s -i tones.raw "
             "-c:a pcm_f32le tones.wav tones.flac -c:a pcm_s24be tones.caf %s",
             surround->ffmpeg,
             in_ogg ? "-q:a 8 tones.ogg -b:a 250k -mapping_family 1 tones.opus" : "");
    expect_exit(0, SHELL_ARGV(line));
    return in_ogg ? made : made + 2;
}

bool name_is_lossy(const char *name)
{
    return strstr(name, ".ogg") || strstr(name, ".opus");
}

/* ---- What should be heard ---- */

/* The gain from a position that `to` lacks, for a side whose front, rear and side are given. */
static double side_gain(const List *from, const List *to, int source, int target, const int *side)
{
    int front = side[0];
    int rear = side[1];
    int beside = side[2];
    int surround = to->has[rear] ? rear : to->has[beside] ? beside : NA;
    if (source == FC)
        return target == front ? HALF_POWER : 0;
    if (source == RC)
        return surround == NA ? 0.5 * (target == front) : HALF_POWER * (target == surround);
    if (source == rear && from->has[beside] && to->has[RC])
        return target == RC ? HALF_POWER : 0;
    if (source == rear || source == beside)
        return surround == NA ? HALF_POWER * (target == front) : target == surround;
    return 0;
}

static double raw_gain(const List *from, const List *to, int source, int target)
{
    static const double to_mono[NA] = {HALF_POWER, HALF_POWER, 1,   0,  0.5,
                                       0.5,        HALF_POWER, 0.5, 0.5};
    if (source == NA || target == NA)
        return 0;
    if (to->has[source])
        return source == target;
    if (to->count == 1)
        return to_mono[source];
    if (from->count == 1)
        return target == FL || target == FR;
    return side_gain(from, to, source, target, (const int[]){FL, RL, SL}) +
           side_gain(from, to, source, target, (const int[]){FR, RR, SR});
}

static double fullest_sum(const List *from, const List *to)
{
    double fullest = 1;
    for (size_t t = 0; t < to->count; t++) {
        double sum = 0;
        for (size_t f = 0; f < from->count; f++)
            sum += raw_gain(from, to, from->at[f], to->at[t]);
        fullest = fmax(fullest, sum);
    }
    return fullest;
}

/* ---- What was ---- */

/* Over the last window but one, which is clear of any fade at either end. */
static double gain_measure(const Clip *clip, size_t channel, int position)
{
    double sine = 0;
    double cosine = 0;
    for (size_t i = clip->length - 2 * (size_t)WINDOW; i < clip->length - WINDOW; i++) {
        sine += clip->samples[i * clip->channels + channel] * sin(angle_at(position, i));
        cosine += clip->samples[i * clip->channels + channel] * cos(angle_at(position, i));
    }
    return 2 * hypot(sine, cosine) / WINDOW / peak;
}

void assert_folded(Clip heard, const char *from, const char *to, bool lossy, const char *way)
{
    List sources = list_read(from);
    List targets = list_read(to);
    if (heard.channels != targets.count || heard.length < 2 * (size_t)WINDOW)
        fail_test("%s, %s to %s: %zu samples of %zu channels", way, from, to, heard.length,
                  heard.channels);
    for (size_t c = 0; c < targets.count; c++) {
        for (int tone = 0; tone < NA; tone++) {
            double gain = gain_measure(&heard, c, tone);
            double wanted = sources.has[tone] * raw_gain(&sources, &targets, tone, targets.at[c]) /
                            fullest_sum(&sources, &targets);
            if (fabs(gain - wanted) > (lossy ? 0.05 + 0.25 * wanted : 2e-4))
                fail_test("%s, %s to %s: %s reaches channel %zu at %.4f, not %.4f", way, from, to,
                          names[tone], c, gain, wanted);
        }
    }
    clip_free(&heard);
}
