/* The synthesizer example does what it says. */
#include "partial.h"
#include "support/show.h"

#include <rtm/modules/midi.h>

#define SYNTHESIZER_PROGRAM (BUILD_DIR "/examples/synthesizer/synthesizer")

/* The first harmonic of a sawtooth at -18 dB, at the default sustain level. */
#define NOTE_DB (-18 + to_db(2 / M_PI * 0.5))

/* In the fifth of a second up to `end`. */
static double level_db(Signal played, double end, double hz)
{
    size_t length = SHOW_RATE / 5;
    const float *start = played.samples + lround(end * SHOW_RATE) - length;
    return to_db(partial_level(start, length, hz / SHOW_RATE));
}

static void notes_from_a_pipe_are_mixed_with_the_input(void **state)
{
    (void)state;
    shell("sox -r 48000 -c 2 -n -b 24 voice.wav synth 3 sin 300 gain -12");
    Show show;
    show_start(&show, "file:voice.wav", "synthesizer", ARGV(SYNTHESIZER_PROGRAM));
    process_feed(&show.program, "\x90\x45\x7F\x4C\x7F", 5);
    show_await_bytes(&show, "midi", 8);
    show_step(&show, 1.5);
    process_feed(&show.program, "\x45\x00", 2);
    show_await_bytes(&show, "midi", 4);
    show_step(&show, 1);

    Signal played = show_end(&show);
    assert_below(fabs(level_db(played, 1.5, 300) - (-12 - 6)), 0.05);
    assert_below(fabs(level_db(played, 1.5, key_hz(0x45)) - NOTE_DB), 0.05);
    assert_below(fabs(level_db(played, 2.5, key_hz(0x4C)) - NOTE_DB), 0.05);
    assert_below(level_db(played, 2.5, key_hz(0x45)), -100);
    assert_below(level_db(played, 2.5, 20 * key_hz(0x4C)), -100); /* too high for 24 kHz */
    signal_free(played);
}

static void a_file_longer_than_the_fifo_is_played_to_its_end(void **state)
{
    (void)state;
    uint8_t bytes[4096 + 3] = {[4096] = kdspMIDINoteOn, 69, 127};
    scratch_write_bytes("notes.raw", bytes, sizeof bytes);
    Show show;
    show_start(&show, "null", "synthesizer", ARGV(SYNTHESIZER_PROGRAM, "notes.raw"));
    show_await_bytes(&show, "midi", 4096);
    show_step(&show, 4096.0 / kdspMIDIMaxEvents * FRAME / SHOW_RATE);
    show_await_bytes(&show, "midi", 4);
    show_step(&show, 1.5);

    Signal played = show_end(&show);
    assert_below(fabs(level_db(played, 1.5, 440) - NOTE_DB), 0.05);
    signal_free(played);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        api_test(notes_from_a_pipe_are_mixed_with_the_input),
        api_test(a_file_longer_than_the_fifo_is_played_to_its_end),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
