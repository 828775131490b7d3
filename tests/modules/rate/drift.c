/* Both converters at a ratio that is steered. */
#include "bed.h"

#include <rtm/modules/resample.h>

static void drift_send(const Bed *bed, double ppm)
{
    DSPResampleDrift drift = {ppm};
    ok(DSPSendModuleMessage(bed->circuit.module, &drift, sizeof drift));
}

/* The FIFO's rate is that much above what was stated. */
static void assert_drifts_by(Bed *bed, double ppm)
{
    const size_t length = 2000;
    double speed = pow(1 + ppm * 1e-6, bed->shape.direction == PLAYING ? 1 : -1);
    double frequency = 19000 / bed->shape.to * speed;
    double origin = (double)bed->delay / speed - 2 * (double)bed->delay;
    const float *out = bed_convert_tone(bed, 19000, length);
    assert_below(phasor_error_db(out + 2 * 10, length - 10, frequency, origin - 10), -125);
}

static void the_later_of_parameter_and_mail_sets_the_ratio(void **state)
{
    (void)state;
    for (Direction direction = PLAYING; direction <= RECORDING; direction++) {
        Bed bed = bed_open(direction, .from = 44100, .to = 48000, .ppm = 123.4);
        assert_drifts_by(&bed, 123.4);
        drift_send(&bed, -kdspResampleMaxPPM);
        assert_drifts_by(&bed, -kdspResampleMaxPPM);
        drift_send(&bed, kdspResampleMaxPPM);
        assert_drifts_by(&bed, kdspResampleMaxPPM);
        ok(DSPSetParameter(bed.circuit.module, "ppm", 123.4));
        assert_drifts_by(&bed, 123.4);
        bed_close(&bed);
    }
}

static void bad_mail_is_answered_and_changes_nothing(void **state)
{
    (void)state;
    static const DSPResampleDrift bad[] = {{NAN}, {kdspResampleMaxPPM + 1}, {0}};
    Bed bed = bed_open(PLAYING, .from = 48000, .to = 48000, .ppm = 50);
    for (size_t i = 0; i < COUNT(bad); i++) {
        ok(DSPSendModuleMessage(bed.circuit.module, &bad[i], bad[i].ppm == 0 ? 4 : sizeof *bad));
        assert_drifts_by(&bed, 50);
        assert_memory_equal(inbox_await(bed.circuit.device, kdspModuleMessage)->bytes,
                            &(DSPResampleDrift){50}, sizeof(DSPResampleDrift));
    }
}

/* From no drift to 20 ppm in a second, with a step in each frame. */
static void a_servo_adds_no_noise(void **state)
{
    (void)state;
    enum {
        FRAMES = 200,
        SETTLED = 10 * FRAME
    };
    static const double tones[] = {1000, 19000};
    static float out[2 * FRAMES * FRAME];
    Bed bed = bed_open(PLAYING, .from = 48000, .to = 48000);
    for (size_t t = 0; t < COUNT(tones); t++) {
        bed_start_tone(&bed, tones[t], (FRAMES + 1) * FRAME);
        for (size_t i = 0; i < FRAMES; i++) {
            drift_send(&bed, 0.1 * (double)i);
            bed_take(&bed, out + 2 * i * FRAME, FRAME);
        }
        size_t length = FRAMES * FRAME - SETTLED;
        assert_below(phasor_noise_db(out + 2 * SETTLED, length, tones[t] / 48000), -120);
    }
}

static void jumps_do_not_click(void **state)
{
    (void)state;
    static const char *const changes[] = {"{\"ppm\": 10000}", "{\"ppm\": -10000}", "{\"ppm\": 0}"};
    static const char *const ratios[] = {NULL, "{\"from\": 44100}"};
    Signal tone = signal_sine(1, 48000, 200, -12);
    for (size_t i = 0; i < COUNT(ratios); i++) {
        Circuit circuit = circuit_open("resample", ratios[i], .channels = 1);
        /* A head start, so that reading faster does not run the FIFO dry. */
        fifo_put(circuit.in, tone.samples, 2 * FRAME);
        Signal out = circuit_run_changing(&circuit, tone, changes, COUNT(changes));
        assert_below(click_db(out), -110);
        signal_free(out);
        circuit_close(&circuit);
    }
    signal_free(tone);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        api_test(the_later_of_parameter_and_mail_sets_the_ratio),
        api_test(bad_mail_is_answered_and_changes_nothing),
        api_test(a_servo_adds_no_noise),
        api_test(jumps_do_not_click),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
