#include "vcd.h"

#include <ctype.h>
#include <math.h>
#include <stdlib.h>

/* Viewers give a meaning to spaces and to most punctuation, and know only ASCII. */
static void name_print(FILE *stream, const char *name)
{
    for (const unsigned char *at = (const unsigned char *)name; *at; at++) {
        if (*at > '~')
            fprintf(stream, "x%02x", *at);
        else
            fputc(isalnum(*at) ? *at : '_', stream);
    }
}

/* The short name by which a signal's changes refer to it. */
static void code_print(FILE *stream, size_t signal)
{
    const size_t letters = 26;
    do {
        fputc('A' + (int)(signal % letters), stream);
        signal /= letters;
    } while (signal);
}

static void signal_declare(Vcd *vcd, const char *wire, uint32_t channel)
{
    FILE *stream = vcd->document.stream;
    fputs("$var real 64 ", stream);
    code_print(stream, vcd->channels++);
    fputc(' ', stream);
    name_print(stream, wire);
    fprintf(stream, "_%u $end\n", channel);
}

Status vcd_open(Vcd *vcd, const char *path, const char *task, const Tap *taps, size_t count)
{
    *vcd = (Vcd){.rate = taps->info.rate};
    Status status = document_open(&vcd->document, path);
    if (status)
        return status;
    FILE *stream = vcd->document.stream;
    fputs("$version rtm " RTM_VERSION " $end\n$timescale 1 ns $end\n$scope module ", stream);
    name_print(stream, task);
    fputs(" $end\n", stream);
    for (const Tap *tap = taps; tap < taps + count; tap++)
        for (uint32_t i = 0; i < tap->count; i++)
            signal_declare(vcd, tap->wire, tap->first + i);
    fputs("$upscope $end\n$enddefinitions $end\n", stream);
    vcd->values = calloc(vcd->channels, sizeof *vcd->values);
    return vcd->values ? STATUS_DONE : report_error(STATUS_FAILED, "out of memory");
}

/* Each time is rounded by itself, so no error builds up. */
static void time_print(const Vcd *vcd)
{
    fprintf(vcd->document.stream, "#%lld\n", llroundl(vcd->position * 1e9L / vcd->rate));
}

static bool values_are_equal(float a, float b)
{
    return a == b || (isnan(a) && isnan(b));
}

static void instant_write(Vcd *vcd, const float *samples)
{
    FILE *stream = vcd->document.stream;
    bool timed = false;
    for (size_t i = 0; i < vcd->channels; i++) {
        if (vcd->position > 0 && values_are_equal(samples[i], vcd->values[i]))
            continue;
        if (!timed)
            time_print(vcd);
        timed = true;
        vcd->values[i] = samples[i];
        fprintf(stream, "r%.9g ", samples[i]);
        code_print(stream, i);
        fputc('\n', stream);
    }
    vcd->position++;
}

Status vcd_write(Vcd *vcd, const float *samples, size_t length)
{
    for (size_t i = 0; i < length; i++)
        instant_write(vcd, samples + i * vcd->channels);
    return document_flush(&vcd->document);
}

/* A last time with no change gives the last sample its duration. */
Status vcd_finish(Vcd *vcd)
{
    time_print(vcd);
    return document_finish(&vcd->document);
}

void vcd_close(Vcd *vcd)
{
    document_close(&vcd->document);
    free(vcd->values);
}
