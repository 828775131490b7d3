#include "support/tools.h"

#include <rtm/modules/dtmf.h>

#include <stdio.h>

#define RTM_PROGRAM BUILD_DIR "/clients/cli/rtm"
#define KEYPAD "123A456B789C*0#D"

static const double rows[] = {697, 770, 852, 941};
static const double columns[] = {1209, 1336, 1477, 1633};

static const CircuitShape shapes[] = {
    {8000, 8192, 1}, {11025, 17, 1}, {44100, 441, 2}, {48000, 240, 1}, {384000, 1001, 1},
};

static size_t key_index(char key)
{
    return (size_t)(strchr(KEYPAD, key) - KEYPAD);
}

static DSPDTMFMessage message_of(const Heard *heard)
{
    DSPDTMFMessage message;
    assert_int_equal(heard->message.kind, kdspModuleMessage);
    assert_int_equal(heard->message.data_size, sizeof message);
    memcpy(&message, heard->bytes, sizeof message);
    return message;
}

static void assert_told(const Circuit *circuit, DSPDTMFEvent event, char digit)
{
    const Inbox *inbox = inbox_take(circuit->device);
    assert_int_equal(inbox->count, 1);
    assert_int_equal(message_of(inbox->items).event, event);
    assert_int_equal(message_of(inbox->items).digit, digit);
}

static Signal generate(Circuit *circuit, size_t length)
{
    Signal silence = signal_silence(1, length);
    Signal out = circuit_run(circuit, silence);
    signal_free(silence);
    return out;
}

/* ---- Encoding ---- */

static void multimon_reads_what_render_writes(void **state)
{
    (void)state;
    static const unsigned rates[] = {8000, 44100, 48000};
    scratch_write("t.json", "{\"modules\": [{\"use\": \"dtmf_encode\", "
                            "\"set\": {\"digits\": \"" KEYPAD "D,1\"}}]}");
    for (size_t i = 0; i < COUNT(rates); i++) {
        shell("sox -n -r %u -c 2 -b 16 in.wav trim 0 0.1; '%s' render t.json in.wav out.wav --tail",
              rates[i], RTM_PROGRAM);
        assert_string_equal(multimon_keys("out.wav"), KEYPAD "D1");
    }
}

/* Keys of 40 ms, 20 ms apart, at -9 dB. NaN during a fade. */
static double keypad_formula(size_t sample, double rate)
{
    size_t tone = (size_t)lround(0.040 * rate);
    size_t period = tone + (size_t)lround(0.020 * rate);
    size_t key = sample / period;
    double t = (double)(sample % period) / rate;
    if (key >= strlen(KEYPAD) || sample % period >= tone)
        return 0;
    if (t < 0.003 || t > (double)tone / rate - 0.003)
        return NAN;
    return from_db(-9) * (sin(2 * M_PI * rows[key / 4] * t) + sin(2 * M_PI * columns[key % 4] * t));
}

static void the_tones_follow_the_formula_in_any_gear(void **state)
{
    (void)state;
    const char *settings =
        "{\"digits\": \"" KEYPAD "\", \"db\": -9, \"tone_ms\": 40, \"gap_ms\": 20}";
    for (const CircuitShape *shape = shapes; shape < shapes + COUNT(shapes); shape++) {
        Circuit circuit = circuit_start("dtmf_encode", settings, *shape);
        Signal out = generate(&circuit, shape->rate);
        for (size_t i = 0; i < out.channels * out.length; i++) {
            double expected = keypad_formula(i % out.length, shape->rate);
            if (!isnan(expected))
                assert_below(fabs(out.samples[i] - expected), from_db(-125));
        }
        assert_told(&circuit, kdspDTMFDialled, 0);
        signal_free(out);
        circuit_close(&circuit);
    }
}

static void assert_dials(Circuit *circuit, size_t frames, const char *keys)
{
    Signal out = generate(circuit, frames * FRAME);
    raw_write("out.f32", out);
    signal_free(out);
    assert_string_equal(multimon_keys("-r 48000 out.f32"), keys);
}

