#include "dump.h"

#include "support/scratch.h"
#include "support/test.h"

#include <math.h>
#include <stdio.h>

/* Goes on with the text that strtok was given. */
static const char *word_next(void)
{
    const char *word = strtok(NULL, " \n");
    if (!word)
        fail_test("the dump ends too soon");
    return word;
}

static void words_expect(const char *first, const char *second)
{
    assert_string_equal(word_next(), first);
    assert_string_equal(word_next(), second);
}

static size_t header_read(Dump *dump, char *text)
{
    size_t signals = 0;
    assert_string_equal(strtok(text, " "), "$version");
    while (strcmp(word_next(), "$end") != 0)
        continue;
    words_expect("$timescale", "1");
    words_expect("ns", "$end");
    words_expect("$scope", "module");
    snprintf(dump->scope, sizeof dump->scope, "%s", word_next());
    assert_string_equal(word_next(), "$end");
    for (; strcmp(word_next(), "$var") == 0; signals++) {
        assert_true(signals < DUMP_MOST_SIGNALS);
        words_expect("real", "64");
        snprintf(dump->codes[signals], sizeof *dump->codes, "%s", word_next());
        snprintf(dump->names[signals], sizeof *dump->names, "%s", word_next());
        assert_string_equal(word_next(), "$end");
    }
    assert_string_equal(word_next(), "$end");
    words_expect("$enddefinitions", "$end");
    return signals;
}

static size_t signal_find(const Dump *dump, const char *code)
{
    for (size_t i = 0; i < dump->clip.channels; i++)
        if (strcmp(dump->codes[i], code) == 0)
            return i;
    fail_test("no signal has the code %s", code);
}

static size_t time_read(const char *digits, int rate)
{
    double nanoseconds = strtod(digits, NULL);
    double sample = round(nanoseconds * rate / 1e9);
    assert_true(fabs(sample * 1e9 / rate - nanoseconds) <= 0.5);
    return (size_t)sample;
}

Dump dump_read(const char *path, int rate)
{
    Dump dump = {0};
    double values[DUMP_MOST_SIGNALS];
    char *text = scratch_read(path, NULL);
    size_t length = time_read(strrchr(text, '#') + 1, rate);
    size_t signals = header_read(&dump, text);
    dump.clip = clip_silence(signals, length);
    dump.clip.rate = rate;
    for (size_t i = 0; i < DUMP_MOST_SIGNALS; i++)
        values[i] = INFINITY;
    size_t position = 0;
    for (const char *word; (word = strtok(NULL, " \n"));) {
        if (*word == 'r') {
            values[signal_find(&dump, word_next())] = strtof(word + 1, NULL);
            continue;
        }
        assert_int_equal(*word, '#');
        size_t time = time_read(word + 1, rate);
        assert_in_range(time, position, length);
        for (; position < time; position++)
            memcpy(dump.clip.samples + position * signals, values, signals * sizeof *values);
    }
    free(text);
    return dump;
}
