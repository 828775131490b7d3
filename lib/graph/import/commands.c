#include "commands.h"

#include "band.h"

#include <json/advice.h>
#include <json/json.h>

#include <string.h>

#define LOWEST_HEARD_HZ 20.0
#define LONGEST_DELAY_MS 10000.0

enum {
    MAX_POINTS = 4096,
    STEREO = 2,
};

/* ---- Preamp ---- */

static const Range preamp_range = {"Preamp", -144, 60, " dB"};

/* A cut that mutes a channel takes more than one band. */
static DSPError gain_bands_add(const Reading *reading, double db)
{
    Band band = band_of_type("gain");
    band.db = fmax(db, -BAND_MAX_DB);
    DSPError error = reading_add_band(reading, band);
    return error || band.db == db ? error : gain_bands_add(reading, db - band.db);
}

DSPError preamp_read(Reading *reading, Cursor cursor)
{
    Number db = {0};
    DSPError error = reading_number(reading, &cursor, "Preamp", &db);
    cursor_take(&cursor, "dB");
    if (!error)
        error = reading_end(reading, cursor);
    if (!error)
        error = reading_check(reading, preamp_range, db.value);
    if (error)
        return error;
    if (reading->channels != ALL_CHANNELS)
        return gain_bands_add(reading, db.value);

    Range sum_range = preamp_range;
    sum_range.name = "the sum of the Preamp lines";
    reading->import->plan.preamp_db += db.value;
    return reading_check(reading, sum_range, reading->import->plan.preamp_db);
}

/* ---- Channel ---- */

static DSPError channel_number_choose(Reading *reading, Word word)
{
    double number = strtod(word.text, NULL);
    DSPError error = reading_check(reading, (Range){"Channel", 1, kdspMaxChannels, ""}, number);
    if (!error)
        reading->channels |= UINT64_C(1) << ((unsigned)number - 1);
    return error;
}

static DSPError channel_choose(Reading *reading, Word word)
{
    static const char *const names[] = {"L", "R", "C", "LFE", "RL", "RR", "SL", "SR", "all", NULL};
    if (!word.text[strspn(word.text, DIGITS)])
        return channel_number_choose(reading, word);
    if (strcasecmp(word.text, "all") == 0) {
        reading->channels = ALL_CHANNELS;
        return kdspNoError;
    }
    const char *name = strcasecmp(word.text, "SUB") == 0 ? "LFE" : word.text;
    unsigned index = 0;
    while (names[index] && strcasecmp(names[index], name) != 0)
        index++;
    if (!names[index])
        return reading_fail(reading, "\"%s\" is neither a channel's name nor its number; %s", name,
                            advice_for_name(name, names).text);
    if (index >= STEREO)
        reading_warn(reading,
                     "%s is taken as channel %u, as in a 7.1 WAV file; for another layout, write "
                     "the channel's number",
                     word.text, index + 1);
    reading->channels |= UINT64_C(1) << index;
    return kdspNoError;
}

DSPError channel_read(Reading *reading, Cursor cursor)
{
    if (cursor_is_done(cursor))
        return reading_expected(reading, cursor, "a channel, such as L, 2 or all");
    reading->channels = 0;
    DSPError error = kdspNoError;
    while (!error && !cursor_is_done(cursor)) {
        cursor.at += strspn(cursor.at, SPACES ",;");
        error = channel_choose(reading, cursor_word(&cursor));
    }
    return error;
}

/* ---- GraphicEQ ---- */

