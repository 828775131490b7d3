#include "midi/parser.h"
#include "support/circuit.h"

#include <stdio.h>

enum {
    TEXT_SIZE = 256
};

/* Bytes in hexadecimal, and the events that they hold. */
static const struct {
    const char *bytes, *events;
} streams[] = {
    {"90 3C 40 81 3C 10", "903C40 813C10 "},
    {"92 3C 40 3E 41 3C 00 40 01", "923C40 923E41 823C40 924001 "}, /* running status */
    {"C5 01 02 D0 7F E3 00 40 A1 02 03", "C50100 C50200 D07F00 E30040 A10203 "},
    {"90 F8 3C FA 40 FE 3E FD F9 41", "F80000 FA0000 903C40 FE0000 903E41 "}, /* real time */
    {"90 3C 40 F0 01 F8 02 03 F7 3E 41", "903C40 F80000 "},                   /* exclusive */
    {"F0 01 02 B0 40 7F", "B0407F "},                                         /* never ended */
    {"90 3C 40 F2 01 02 03 04 F1 05 06 F3 07 F6", "903C40 F20102 F10500 F30700 F60000 "},
    {"01 02 F7 03 90 3C 80 3C 01 F4 3C 01 F5 02", "803C01 "}, /* stray, and cut short */
    {"90 3C FF 40 3C 40", "FF0000 "},
};

static size_t bytes_from_text(uint8_t *bytes, const char *text)
{
    size_t count = 0;
    for (char *end = NULL; *text; text = end)
        bytes[count++] = (uint8_t)strtoul(text, &end, 16);
    return count;
}

static void text_append(char *text, DSPMIDIEvent event)
{
    size_t used = strlen(text);
    snprintf(text + used, TEXT_SIZE - used, "%02X%02X%02X ", event.status, event.data[0],
             event.data[1]);
}

static void each_stream_gives_its_events(void **state)
{
    (void)state;
    for (size_t s = 0; s < COUNT(streams); s++) {
        uint8_t bytes[TEXT_SIZE];
        char text[TEXT_SIZE] = "";
        Parser parser = {0};
        DSPMIDIEvent event;
        size_t count = bytes_from_text(bytes, streams[s].bytes);
        for (size_t i = 0; i < count; i++)
            if (parser_take(&parser, bytes[i], &event))
                text_append(text, event);
        assert_string_equal(text, streams[s].events);
    }
}

static void assert_well_formed(DSPMIDIEvent event)
{
    assert_true(event.status >= 0x80 && event.data[0] < 0x80 && event.data[1] < 0x80);
    assert_true(event.status >> 4 != 9 || event.data[1] > 0);
    assert_null(memchr("\xF0\xF4\xF5\xF7\xF9\xFD", event.status, 6));
}

static void garbage_gives_only_whole_events_and_is_forgotten(void **state)
{
    (void)state;
    uint64_t seed = 1;
    Parser parser = {0};
    DSPMIDIEvent event;
    for (size_t i = 0; i < 1000000; i++) {
        if (parser_take(&parser, (uint8_t)random_below(&seed, 256), &event))
            assert_well_formed(event);
        Parser after = parser;
        assert_false(parser_take(&after, 0x93, &event) || parser_take(&after, 60, &event));
        assert_true(parser_take(&after, 100, &event));
        assert_true(event.status == 0x93 && event.data[0] == 60 && event.data[1] == 100);
    }
}

/* ---- The module ---- */

typedef struct Port {
    Circuit circuit;
    DSPFIFO *events;
} Port;

static Port port_open(void)
{
    Port port = {.circuit = circuit_open("midi", NULL, .channels = 2)};
    ok(DSPRemoveTask(port.circuit.task));
    port.events = fifo_on(section(port.circuit.module, "events"));
    task_start_in(port.circuit.task, kdspRealTimeList);
    return port;
}

static DSPMIDIEvents port_step(const Port *port)
{
    DSPMIDIEvents events;
    size_t done = 0;
    ok(DSPStepFrames(port->circuit.device, 1));
    ok(DSPFIFORead(port->events, &events, sizeof events, &done));
    assert_int_equal(done, sizeof events);
    return events;
}

static void a_stream_may_be_padded_after_any_byte(void **state)
{
    (void)state;
    Port port = port_open();
    ok(DSPFIFOSetMessageMode(port.circuit.in, kdspFIFOUnderrun));
    for (size_t s = 0; s < COUNT(streams); s++) {
        uint8_t bytes[TEXT_SIZE];
        char text[TEXT_SIZE] = "";
        size_t count = bytes_from_text(bytes, streams[s].bytes);
        for (size_t i = 0; i < count; i++) {
            uint8_t word[4] = {bytes[i]};
            ok(DSPFIFOWrite(port.circuit.in, word, DSPMIDIPad(word, 1), NULL));
            DSPMIDIEvents events = port_step(&port);
            for (size_t e = 0; e < events.count; e++)
                text_append(text, events.items[e]);
        }
        assert_string_equal(text, streams[s].events);
        assert_int_equal(port_step(&port).count, 0);
        ok(DSPSetTaskInactive(port.circuit.task));
        ok(DSPSetTaskActive(port.circuit.task));
    }
    assert_int_equal(inbox_take(port.circuit.device)->count, 0);
}

static void a_flood_is_spread_over_frames_to_its_last_byte(void **state)
{
    (void)state;
    Port port = port_open();
    uint8_t bytes[2 * kdspMIDIMaxEvents + 3] = {kdspMIDIProgram};
    for (size_t i = 1; i < sizeof bytes; i++)
        bytes[i] = (uint8_t)(i % 101);
    ok(DSPFIFOWrite(port.circuit.in, bytes, sizeof bytes, NULL));
    ok(DSPFIFOFinish(port.circuit.in));

    size_t next = 1;
    for (size_t frame = 0; frame < 3; frame++) {
        DSPMIDIEvents events = port_step(&port);
        for (size_t e = 0; e < events.count; e++)
            assert_int_equal(events.items[e].data[0], next++ % 101);
    }
    assert_int_equal(next, sizeof bytes);
    assert_stopped(port.circuit.task, kdspStopFinished);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(each_stream_gives_its_events),
        cmocka_unit_test(garbage_gives_only_whole_events_and_is_forgotten),
        api_test(a_stream_may_be_padded_after_any_byte),
        api_test(a_flood_is_spread_over_frames_to_its_last_byte),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
