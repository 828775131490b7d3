#include "partial.h"

#include <rtm/modules/midi.h>

#include <stdio.h>

#define ORGAN "\"wave\": \"sine\", \"db\": -12, \"sustain\": 1, \"release_ms\": 20"
#define transmit(...) transmit_bytes((uint8_t[]){__VA_ARGS__}, sizeof((uint8_t[]){__VA_ARGS__}))
#define assert_sounding(...) assert_keys((double[]){__VA_ARGS__}, COUNT(((double[]){__VA_ARGS__})))
#define assert_silence() assert_keys(NULL, 0)
#define assert_near(VALUE, EXPECTED, TOLERANCE) assert_below(fabs((VALUE) - (EXPECTED)), TOLERANCE)

enum {
    RATE = 48000
};

static const CircuitShape usual = {RATE, FRAME, 1};

/* `midi` and `synth` in one task, and the last that was heard of them. */
static Circuit circuit;
static DSPFIFO *cable;
static Signal heard;

static void synth_open(const char *settings, CircuitShape shape)
{
    if (circuit.device)
        circuit_close(&circuit);
    circuit = (Circuit){.frame = shape.frame, .out_channels = shape.channels};
    circuit.device = device_with(.rate = shape.rate, .frame = shape.frame,
                                 .channels = shape.channels, .no_admission = true);
    circuit.task = task_new(circuit.device, "synth");
    DSPModule *midi = module_load(circuit.task, "midi", NULL);
    circuit.module = module_load(circuit.task, "synth", OPTIONS(.parameters = settings));
    join(section(midi, "events"), section(circuit.module, "events"));
    cable = fifo_on(section(midi, "in"));
    ok(DSPNewFIFO(section(circuit.module, "out"), 4 << 20, &circuit.out));
    task_start_in(circuit.task, kdspRealTimeList);
}

static int synth_teardown(void **state)
{
    signal_free(heard);
    heard = (Signal){0};
    circuit = (Circuit){0};
    return fixture_teardown(state);
}

static void transmit_bytes(const uint8_t *bytes, size_t count)
{
    uint8_t padded[64];
    memcpy(padded, bytes, count);
    ok(DSPFIFOWrite(cable, padded, DSPMIDIPad(padded, count), NULL));
}

static void hear(size_t length)
{
    Signal silence = signal_silence(1, length);
    signal_free(heard);
    heard = circuit_run(&circuit, silence);
    signal_free(silence);
}

static double heard_power(void)
{
    double sum = 0;
    for (size_t i = 0; i < heard.length; i++)
        sum += pow(heard.samples[i], 2);
    return sum / (double)heard.length;
}

/* Once it has settled, the ORGAN plays these keys at full velocity, and nothing else. */
static void assert_keys(const double *keys, size_t count)
{
    hear(RATE / 10);
    hear(RATE / 4);
    for (size_t i = 0; i < count; i++)
        assert_near(to_db(partial_level(heard.samples, heard.length, key_hz(keys[i]) / RATE)), -12,
                    0.01);
    assert_near(heard_power() / (pow(from_db(-12), 2) / 2), (double)count, count ? 0.1 : 1e-30);
}

/* ---- The sound ---- */

static void pitch_and_level_follow_the_formulas_in_any_gear(void **state)
{
    (void)state;
    static const struct {
        CircuitShape shape;
        uint8_t key, velocity;
    } cases[] = {
        {{8000, 16, 1}, 100, 127},
        {{44100, 101, 2}, 21, 64},
        {{48000, 240, 1}, 127, 100},
        {{384000, 8192, 3}, 60, 20},
    };
    for (size_t c = 0; c < COUNT(cases); c++) {
        double rate = cases[c].shape.rate;
        double step = 2 * M_PI * key_hz(cases[c].key) * 442 / 440 / rate;
        double peak = from_db(-12) * pow(cases[c].velocity / 127.0, 2);
        synth_open("{" ORGAN ", \"tuning\": 442}", cases[c].shape);
        transmit(0x90, cases[c].key, cases[c].velocity);
        hear((size_t)rate / 5);
        for (size_t i = 0; i < heard.channels * heard.length; i++) {
            double n = (double)(i % heard.length);
            if (n > rate / 50)
                assert_near(heard.samples[i], peak * sin(step * n), peak * from_db(-75));
        }
    }
}

static double fourier_level(const char *wave, double k)
{
    if (strcmp(wave, "saw") == 0)
        return 2 / (M_PI * k);
    double odd = fmod(k, 2);
    return strcmp(wave, "square") == 0 ? odd * 4 / (M_PI * k) : odd * 8 / pow(M_PI * k, 2);
}