static void mail_adds_digits_and_the_parameter_replaces_them(void **state)
{
    (void)state;
    Circuit circuit = circuit_open("dtmf_encode", "{\"digits\": \"12\"}", .channels = 1);
    ok(DSPSendModuleMessage(circuit.module, "345", 3));
    assert_dials(&circuit, 110, "123");
    assert_int_equal(inbox_take(circuit.device)->count, 0);
    ok(DSPSetParameters(circuit.module, "{\"digits\": \"#0\"}"));
    assert_dials(&circuit, 200, "#0");
    assert_told(&circuit, kdspDTMFDialled, 0);
    ok(DSPSetParameter(circuit.module, "db", -20));
    assert_dials(&circuit, 100, "");

    ok(DSPSetTaskInactive(circuit.task));
    ok(DSPSetTaskActive(circuit.task));
    assert_dials(&circuit, 100, "#0");
}

static void bad_digits_are_refused_whole(void **state)
{
    (void)state;
    Circuit circuit = circuit_open("dtmf_encode", NULL, .channels = 1);
    assert_int_not_equal(DSPSetParameters(circuit.module, "{\"digits\": \"12x\"}"), kdspNoError);
    assert_contains(DSPGetLastError(), "character 3");
    ok(DSPSendModuleMessage(circuit.module, "45e", 3));
    assert_dials(&circuit, 50, "");
    assert_told(&circuit, kdspDTMFBadDigit, 'e');

    char many[kdspDTMFMaxDigits];
    memset(many, '7', sizeof many);
    ok(DSPSendModuleMessage(circuit.module, "8", 1));
    ok(DSPSendModuleMessage(circuit.module, many, sizeof many));
    assert_dials(&circuit, 30, "8");
    assert_told(&circuit, kdspDTMFTooMany, 0);
}

static void neither_keys_nor_changes_click(void **state)
{
    (void)state;
    static const char *const changes[] = {"{\"db\": -40}", "{\"db\": -12, \"tone_ms\": 33}",
                                          "{\"digits\": \"7*41\", \"gap_ms\": 0}"};
    Circuit circuit = circuit_open("dtmf_encode", "{\"digits\": \"147*147*\"}", .channels = 1);
    Signal silence = signal_silence(1, 188 * FRAME);
    Signal out = circuit_run_changing(&circuit, silence, changes, COUNT(changes));
    assert_below(click_db(out), -70);
    signal_free(silence);
    signal_free(out);
}

/* ---- Decoding ---- */

/* Each key lasts 40 ms, with 50 ms after it. */
static Signal sox_keys(const char *keys, unsigned rate, double detune, const char *effects)
{
    char chains[900] = "";
    for (const char *key = keys; *key; key++) {
        size_t used = strlen(chains);
        snprintf(chains + used, sizeof chains - used, "%s synth .04 sin %.0f sin %.0f pad 0 .05",
                 used ? " :" : "", rows[key_index(*key) / 4] * detune,
                 columns[key_index(*key) % 4] * detune);
    }
    shell("sox -r %u -c 2 -n pair.f32 %s", rate, chains);
    shell("sox -r %u -c 2 pair.f32 -c 1 keys.f32 remix 1v0.25,2v0.25 %s", rate, effects);
    return raw_read("keys.f32");
}

/* Plays `mono` into the last channel, and frees it. The keys last until the next call. */
static const char *decode(Signal mono, const char *settings, CircuitShape shape)
{
    static char keys[64];
    Circuit circuit = circuit_start("dtmf_decode", settings, shape);
    Signal in = signal_silence(circuit.out_channels, mono.length);
    memcpy(in.samples + (in.channels - 1) * in.length, mono.samples, in.length * sizeof(float));
    Signal out = circuit_run(&circuit, in);
    assert_true(signal_same_bits(in, out));

    const Inbox *inbox = inbox_take(circuit.device);
    assert_true(inbox->count < sizeof keys);
    memset(keys, 0, sizeof keys);
    for (size_t i = 0; i < inbox->count; i++) {
        assert_int_equal(message_of(&inbox->items[i]).event, kdspDTMFHeard);
        keys[i] = (char)message_of(&inbox->items[i]).digit;
    }
    signal_free(mono);
    signal_free(in);
    signal_free(out);
    circuit_close(&circuit);
    return keys;
}

