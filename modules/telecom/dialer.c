#include "dialer.h"

#include <math.h>
#include <string.h>

#define PAUSE ','
#define PAUSE_SECONDS 1.0
#define EDGE_SECONDS 0.003

/* ITU-T Q.23: the keypad row by row, and the pitch of each row and column. */
static const char keypad[] = "123A456B789C*0#D";
static const double row_hz[] = {697, 770, 852, 941};
static const double column_hz[] = {1209, 1336, 1477, 1633};

static const char *key_find(char digit)
{
    return memchr(keypad, digit, sizeof keypad - 1);
}

static size_t key_duration(char digit, const Timing *timing)
{
    return digit == PAUSE ? (size_t)(PAUSE_SECONDS * timing->rate) : timing->tone + timing->gap;
}

size_t dialer_span(const char *text, size_t length)
{
    size_t good = 0;
    while (good < length && (text[good] == PAUSE || key_find(text[good])))
        good++;
    return good;
}

size_t dialer_duration(const char *digits, size_t count, const Timing *timing)
{
    size_t samples = 0;
    for (size_t i = 0; i < count; i++)
        samples += key_duration(digits[i], timing);
    return samples;
}

bool dialer_add(Dialer *dialer, const char *digits, size_t count)
{
    if (count > kdspDTMFMaxDigits - dialer->waiting)
        return false;
    for (size_t i = 0; i < count; i++)
        dialer->queue[(dialer->first + dialer->waiting++) % kdspDTMFMaxDigits] = digits[i];
    return true;
}

bool dialer_is_busy(const Dialer *dialer)
{
    return dialer->waiting > 0 || dialer->at < dialer->whole;
}

static Phasor phasor_start(double hz, double rate)
{
    double angle = 2 * M_PI * hz / rate;
    return (Phasor){.x = 1, .turn_x = cos(angle), .turn_y = sin(angle)};
}

static double phasor_next(Phasor *phasor)
{
    double x = phasor->x;
    double y = phasor->y;
    phasor->x = x * phasor->turn_x - y * phasor->turn_y;
    phasor->y = x * phasor->turn_y + y * phasor->turn_x;
    return y;
}

static void press_next_key(Dialer *dialer, const Timing *timing)
{
    char digit = dialer->queue[dialer->first];
    dialer->first = (dialer->first + 1) % kdspDTMFMaxDigits;
    dialer->waiting--;

    const char *key = key_find(digit);
    dialer->at = 0;
    dialer->edge = (size_t)(EDGE_SECONDS * timing->rate);
    dialer->tone = key ? timing->tone : 0;
    dialer->whole = key_duration(digit, timing);
    if (key) {
        dialer->row = phasor_start(row_hz[(key - keypad) / 4], timing->rate);
        dialer->column = phasor_start(column_hz[(key - keypad) % 4], timing->rate);
    }
}

/* An S-shaped fade at each end keeps the key from clicking. */
static double envelope(const Dialer *dialer)
{
    size_t left = dialer->tone - dialer->at;
    size_t inside = dialer->at < left ? dialer->at : left;
    if (inside >= dialer->edge)
        return 1;
    double x = (double)inside / (double)dialer->edge;
    return x * x * (3 - 2 * x);
}

void dialer_render(Dialer *dialer, const Timing *timing, float *out, size_t length)
{
    memset(out, 0, length * sizeof *out);
    for (size_t i = 0; i < length && dialer_is_busy(dialer); i++, dialer->at++) {
        if (dialer->at == dialer->whole)
            press_next_key(dialer, timing);
        if (dialer->at < dialer->tone) {
            double pair = phasor_next(&dialer->row) + phasor_next(&dialer->column);
            out[i] = (float)(envelope(dialer) * pair);
        }
    }
}