static void waves_have_their_harmonics_and_no_aliases_when_bent(void **state)
{
    (void)state;
    static const char *const waves[] = {"saw", "square", "triangle"};
    for (size_t w = 0; w < COUNT(waves); w++) {
        char settings[64];
        snprintf(settings, sizeof settings, "{\"wave\": \"%s\", \"db\": 0, \"sustain\": 1}",
                 waves[w]);
        synth_open(settings, usual);
        transmit(0x90, 86, 127, 0xE0, 0x7F, 0x7F);
        hear(RATE / 10);
        hear(RATE / 5);
        double cycles = key_hz(86 + 2 * 8191.0 / 8192) / RATE;
        for (int k = 1; k < 40; k++) {
            double expected = k * cycles < 0.5 ? fourier_level(waves[w], k) : 0;
            assert_near(partial_level(heard.samples, heard.length, k * cycles), expected, 1e-4);
        }
    }
}

static void a_key_above_half_the_rate_is_silent(void **state)
{
    (void)state;
    synth_open(NULL, (CircuitShape){8000, 80, 1});
    transmit(0x90, 108, 127, 127, 127);
    hear(800);
    assert_true(heard_power() == 0);
}

/* Of key 105, over 4 ms. Rounding its corners makes the envelope 0.8 ms late. */
static double envelope_at(double ms)
{
    size_t middle = (size_t)((ms + 0.8) * RATE / 1000);
    return partial_level(heard.samples + middle - 96, 192, key_hz(105) / RATE);
}

static void the_envelope_keeps_its_times_and_ends_within_the_tail(void **state)
{
    (void)state;
    synth_open("{\"wave\": \"sine\", \"db\": 0, \"attack_ms\": 100, \"decay_ms\": 300, "
               "\"sustain\": 0.25, \"release_ms\": 600}",
               usual);
    transmit(0x90, 105, 127);
    hear(RATE);
    assert_near(envelope_at(30), 0.3, 0.002);
    assert_near(envelope_at(90), 0.9, 0.002);
    assert_near(envelope_at(150), 0.25 + 0.75 * from_db(-10), 0.002);
    assert_near(envelope_at(900), 0.25, 0.002);
    transmit(0x80, 105, 0);
    hear(module_info(circuit.module).tail);
    assert_near(to_db(envelope_at(200) / 0.25), -20, 0.1);
    assert_near(to_db(envelope_at(600) / 0.25), -60, 0.1);
    assert_silence();
}

static void the_briefest_note_is_heard(void **state)
{
    (void)state;
    synth_open("{" ORGAN "}", usual);
    transmit(0x90, 105, 127, 105, 0);
    hear(RATE / 10);
    assert_true(envelope_at(4) > from_db(-12) / 2);
    assert_silence();
}

/* ---- Playing ---- */

static void the_pedal_holds_the_notes_of_its_channel(void **state)
{
    (void)state;
    synth_open("{" ORGAN "}", usual);
    transmit(0x90, 60, 127, 64, 127, 0x91, 67, 127, 0xB0, 64, 127);
    assert_sounding(60, 64, 67);
    transmit(0x80, 60, 0, 0x81, 67, 0);
    assert_sounding(60, 64);
    transmit(0x90, 60, 127, 60, 0);
    assert_sounding(60, 64);
    transmit(0xB0, 64, 0);
    assert_sounding(64);
}

static void the_wheel_bends_the_notes_of_its_channel(void **state)
{
    (void)state;
    synth_open("{" ORGAN ", \"bend\": 12}", usual);
    transmit(0x90, 72, 127, 0x91, 84, 127, 0xE0, 0, 0);
    assert_sounding(60, 84);
    transmit(0xE0, 0x40, 0x50);
    assert_sounding(72 + 12 * (0x50 * 128 + 0x40 - 8192) / 8192.0, 84);
    transmit(0xB0, 121, 0);
    assert_sounding(72, 84);
}

static void all_notes_end_when_told(void **state)
{
    (void)state;
    synth_open("{" ORGAN "}", usual);
    transmit(0x90, 60, 127, 64, 127, 0x91, 67, 127, 0x92, 72, 127, 0xB1, 64, 127);
    transmit(0xB0, 123, 0, 0xB1, 123, 0);
    assert_sounding(67, 72);
    transmit(0xB1, 120, 0);
    assert_sounding(72);
    transmit(0xFF);
    assert_silence();
    transmit(0x90, 60, 127);
    assert_sounding(60);
    ok(DSPSetTaskInactive(circuit.task));
    ok(DSPSetTaskActive(circuit.task));
    hear(FRAME);
    assert_true(heard_power() == 0);
}

