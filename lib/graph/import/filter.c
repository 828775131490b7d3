/* Filter: ON PK Fc 120 Hz Gain -3.1 dB Q 0.5 */
#include "band.h"
#include "commands.h"

#include <json/advice.h>

#include <math.h>
#include <string.h>

static DSPError value_read(const Reading *reading, Cursor *cursor, const char *name, double *value)
{
    if (!isnan(*value))
        return reading_fail(reading, "%s is given twice; give each filter a line of its own", name);
    Number number = {0};
    DSPError error = reading_number(reading, cursor, name, &number);
    *value = number.value;
    return error;
}

static DSPError freq_read(const Reading *reading, Cursor *cursor, Number *freq)
{
    Cursor start = *cursor;
    DSPError error = value_read(reading, cursor, "Fc", &freq->value);
    if (error)
        return error;
    if (cursor_take(cursor, "kHz")) {
        freq->value *= 1000;
        return kdspNoError;
    }
    cursor_number(&start, freq);
    if (!cursor_take(cursor, "Hz"))
        cursor_take(cursor, "H z");
    return kdspNoError;
}

/* Room EQ Wizard has already put its effect into the Q. */
static DSPError decay_skip(const Reading *reading, Cursor *cursor)
{
    Number ms;
    cursor_take(cursor, "target");
    DSPError error = reading_number(reading, cursor, "T60", &ms);
    cursor_take(cursor, "ms");
    return error;
}

static DSPError field_refuse(const Reading *reading, Cursor cursor)
{
    static const char *const names[] = {"Fc", "Gain", "Q", "BW Oct", NULL};
    Word word = cursor_word(&cursor);
    return reading_fail(reading, "\"%s\" is not part of a filter; %s", word.text,
                        advice_for_name(word.text, names).text);
}

static DSPError field_read(const Reading *reading, Cursor *cursor, Filter *filter)
{
    cursor_take(cursor, ",");
    Cursor start = *cursor;
    if (cursor_take(cursor, "Fc"))
        return freq_read(reading, cursor, &filter->freq);
    if (cursor_take(cursor, "Gain")) {
        DSPError error = value_read(reading, cursor, "Gain", &filter->db);
        cursor_take(cursor, "dB");
        return error;
    }
    if (cursor_take(cursor, "Q"))
        return value_read(reading, cursor, "Q", &filter->q);
    if (cursor_take(cursor, "T60"))
        return decay_skip(reading, cursor);
    if (cursor_take(cursor, "BW") && cursor_take(cursor, "Oct"))
        return value_read(reading, cursor, "BW Oct", &filter->octaves);
    return field_refuse(reading, start);
}

static DSPError shape_read(const Reading *reading, Cursor cursor)
{
    Filter filter = filter_of_type(cursor_word(&cursor));
    DSPError error = band_check_type(reading, filter.type);
    filter_take_slope(&filter, &cursor);
    while (!error && !cursor_is_done(cursor))
        error = field_read(reading, &cursor, &filter);
    return error ? error : band_add(reading, filter);
}

/* Order 2 Coefficients b0 b1 b2 a0 a1 a2 */
static DSPError coefficients_read(const Reading *reading, Cursor cursor)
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
        DSPError error = reading_number(reading, &cursor, name, &number);
        if (error)
            return error;
        values[i] = number.value;
    }
    DSPError error = reading_end(reading, cursor);
    return error ? error : band_add_raw(reading, values, values + terms, terms);
}

DSPError filter_read(Reading *reading, Cursor cursor)
{
    if (cursor_is_done(cursor) || cursor_take(&cursor, "OFF") || cursor_take(&cursor, "None"))
        return kdspNoError;
    if (!cursor_take(&cursor, "ON"))
        return reading_expected(reading, cursor, "ON or OFF");
    if (cursor_take(&cursor, "None"))
        return kdspNoError;
    if (cursor_is_done(cursor))
        return reading_expected(reading, cursor, "a type of filter, or None");
    return cursor_take(&cursor, "IIR") ? coefficients_read(reading, cursor)
                                       : shape_read(reading, cursor);
}