static DSPError point_read(const Reading *reading, Cursor *cursor, Point *point)
{
    Number freq = {0};
    Number db = {0};
    DSPError error = reading_number(reading, cursor, "a frequency", &freq);
    if (!error)
        error = reading_number(reading, cursor, "a gain", &db);
    if (!error)
        error = reading_check(reading, (Range){"frequency", 1, kdspMaxRate, " Hz"}, freq.value);
    if (!error)
        error = reading_check(reading, (Range){"gain", -120, 60, " dB"}, db.value);
    if (error)
        return error;
    if (freq.may_be_thousands && freq.value < LOWEST_HEARD_HZ)
        reading_warn(reading, "a point is read as %.3f Hz; for %.0f Hz, write no point or comma",
                     freq.value, freq.value * 1000);
    *point = (Point){freq.value, db.value};
    if (cursor_is_done(*cursor) || cursor_take(cursor, ";") || cursor_take(cursor, ","))
        return kdspNoError;
    return reading_expected(reading, *cursor, "\";\" after a frequency and its gain");
}

DSPError curve_read(Reading *reading, Cursor cursor)
{
    Step *step = NULL;
    DSPError error = reading_add(reading, STEP_CURVE, &step);
    if (error)
        return error;
    step->curve.points = calloc(MAX_POINTS, sizeof(Point));
    if (!step->curve.points)
        return kdspNotEnoughMemory;
    while (!error && !cursor_is_done(cursor)) {
        if (step->curve.count == MAX_POINTS)
            return reading_fail(reading, "a GraphicEQ may have %d points at most", MAX_POINTS);
        error = point_read(reading, &cursor, &step->curve.points[step->curve.count++]);
    }
    return error;
}

/* ---- Delay and Convolution ---- */

DSPError delay_read(Reading *reading, Cursor cursor)
{
    static const Range ms_range = {"Delay", 0, LONGEST_DELAY_MS, " ms"};
    static const Range samples_range = {"Delay", 0, LONGEST_DELAY_MS / 1000 * kdspMaxRate,
                                        " samples"};
    Number length = {0};
    DSPError error = reading_number(reading, &cursor, "Delay", &length);
    if (error)
        return error;
    bool in_ms = cursor_take(&cursor, "ms");
    if (!in_ms && !cursor_take(&cursor, "samples"))
        return reading_expected(reading, cursor, "\"ms\" or \"samples\"");
    if (!in_ms && length.may_be_thousands)
        return reading_fail(reading, "%.3f samples may mean %.0f; write a whole number",
                            length.value, length.value * 1000);
    error = reading_end(reading, cursor);
    if (!error)
        error = reading_check(reading, in_ms ? ms_range : samples_range, length.value);
    if (error || length.value == 0)
        return error;

    Step *step = NULL;
    error = reading_add(reading, STEP_DELAY, &step);
    if (error)
        return error;
    step->delay.unit = in_ms ? "ms" : "samples";
    step->delay.length = in_ms ? length.value : round(length.value);
    return kdspNoError;
}

DSPError convolution_read(Reading *reading, Cursor cursor)
{
    (void)cursor;
    Step *step = NULL;
    DSPError error = reading_add(reading, STEP_RESPONSE, &step);
    if (!error)
        error = reading_path(reading, &step->response);
    if (!error && json_find_bad_utf8(step->response))
        return reading_fail(reading, "the path %s is not UTF-8; rename its folder", step->response);
    return error;
}

/* ---- Device and Stage ---- */

/* To go on past a second device would put the filters of both on one. */
DSPError device_read(Reading *reading, Cursor cursor)
{
    if (cursor_take(&cursor, "all") && cursor_is_done(cursor))
        return kdspNoError;
    if (reading->import->names_a_device)
        return reading_fail(reading, "this is a second Device, and a task has only one; keep one "
                                     "Device line and the filters that you want");
    reading->import->names_a_device = true;
    reading_warn(reading, "Device is ignored: the lines after it apply to whatever rtm plays on");
    return kdspNoError;
}

DSPError stage_read(Reading *reading, Cursor cursor)
{
    if (!strcasestr(cursor.at, "-mix"))
        return reading_fail(reading, "only Stage pre-mix and post-mix can be imported; put a "
                                     "microphone's filters in a file of their own, with no Stage, "
                                     "and install it with --at preprocess");
    reading_warn(reading, "Stage is ignored: the lines after it apply where the task is installed");
    return kdspNoError;
}
