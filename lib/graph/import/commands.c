#include "commands.h"

#include "band.h"

#include <json/advice.h>

#define LOWEST_HEARD_HZ 20.0
#define LONGEST_DELAY_MS 10000.0

enum {
    MAX_POINTS = 4096,
    STEREO = 2,
};

/* ---- Filter: ON PK Fc 120 Hz Gain -3.1 dB Q 0.5 ---- */

static bool value_read(const Reading *reading, Cursor *cursor, const char *name, double *value)
{
    if (!isnan(*value))
        return reading_fail(reading, "%s is given twice; give each filter a line of its own", name);
    Number number = {0};
    bool found = reading_number(reading, cursor, name, &number);
    *value = number.value;
    return found;
}

static bool freq_read(const Reading *reading, Cursor *cursor, Number *freq)
{
    Cursor start = *cursor;
    if (!value_read(reading, cursor, "Fc", &freq->value))
        return false;
    if (cursor_take(cursor, "kHz")) {
        freq->value *= 1000;
        return true;
    }
    cursor_number(&start, freq);
    if (!cursor_take(cursor, "Hz"))
        cursor_take(cursor, "H z");
    return true;
}

/* Room EQ Wizard has already put its effect into the Q. */
static bool decay_skip(const Reading *reading, Cursor *cursor)
{
    Number ms;
    cursor_take(cursor, "target");
    bool found = reading_number(reading, cursor, "T60", &ms);
    cursor_take(cursor, "ms");
    return found;
}

static bool field_refuse(const Reading *reading, Cursor cursor)
{
    static const char *const names[] = {"Fc", "Gain", "Q", "BW Oct", NULL};
    Word word = cursor_word(&cursor);
    return reading_fail(reading, "\"%s\" is not part of a filter; %s", word.text,
                        advice_for_name(word.text, names).text);
}

static bool field_read(const Reading *reading, Cursor *cursor, Filter *filter)
{
    cursor_take(cursor, ",");
    Cursor start = *cursor;
    if (cursor_take(cursor, "Fc"))
        return freq_read(reading, cursor, &filter->freq);
    if (cursor_take(cursor, "Gain")) {
        bool found = value_read(reading, cursor, "Gain", &filter->db);
        cursor_take(cursor, "dB");
        return found;
    }
    if (cursor_take(cursor, "Q"))
        return value_read(reading, cursor, "Q", &filter->q);
    if (cursor_take(cursor, "T60"))
        return decay_skip(reading, cursor);
    if (cursor_take(cursor, "BW") && cursor_take(cursor, "Oct"))
        return value_read(reading, cursor, "BW Oct", &filter->octaves);
    return field_refuse(reading, start);
}

static bool shape_read(const Reading *reading, Cursor cursor)
{
    Filter filter = filter_of_type(cursor_word(&cursor));
    bool valid = band_check_type(reading, filter.type);
    filter_take_slope(&filter, &cursor);
    while (valid && !cursor_is_done(cursor))
        valid = field_read(reading, &cursor, &filter);
    return valid && band_add(reading, filter);
}

/* Order 2 Coefficients b0 b1 b2 a0 a1 a2 */
static bool coefficients_read(const Reading *reading, Cursor cursor)
{
    Number number;
    if (!cursor_take(&cursor, "Order") || !cursor_number(&cursor, &number) ||
        !cursor_take(&cursor, "Coefficients"))
        return reading_expected(reading, cursor, "\"Order N Coefficients\"");
    if (number.value != 1 && number.value != 2)
        return reading_fail(reading,
                            "an IIR filter of order %g cannot be imported; split it into filters "
                            "of order 1 and 2",
                            number.value);

    size_t terms = (size_t)number.value + 1;
    double values[2 * RAW_TERMS];
    for (size_t i = 0; i < 2 * terms; i++) {
        char name[] = {i < terms ? 'b' : 'a', DIGITS[i < terms ? i : i - terms], '\0'};
        if (!reading_number(reading, &cursor, name, &number))
            return false;
        values[i] = number.value;
    }
    return reading_end(reading, cursor) && band_add_raw(reading, values, values + terms, terms);
}

bool filter_read(Reading *reading, Cursor cursor)
{
    if (cursor_is_done(cursor) || cursor_take(&cursor, "OFF") || cursor_take(&cursor, "None"))
        return true;
    if (!cursor_take(&cursor, "ON"))
        return reading_expected(reading, cursor, "ON or OFF");
    if (cursor_take(&cursor, "None"))
        return true;
    if (cursor_is_done(cursor))
        return reading_expected(reading, cursor, "a type of filter, or None");
    return cursor_take(&cursor, "IIR") ? coefficients_read(reading, cursor)
                                       : shape_read(reading, cursor);
}

/* ---- Preamp ---- */

static const Range preamp_range = {"Preamp", -144, 60, " dB"};

/* A cut that mutes a channel takes more than one band. */
static bool gain_bands_add(const Reading *reading, double db)
{
    Band band = band_of_type("gain");
    band.db = fmax(db, -BAND_MAX_DB);
    return reading_add(reading, (Step){STEP_BAND, .band = band}) &&
           (band.db == db || gain_bands_add(reading, db - band.db));
}

bool preamp_read(Reading *reading, Cursor cursor)
{
    Number db = {0};
    if (!reading_number(reading, &cursor, "Preamp", &db))
        return false;
    cursor_take(&cursor, "dB");
    if (!reading_end(reading, cursor) || !reading_check(reading, preamp_range, db.value))
        return false;
    if (reading->channels != ALL_CHANNELS)
        return gain_bands_add(reading, db.value);

    Range sum_range = preamp_range;
    sum_range.name = "the sum of the Preamp lines";
    reading->import->plan.preamp_db += db.value;
    return reading_check(reading, sum_range, reading->import->plan.preamp_db);
}