static const CircuitShape usual = {48000, 240, 1};

static void we_read_the_keys_of_sox_in_any_gear(void **state)
{
    (void)state;
    for (const CircuitShape *shape = shapes; shape < shapes + COUNT(shapes); shape++)
        assert_string_equal(decode(sox_keys(KEYPAD "DD", shape->rate, 1, ""), NULL, *shape),
                            KEYPAD "DD");
}

static void a_key_may_be_slightly_out_of_tune(void **state)
{
    (void)state;
    assert_string_equal(decode(sox_keys("159D", 48000, 1.01, ""), NULL, usual), "159D");
    assert_string_equal(decode(sox_keys("159D", 48000, 0.99, ""), NULL, usual), "159D");
    assert_string_equal(decode(sox_keys("159D", 48000, 1.04, ""), NULL, usual), "");
}

static void the_threshold_is_the_level_of_each_tone(void **state)
{
    (void)state;
    const char *settings = "{\"threshold_db\": -30}";
    assert_string_equal(decode(sox_keys("5", 48000, 1, "gain -16"), settings, usual), "5");
    assert_string_equal(decode(sox_keys("5", 48000, 1, "gain -20"), settings, usual), "");
}

static Signal key_beside(double hz, double other_hz)
{
    Signal sum = sox_keys("55", 48000, 1, "gain -6 pad 0.1");
    for (size_t i = 0; i < sum.length; i++) {
        double angle = 2 * M_PI * (double)i / 48000;
        sum.samples[i] += (float)(0.2 * (cos(hz * angle) + cos(other_hz * angle)));
    }
    return sum;
}

static void keys_are_heard_through_offset_treble_and_dial_tone(void **state)
{
    (void)state;
    assert_string_equal(decode(key_beside(0, 8000 - 941), NULL, usual), "55");
    assert_string_equal(decode(key_beside(350, 440), NULL, usual), "");
    assert_string_equal(decode(key_beside(350, 440), "{\"dial_tone\": true}", usual), "55");
}

static void speech_and_noise_are_not_keys(void **state)
{
    (void)state;
    speech_make("speech.f32", 48000);
    assert_string_equal(decode(raw_read("speech.f32"), NULL, usual), "");
    assert_string_equal(decode(signal_noise(1, 10 * 48000), NULL, usual), "");
}

static void the_decoder_may_end_a_branch_of_a_task_file(void **state)
{
    (void)state;
    static const char text[] = "{\"modules\": [{\"id\": \"keys\", \"use\": \"dtmf_decode\"}], "
                               "\"wires\": [[\"in\", \"keys\"], [\"in\", \"out\"]]}";
    DSPTaskFile *file = NULL;
    assert_int_equal(DSPParseTaskFile(text, strlen(text), NULL, &file), kdspNoError);
    DSPDevice *device = device_open((DSPPrivateOptions){DSP_SIZED(DSPPrivateOptions)});
    assert_int_equal(DSPStartTaskFile(device, file, NULL, NULL, NULL), kdspNoError);
    DSPDisposeTaskFile(file);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        api_test(multimon_reads_what_render_writes),
        api_test(the_tones_follow_the_formula_in_any_gear),
        api_test(mail_adds_digits_and_the_parameter_replaces_them),
        api_test(bad_digits_are_refused_whole),
        api_test(neither_keys_nor_changes_click),
        api_test(we_read_the_keys_of_sox_in_any_gear),
        api_test(a_key_may_be_slightly_out_of_tune),
        api_test(the_threshold_is_the_level_of_each_tone),
        api_test(keys_are_heard_through_offset_treble_and_dial_tone),
        api_test(speech_and_noise_are_not_keys),
        api_test(the_decoder_may_end_a_branch_of_a_task_file),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
