/* The speech player and the answering machine do what they say. */
#include "support/show.h"

#define SPEECH_PROGRAM (BUILD_DIR "/examples/speech/speech")
#define TELEPHONE_PROGRAM (BUILD_DIR "/examples/telephone/telephone")

/* Writes speech.g722, and gives what ffmpeg and sox make of it at the daemon's rate. */
static Signal speech_encode(double seconds)
{
    speech_make("speech.wav", 16000);
    shell("sox -D speech.wav cut.wav sinc -6500 trim 0 %g;" FFMPEG "-i cut.wav speech.g722;" FFMPEG
          "-i speech.g722 decoded.wav; sox decoded.wav wanted.f32 rate -v 48000",
          seconds);
    return raw_read("wanted.f32");
}

/* How far `heard` is from all of `wanted`, at the best of the first 600 delays. */
static double error_db(Signal heard, Signal wanted)
{
    double least = INFINITY;
    double power = 0;
    for (size_t i = 0; i < wanted.length; i++)
        power += wanted.samples[i] * wanted.samples[i];
    for (size_t delay = 0; delay < 600 && delay + wanted.length <= heard.length; delay++) {
        double error = 0;
        for (size_t i = 0; i < wanted.length && error < least; i++)
            error += pow(heard.samples[delay + i] - wanted.samples[i], 2);
        least = fmin(least, error);
    }
    return to_db(sqrt(least / power));
}

static void the_speech_player_plays_more_than_its_fifo_holds(void **state)
{
    (void)state;
    Signal wanted = speech_encode(2.5);
    Show show;
    show_start(&show, "null", "speech", ARGV(SPEECH_PROGRAM, "speech.g722"));
    show_step(&show, 1.5);
    show_await_bytes(&show, "g722_decode", 8000);
    show_step(&show, 1.5);
    assert_int_equal(process_finish(&show.program), 0);

    Signal played = show_end(&show);
    assert_below(error_db(played, wanted), -45);
    signal_free(played);
    signal_free(wanted);
}

static uint64_t estimate_ns(const Show *show, const char *id)
{
    DSPModule *module = NULL;
    ok(DSPFindModule(show->task, id, &module));
    return module_info(module).cost.estimate_ns;
}

static void assert_only_the_costliest_group_counts(const Show *show)
{
    uint64_t recorder = estimate_ns(show, "resample_to") + estimate_ns(show, "g722_encode");
    uint64_t beep = estimate_ns(show, "dtmf_encode");
    assert_true(recorder >= estimate_ns(show, "g722_decode") + estimate_ns(show, "resample"));
    assert_true(recorder >= beep);
    uint64_t counted = estimate_ns(show, "dtmf_decode") + recorder;
    assert_in_range(task_info(show->task).cost.reserved_ns, counted, counted + beep - 1);
}

/* Steps, and waits until the machine has said all of `transcript`. */
static void call_goes_on(Show *show, double seconds, const char *transcript)
{
    show_step(show, seconds);
    process_await(&show->program, transcript);
}

#define STAR " synth .1 sin 941 sin 1209 remix 1v.2,2v.2"
#define HASH " synth .1 sin 941 sin 1477 remix 1v.2,2v.2"

/* Seconds:  0         1      1.5           2   2.1    2.6          3.6  3.7
 * Machine:  greeting  beep   recording         beep   recording
 * Caller:                    false start   *          message      #        */
static void the_answering_machine_takes_a_message(void **state)
{
    (void)state;
    Signal greeting = speech_encode(1);
    shell("S='sox -r 48000 -c 2 -n -c 1'; $S star.wav" STAR " pad 0 .5; $S hash.wav" HASH ";"
          "$S false.wav synth .5 sin 300 gain -12 pad 1.5;"
          "sox speech.wav -b 32 words.wav sinc -3000 trim 1.5 1 rate -v 48000;"
          "sox false.wav star.wav words.wav hash.wav -e float -c 2 line.wav;"
          "sox words.wav words.f32");
    Show show;
    show_start(&show, "file:line.wav", "telephone",
               ARGV(TELEPHONE_PROGRAM, "speech.g722", "message.g722"));
    assert_only_the_costliest_group_counts(&show);
    call_goes_on(&show, 0, "Greeting\n");
    call_goes_on(&show, 1, "Greeting\nBeep\n");
    call_goes_on(&show, 0.5, "Beep\nRecording\n");
    call_goes_on(&show, 0.6, "Recording\nBeep\n");
    call_goes_on(&show, 0.5, "Recording\nBeep\nRecording\n");
    call_goes_on(&show, 1.1, "Goodbye\n");
    assert_int_equal(process_finish(&show.program), 0);

    Signal played = show_end(&show);
    greeting.length -= FRAME; /* the beep follows at once, and cuts off the converter's delay */
    assert_below(error_db(played, greeting), -45);
    assert_string_equal(multimon_keys("played.wav"), "AA");

    shell(FFMPEG "-i message.g722 message.wav; sox message.wav message.f32 rate -v 48000");
    Signal message = raw_read("message.f32");
    Signal words = raw_read("words.f32");
    assert_int_equal(message.length, 11 * SHOW_RATE / 10);
    assert_below(error_db(message, words), -25);
    signal_free(greeting);
    signal_free(played);
    signal_free(message);
    signal_free(words);
}

static void a_caller_can_skip_the_greeting_and_fill_the_tape(void **state)
{
    (void)state;
    signal_free(speech_encode(1));
    shell("sox -r 48000 -c 2 -n -b 24 line.wav" HASH " channels 2");
    Show show;
    show_start(&show, "file:line.wav", "telephone",
               ARGV(TELEPHONE_PROGRAM, "speech.g722", "message.g722"));
    call_goes_on(&show, 0, "Greeting\n");
    call_goes_on(&show, 0.1, "Beep\n");
    call_goes_on(&show, 0.5, "Recording\n");
    show_step(&show, 60);
    assert_int_equal(process_finish(&show.program), 0);
    assert_string_equal(shell("wc -c < message.g722"), "480000\n");
    signal_free(show_end(&show));
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        api_test(the_speech_player_plays_more_than_its_fifo_holds),
        api_test(the_answering_machine_takes_a_message),
        api_test(a_caller_can_skip_the_greeting_and_fill_the_tape),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