static void other_channels_can_be_ignored(void **state)
{
    (void)state;
    synth_open("{" ORGAN ", \"channel\": 2}", usual);
    transmit(0x90, 60, 127, 0x91, 67, 127);
    assert_sounding(67);
}

static void a_new_note_takes_the_voice_that_matters_least(void **state)
{
    (void)state;
    synth_open("{" ORGAN ", \"voices\": 3}", usual);
    transmit(0x90, 60, 127, 64, 127, 67, 127);
    assert_sounding(60, 64, 67);
    transmit(0x90, 72, 127);
    assert_sounding(64, 67, 72);
    transmit(0xB0, 64, 127, 0x90, 72, 0, 76, 127);
    assert_sounding(64, 67, 76);
}

/* ---- Smoothness ---- */

/* One voice near 200 Hz, stolen, bent, cut and let go, at every 1680th sample. */
static Signal perform(uint32_t frame)
{
    static const uint8_t score[][3] = {
        {0x90, 55, 127}, {0xFE},          {0xFE},          {0x90, 56, 127}, {0x90, 54, 127},
        {0xE0, 0, 0},    {0x90, 55, 127}, {0xE0, 0, 127},  {0xB0, 120, 0},  {0x90, 57, 127},
        {0x80, 57, 0},   {0x90, 55, 127}, {0x90, 55, 127}, {0xFF},
    };
    const size_t beat = 1680;
    Signal whole = signal_silence(1, COUNT(score) * beat);
    synth_open("{" ORGAN ", \"voices\": 1}", (CircuitShape){RATE, frame, 1});
    for (size_t i = 0; i < COUNT(score); i++) {
        transmit_bytes(score[i], score[i][0] < kdspMIDISystem ? 3 : 1);
        hear(beat);
        memcpy(whole.samples + i * beat, heard.samples, beat * sizeof(float));
    }
    return whole;
}

static void playing_never_clicks_and_is_the_same_in_any_frame(void **state)
{
    (void)state;
    Signal usual_frames = perform(FRAME);
    Signal odd_frames = perform(21);
    assert_below(click_db(usual_frames), -70);
    assert_true(signal_same_bits(usual_frames, odd_frames));
    signal_free(usual_frames);
    signal_free(odd_frames);
}

static void parameters_change_without_a_click(void **state)
{
    (void)state;
    static const char *const changes[] = {"{\"db\": -60}", "{\"db\": -12}",
                                          "{\"sustain\": 0.01, \"decay_ms\": 5}",
                                          "{\"sustain\": 1}"};
    synth_open("{" ORGAN "}", usual);
    transmit(0x90, 55, 127);
    Signal silence = signal_silence(1, 155 * FRAME);
    heard = circuit_run_changing(&circuit, silence, changes, COUNT(changes));
    assert_below(click_db(heard), -70);
    assert_sounding(55);
    signal_free(silence);
}

static void garbage_is_no_louder_than_the_voices(void **state)
{
    (void)state;
    uint64_t seed = 2;
    synth_open("{" ORGAN ", \"voices\": 4, \"bend\": 12}", (CircuitShape){8000, 80, 1});
    for (size_t i = 0; i < 200 * kdspMIDIMaxEvents; i++)
        ok(DSPFIFOWrite(cable, &(uint8_t){(uint8_t)random_below(&seed, 0xFF)}, 1, NULL));
    hear(200 * 80);
    assert_true(heard_power() > 0);
    for (size_t i = 0; i < heard.length; i++)
        assert_below(fabsf(heard.samples[i]), 4 * from_db(-12));
}

#define synth_test(TEST) cmocka_unit_test_setup_teardown(TEST, fixture_setup, synth_teardown)

int main(void)
{
    const struct CMUnitTest tests[] = {
        synth_test(pitch_and_level_follow_the_formulas_in_any_gear),
        synth_test(waves_have_their_harmonics_and_no_aliases_when_bent),
        synth_test(a_key_above_half_the_rate_is_silent),
        synth_test(the_envelope_keeps_its_times_and_ends_within_the_tail),
        synth_test(the_briefest_note_is_heard),
        synth_test(the_pedal_holds_the_notes_of_its_channel),
        synth_test(the_wheel_bends_the_notes_of_its_channel),
        synth_test(all_notes_end_when_told),
        synth_test(other_channels_can_be_ignored),
        synth_test(a_new_note_takes_the_voice_that_matters_least),
        synth_test(playing_never_clicks_and_is_the_same_in_any_frame),
        synth_test(parameters_change_without_a_click),
        synth_test(garbage_is_no_louder_than_the_voices),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