/* ---- Channel ---- */

static bool channel_number_choose(Reading *reading, Word word)
{
    double number = strtod(word.text, NULL);
    if (!reading_check(reading, (Range){"Channel", 1, kdspMaxChannels, ""}, number))
        return false;
    reading->channels |= UINT64_C(1) << ((unsigned)number - 1);
    return true;
}

static bool channel_choose(Reading *reading, Word word)
{
    static const char *const names[] = {"L", "R", "C", "LFE", "RL", "RR", "SL", "SR", "all", NULL};
    if (!word.text[strspn(word.text, DIGITS)])
        return channel_number_choose(reading, word);
    if (strcasecmp(word.text, "all") == 0) {
        reading->channels = ALL_CHANNELS;
        return true;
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
    return true;
}

bool channel_read(Reading *reading, Cursor cursor)
{
    if (cursor_is_done(cursor))
        return reading_expected(reading, cursor, "a channel, such as L, 2 or all");
    reading->channels = 0;
    while (!cursor_is_done(cursor)) {
        cursor.at += strspn(cursor.at, SPACES ",;");
        if (!channel_choose(reading, cursor_word(&cursor)))
            return false;
    }
    return true;
}

/* ---- GraphicEQ ---- */

static bool point_read(const Reading *reading, Cursor *cursor, Point *point)
{
    Number freq = {0};
    Number db = {0};
    if (!reading_number(reading, cursor, "a frequency", &freq) ||
        !reading_number(reading, cursor, "a gain", &db) ||
        !reading_check(reading, (Range){"frequency", 1, kdspMaxRate, " Hz"}, freq.value) ||
        !reading_check(reading, (Range){"gain", -120, 60, " dB"}, db.value))
        return false;
    if (freq.may_be_thousands && freq.value < LOWEST_HEARD_HZ)
        reading_warn(reading, "a point is read as %.3f Hz; for %.0f Hz, write no point or comma",
                     freq.value, freq.value * 1000);
    *point = (Point){freq.value, db.value};
    if (cursor_is_done(*cursor) || cursor_take(cursor, ";") || cursor_take(cursor, ","))
        return true;
    return reading_expected(reading, *cursor, "\";\" after a frequency and its gain");
}

bool curve_read(Reading *reading, Cursor cursor)
{
    Step *step = reading_add(reading, (Step){.kind = STEP_CURVE});
    if (!step)
        return false;
    step->curve.points = calloc(MAX_POINTS, sizeof(Point));
    if (!step->curve.points)
        return problem_no_memory(reading->import->problem);
    while (!cursor_is_done(cursor)) {
        if (step->curve.count == MAX_POINTS)
            return reading_fail(reading, "a GraphicEQ may have %d points at most", MAX_POINTS);
        if (!point_read(reading, &cursor, &step->curve.points[step->curve.count++]))
            return false;
    }
    return true;
}

/* ---- Delay and Convolution ---- */

bool delay_read(Reading *reading, Cursor cursor)
{
    static const Range ms_range = {"Delay", 0, LONGEST_DELAY_MS, " ms"};
    static const Range samples_range = {"Delay", 0, LONGEST_DELAY_MS / 1000 * kdspMaxRate,
                                        " samples"};
    Number length = {0};
    if (!reading_number(reading, &cursor, "Delay", &length))
        return false;
    bool in_ms = cursor_take(&cursor, "ms");
    if (!in_ms && !cursor_take(&cursor, "samples"))
        return reading_expected(reading, cursor, "\"ms\" or \"samples\"");
    if (!in_ms && length.may_be_thousands)
        return reading_fail(reading, "%.3f samples may mean %.0f; write a whole number",
                            length.value, length.value * 1000);
    Step step = {STEP_DELAY, .delay.unit = in_ms ? "ms" : "samples",
                 .delay.length = in_ms ? length.value : round(length.value)};
    return reading_end(reading, cursor) &&
           reading_check(reading, in_ms ? ms_range : samples_range, length.value) &&
           (length.value == 0 || reading_add(reading, step));
}

bool convolution_read(Reading *reading, Cursor cursor)
{
    (void)cursor;
    Step *step = reading_add(reading, (Step){.kind = STEP_RESPONSE});
    if (!step || !reading_path(reading, &step->response))
        return false;
    if (json_find_bad_utf8(step->response))
        return reading_fail(reading, "the path %s is not UTF-8; rename its folder", step->response);
    return true;
}

/* ---- Device and Stage ---- */

/* To go on past a second device would put the filters of both on one. */
bool device_read(Reading *reading, Cursor cursor)
{
    if (cursor_take(&cursor, "all") && cursor_is_done(cursor))
        return true;
    if (reading->import->names_a_device)
        return reading_fail(reading, "this is a second Device, and a task has only one; keep one "
                                     "Device line and the filters that you want");
    reading->import->names_a_device = true;
    reading_warn(reading, "Device is ignored: the lines after it apply to whatever rtm plays on");
    return true;
}

bool stage_read(Reading *reading, Cursor cursor)
{
    if (!strcasestr(cursor.at, "-mix"))
        return reading_fail(reading, "only Stage pre-mix and post-mix can be imported; put a "
                                     "microphone's filters in a file of their own, with no Stage, "
                                     "and install it with --at preprocess");
    reading_warn(reading, "Stage is ignored: the lines after it apply where the task is installed");
    return true;
}
