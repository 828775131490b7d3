#include "modules/measure.h"

#include <rtm/modules/meter.h>

enum {
    INTERVAL = 480
};

static Circuit meter_open(const char *parameters, uint32_t frame, uint32_t channels,
                          const DSPMeterShared **shared)
{
    void *data = NULL;
    CircuitShape shape = {RIG_RATE, frame, channels};
    Circuit circuit = measure_open_shared("meter", parameters, shape, "levels", &data);
    *shared = data;
    return circuit;
}

/* Each channel is louder than the last, and most of them clip. */
static Signal rising_noise(size_t channels, size_t length)
{
    Signal signal = signal_noise(channels, length);
    for (size_t c = 0; c < channels; c++)
        for (size_t i = 0; i < length; i++)
            signal.samples[c * length + i] *= (float)(c + 1);
    return signal;
}

static void assert_level(DSPMeterLevel level, Signal mono, size_t end, size_t interval)
{
    float peak = 0;
    size_t clips = 0;
    for (size_t i = 0; i < end; i++) {
        clips += fabsf(mono.samples[i]) * 32768 >= 32767;
        if (i >= end - interval)
            peak = fmaxf(peak, fabsf(mono.samples[i]));
    }
    assert_true(level.peak == peak);
    assert_near(level.rms / signal_rms((Signal){1, interval, mono.samples + end - interval}), 1,
                1e-6);
    assert_int_equal(level.clips, clips);
}

static void assert_messages_cover(DSPDevice *device, Signal input, size_t interval)
{
    const Inbox *inbox = inbox_take(device);
    size_t levels = 0;
    for (const Heard *heard = inbox->items; heard < inbox->items + inbox->count; heard++) {
        DSPMeterMessage message;
        memcpy(&message, heard->bytes, sizeof message);
        assert_int_equal(heard->message.kind, kdspModuleMessage);
        assert_int_equal(heard->message.data_size,
                         offsetof(DSPMeterMessage, levels) + message.count * sizeof(DSPMeterLevel));
        assert_int_equal(message.channels, input.channels);
        assert_int_equal(message.first, levels % input.channels);
        assert_int_equal(message.position, (levels / input.channels + 1) * interval);
        for (size_t i = 0; i < message.count; i++, levels++)
            assert_level(message.levels[i], signal_channel(input, message.first + i),
                         message.position, interval);
    }
    assert_int_equal(levels, input.length / interval * input.channels);
}

static void messages_cover_every_interval_of_every_channel(void **state)
{
    (void)state;
    static const struct {
        uint32_t frame, channels;
        size_t interval;
    } cases[] = {{16, 1, INTERVAL}, {77, 64, INTERVAL}, {480, 15, INTERVAL}, {1000, 16, 1000}};
    for (size_t i = 0; i < COUNT(cases); i++) {
        Circuit circuit = circuit_open("meter", "{\"interval_ms\": 10}", .frame = cases[i].frame,
                                       .channels = cases[i].channels);
        Signal input = rising_noise(cases[i].channels, 5 * cases[i].interval);
        Signal output = circuit_run(&circuit, input);
        assert_true(signal_same_bits(input, output));
        assert_messages_cover(circuit.device, input, cases[i].interval);
        signal_free(input);
        signal_free(output);
        circuit_close(&circuit);
    }
}

static void the_shared_section_holds_the_newest_reading_since_a_restart(void **state)
{
    (void)state;
    const DSPMeterShared *shared = NULL;
    Circuit circuit = meter_open("{\"interval_ms\": 10, \"messages\": false}", 100, 64, &shared);
    DSPMeterReading reading;
    assert_false(DSPMeterRead(shared, &reading));

    for (int pass = 0; pass < 2; pass++) {
        Signal input = rising_noise(64, 3 * INTERVAL + 200);
        signal_free(circuit_run(&circuit, input));
        assert_true(DSPMeterRead(shared, &reading));
        assert_int_equal(reading.position, 3 * INTERVAL);
        assert_int_equal(reading.channels, 64);
        for (size_t c = 0; c < 64; c++)
            assert_level(reading.levels[c], signal_channel(input, c), 3 * INTERVAL, INTERVAL);
        signal_free(input);
        assert_int_equal(inbox_take(circuit.device)->count, 0);
        measure_restart(&circuit);
    }
}

static void a_shorter_interval_ends_one_that_is_overdue(void **state)
{
    (void)state;
    const DSPMeterShared *shared = NULL;
    Circuit circuit = meter_open("{\"interval_ms\": 1000}", FRAME, 1, &shared);
    Signal input = rising_noise(1, 10 * FRAME);
    signal_free(
        circuit_run_changing(&circuit, input, (const char *[]){"{\"interval_ms\": 10}"}, 1));
    DSPMeterReading reading;
    assert_true(DSPMeterRead(shared, &reading));
    assert_int_equal(reading.position, 5 * FRAME + 1 + 2 * INTERVAL);
    assert_level(reading.levels[0], input, reading.position, INTERVAL);
    signal_free(input);
}

static void a_read_that_overlaps_a_write_is_rejected(void **state)
{
    (void)state;
    DSPSequence sequence = {0};
    DSPSequenceBeginWrite(&sequence);
    DSPSequenceBeginWrite(&sequence); /* after one that was cut off */
    assert_false(DSPSequenceEndRead(&sequence, DSPSequenceBeginRead(&sequence)));
    DSPSequenceEndWrite(&sequence);

    uint64_t began = DSPSequenceBeginRead(&sequence);
    assert_true(DSPSequenceEndRead(&sequence, began));
    DSPSequenceBeginWrite(&sequence);
    assert_false(DSPSequenceEndRead(&sequence, began));
    DSPSequenceEndWrite(&sequence);
    assert_false(DSPSequenceEndRead(&sequence, began));
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        api_test(messages_cover_every_interval_of_every_channel),
        api_test(the_shared_section_holds_the_newest_reading_since_a_restart),
        api_test(a_shorter_interval_ends_one_that_is_overdue),
        cmocka_unit_test(a_read_that_overlaps_a_write_is_rejected),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
