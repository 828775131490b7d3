/* Graphs that random ones do not come to: inferred channels, FIFOs, rates, buffers and mistakes. */
#include "desk.h"
#include "support/clip.h"
#include "support/harness.h"
#include "support/quotes.h"

#include <math.h>
#include <stdio.h>
#include <unistd.h>

#define GRAPH(MODULES, WIRES) "{'modules': [" MODULES "], 'wires': [" WIRES "]}"

static Clip play(const char *text, const Clip *in)
{
    Desk desk = desk_open((uint32_t)in->channels, 240, 1);
    Clip out = desk_play(&desk, quotes_write("t.json", text), in);
    desk_close(&desk);
    return out;
}

/* Each letter of `map` is a channel of the result: that of `in` with this digit, or 's'ilence. */
static void assert_routed(const char *text, const char *map)
{
    size_t channels = strlen(map);
    Clip in = clip_noise(channels, 2400);
    Clip wanted = clip_silence(channels, in.length);
    for (size_t i = 0; i < channels * in.length; i++)
        if (map[i % channels] != 's')
            wanted.samples[i] = in.samples[i - i % channels + (size_t)(map[i % channels] - '0')];
    Clip out = play(text, &in);
    assert_clips_equal(&out, &wanted);
    clip_free(&in);
    clip_free(&out);
    clip_free(&wanted);
}

static void out_is_fitted_to_the_patch_point(void **state)
{
    (void)state;
    assert_routed(GRAPH("", "['in[1]', 'out']"), "111");
    assert_routed(GRAPH("", "['in[1]', 'out[0]']"), "1ss");
    assert_routed(GRAPH("{'use': 'pass'}", "['in[1:3]', 'pass'], ['pass', 'out']"), "12ss");
    assert_routed(GRAPH("{'use': 'pass'}", "['in[0:2]', 'pass.in'], ['pass.out[1]', 'out[2:4]']"),
                  "ss11");
    assert_routed("{'at': 'play', 'modules': [{'use': 'gain', 'set': {'invert': true}}],"
                  "'wires': [['in[0:2]', 'gain'], ['gain', 'out']]}",
                  "ss23");
}

static void a_late_reader_of_in_does_not_hear_out(void **state)
{
    (void)state;
    DSPTaskFile *file = NULL;
    DSPTask *task = NULL;
    DSPModule *last = NULL;
    DSPSection *section = NULL;
    DSPBuildResult result = {DSP_SIZED(DSPBuildResult)};
    quotes_write("t.json", GRAPH("{'use': 'gain'}, {'use': 'meter'}",
                                 "['in', 'gain'], ['gain', 'out'], ['gain', 'meter'],"
                                 "['in', 'meter']"));
    assert_call(DSPReadTaskFile("t.json", &file));
    assert_call(
        DSPStartTaskFile(live_start(ARGV("--clock", "stepped")), file, NULL, &task, &result));
    assert_call(DSPGetIndexedModule(task, 2, &last));
    assert_call(DSPGetSection(last, "out", &section));
    assert_ptr_equal(result.output, section);
    DSPDisposeTaskFile(file);
}

/* Delaying the wires that lead back, from `b` to `a` and from `c` to `b`, would delay the cycle
 * a, c, b twice. */
static void tangled_loops_delay_each_cycle_once(void **state)
{
    (void)state;
    Clip in = clip_noise(1, 2400);
    Clip out = play(GRAPH("{'id': 'a', 'use': 'pass'}, {'id': 'c', 'use': 'pass'},"
                          "{'id': 'b', 'use': 'gain', 'set': {'db': -20}}",
                          "['in', 'a'], ['a', 'b'], ['b', 'c'], ['a', 'c'], ['c', 'b'],"
                          "['b', 'a'], ['b', 'out']"),
                    &in);
    for (size_t i = 0; i < in.length; i++)
        in.samples[i] = 0.2 * in.samples[i] + (i < 240 ? 0 : 0.3 * in.samples[i - 240]);
    assert_true(clip_error_db(&out, &in) < -120);
    clip_free(&in);
    clip_free(&out);
}

static void the_echo_example_repeats(void **state)
{
    (void)state;
    Clip in = clip_silence(2, 48000);
    in.samples[0] = 1;
    clip_write(&in, "in.wav");
    rtm_ok("render", (SOURCE_DIR "/examples/echo.json"), "in.wav", "out.wav", "--frame", "240");
    for (size_t echo = 1; echo < 4; echo++)
        in.samples[2 * (echo * 12240 - 240)] = pow(10, -8.0 * (double)echo / 20);
    Clip out = clip_read("out.wav");
    assert_true(clip_error_db(&out, &in) < -120);
    clip_free(&in);
    clip_free(&out);
}

static void fifos_carry_the_sound(void **state)
{
    (void)state;
    assert_routed("{'modules': [{'use': 'convert_out'}, {'use': 'convert'}]}", "01");
    assert_routed("{'modules': [{'use': 'resample'}]}", "01");
    assert_routed("{'modules': [{'use': 'resample_to'}]}", "01");
    assert_routed(GRAPH("{'use': 'resample'}", "['in[0]', 'resample[1]'], ['in[1]', 'resample[0]'],"
                                               "['resample', 'out']"),
                  "10");
}

/* A faded tone must come out as `gain` times itself, and so with no latency left. */
static void assert_in_step(const char *text, double gain, double within_db)
{
    Clip in = clip_silence(1, 9600);
    for (size_t i = 0; i < in.length; i++)
        in.samples[i] = 0.25 * sin(0.11 * (double)i) * pow(sin(M_PI * (double)i / 9600), 2);
    Clip out = play(text, &in);
    for (size_t i = 0; i < in.length; i++)
        in.samples[i] *= gain;
    if (!(clip_error_db(&out, &in) < within_db))
        fail_test("the error is %g dB for %s", clip_error_db(&out, &in), text);
    clip_free(&in);
    clip_free(&out);
}

#define DOWN "{'id': 'down', 'use': 'resample_to', 'set': {'to': 16000}},"
#define UP "{'id': 'up', 'use': 'resample', 'set': {'from': 16000}}"

static void latency_is_counted_across_rates(void **state)
{
    (void)state;
    assert_in_step("{'modules': [" DOWN UP "]}", 1, -80);
    assert_in_step("{'modules': [" DOWN "{'use': 'delay', 'rate': 16000,"
                   "'set': {'samples': 7, 'as_latency': true}}," UP "]}",
                   1, -80);
    if (access(BUILD_DIR "/modules/g722_encode.so", F_OK) == 0)
        assert_in_step("{'modules': [" DOWN "{'use': 'g722_encode', 'rate': 16000},"
                       "{'use': 'g722_decode', 'rate': 16000}," UP "]}",
                       1, -25);
}

static void a_path_at_another_rate_is_lined_up(void **state)
{
    (void)state;
    assert_in_step(GRAPH(DOWN UP, "['in', 'down'], ['down', 'up'], ['up', 'out'], ['in', 'out']"),
                   2, -80);
}

/* ---- As rtmd has them ---- */

static DSPTask *start(DSPDevice *device, const char *text, DSPBuildResult *result)
{
    DSPTaskFile *file = NULL;
    DSPTask *task = NULL;
    assert_call(DSPReadTaskFile(quotes_write("t.json", text), &file));
    assert_call(DSPStartTaskFile(device, file, NULL, &task, result));
    DSPDisposeTaskFile(file);
    return task;
}

static DSPTaskInfo task_finish(DSPTask *task)
{
    DSPTaskInfo info = {DSP_SIZED(DSPTaskInfo)};
    assert_call(DSPGetTaskInfo(task, &info));
    assert_call(DSPDisposeTask(task));
    return info;
}

/* Of the module with the id x, on a stereo device. */
static uint32_t channels_inferred(DSPDevice *device, const char *text)
{
    DSPTask *task = start(device, text, NULL);
    DSPModule *module = NULL;
    DSPModuleInfo info = {DSP_SIZED(DSPModuleInfo)};
    assert_call(DSPFindModule(task, "x", &module));
    assert_call(DSPGetModuleInfo(module, &info));
    task_finish(task);
    return info.channels;
}

#define NOISE "{'id': 'x', 'use': 'noise'}, {'use': 'gain'}"

static void generators_and_loops_take_the_channels_of_what_they_feed(void **state)
{
    (void)state;
    static const struct {
        uint32_t channels;
        const char *text;
    } cases[] = {
        {2, GRAPH(NOISE, "['x', 'gain'], ['gain', 'out']")},
        {1, GRAPH(NOISE, "['x', 'gain'], ['gain', 'out[1]']")},
        {1, GRAPH(NOISE, "['x', 'gain'], ['in[0]', 'gain'], ['gain', 'out']")},
        {1, GRAPH(NOISE, "['x', 'gain'], ['gain', 'out[0]'], ['x', 'out']")},
        {6, GRAPH(NOISE, "['x', 'gain'], ['gain[4:6]', 'out']")},
        {4, GRAPH(NOISE ", {'use': 'crossover', 'set': {'freqs': [500]}}",
                  "['x', 'gain'], ['in', 'crossover'], ['crossover', 'gain'],"
                  "['gain[2:4]', 'out']")},
        {5, GRAPH(NOISE ", {'use': 'mixer', 'set': {'outputs': 5}}",
                  "['x', 'gain'], ['in', 'mixer'], ['mixer', 'gain'], ['gain[0]', 'out']")},
        {2, GRAPH("{'id': 'x', 'use': 'gain'}, {'use': 'mixer', 'set': {'outputs': 2}}",
                  "['in[0]', 'x'], ['x', 'mixer'], ['mixer', 'x'], ['x', 'out']")},
        {1, GRAPH("{'id': 'x', 'use': 'gain'}, {'use': 'mixer', 'set': {'outputs': 1}}",
                  "['in', 'mixer'], ['mixer', 'x'], ['x', 'x'], ['x', 'out']")},
    };
    DSPDevice *device = live_start(ARGV("--clock", "stepped"));
    for (size_t i = 0; i < sizeof cases / sizeof *cases; i++)
        if (channels_inferred(device, cases[i].text) != cases[i].channels)
            fail_test("x has not %u channels in %s", cases[i].channels, cases[i].text);
}

#define LATE(ID, SAMPLES, AS_LATENCY)                                                              \
    "{'id': '" ID "', 'use': 'delay', 'set': {'samples': " #SAMPLES ", 'as_latency': " #AS_LATENCY \
    "}},"

static void latency_and_tail_are_those_of_the_longest_paths(void **state)
{
    (void)state;
    DSPBuildResult result = {DSP_SIZED(DSPBuildResult)};
    DSPDevice *device = live_start(ARGV("--clock", "stepped", "--frame", "240"));
    start(device,
          GRAPH(LATE("a", 30, true) LATE("b", 50, true) LATE("c", 60, true) LATE("d", 9, false),
                "['in', 'a'], ['a', 'b'], ['b', 'out'], ['in', 'c'], ['c', 'd'], ['d', 'out']"),
          &result);
    assert_int_equal(result.latency, 80);
    assert_int_equal(result.tail, 9);
    start(device,
          GRAPH(LATE("a", 30, true) LATE("b", 100, false),
                "['in', 'a'], ['a', 'b'], ['b', 'a'], ['a', 'out']"),
          &result);
    assert_int_equal(result.latency, 30);
    assert_int_equal(result.tail, 100 + 240 + 30);
}

/* A ladder of 50 rungs, each of the modules aN and bN. In `wires`, # is N and + is N + 1. */
static DSPTaskInfo ladder_start(DSPDevice *device, const char *b, const char *wires,
                                const char *more_wires)
{
    char *text = NULL;
    size_t size = 0;
    FILE *file = open_memstream(&text, &size);
    fprintf(file, "{'modules': [");
    for (int n = 49; n >= 0; n--)
        fprintf(file, "{'id': 'a%d', 'use': 'gain'}, {'id': 'b%d', 'use': '%s'},", n, n, b);
    fprintf(file, "], 'wires': [");
    for (int n = 0; n < 49; n++)
        for (const char *at = wires; *at; at++)
            fprintf(file, strchr("#+", *at) ? "%d" : "%c",
                    strchr("#+", *at) ? n + (*at == '+') : *at);
    fprintf(file, "%s]}", more_wires);
    fclose(file);
    DSPTaskInfo info = task_finish(start(device, text, NULL));
    free(text);
    return info;
}

static void long_graphs_need_few_buffers(void **state)
{
    (void)state;
    DSPDevice *device = live_start(ARGV("--clock", "stepped", "--frame", "4800"));
    DSPTaskInfo chain = ladder_start(device, "gain", "['a#', 'b#'], ['b#', 'a+'],",
                                     "['in', 'a0'], ['a49', 'b49'], ['b49', 'out']");
    assert_int_equal(chain.modules, 100);
    assert_in_range(chain.buffers, 1, 3);

    DSPTaskInfo metered = ladder_start(device, "meter", "['a#', 'b#'], ['a#', 'a+'],",
                                       "['in', 'a0'], ['a49', 'b49'], ['a49', 'out']");
    assert_in_range(metered.buffers, 1, 3);
    DSPTaskInfo tapped = ladder_start(device, "gain", "['a#', 'b#'], ['a#', 'a+'], ['b#', 'out'],",
                                      "['in', 'a0'], ['a49', 'b49'], ['b49', 'out']");
    assert_in_range(tapped.buffers, 1, 3);
    DSPTaskInfo summed = ladder_start(device, "gain", "['in', 'b#'], ['b#', 'a#'], ['a#', 'a+'],",
                                      "['in', 'b49'], ['b49', 'a49'], ['a49', 'out']");
    assert_in_range(summed.buffers, 1, 3);
}

static void mistakes_are_placed_and_have_a_remedy(void **state)
{
    (void)state;
    static const char *const cases[][2] = {
        {GRAPH("{'use': 'gain', 'channels': 1}", "['gain', 'out'],\n ['in', 'gain']"),
         "t.json:2:2: wires[1]: \"in\" gives 2 channels here, and \"gain\" takes 1; put a `mixer`"},
        {GRAPH("", "['in', 'out[0]']"), "with a range, as in \"in[0:1]\""},
        {GRAPH("", "['in[2]', 'out']"), "wires[0][0]: \"in\" has 2 channels"},
        {GRAPH("", "['in', 'out[0:2]'], ['in', 'out[2:4]']"), "wires[1]: \"out\" has 4 channels"},
        {"{'modules': [{'use': 'crossover', 'set': {'freqs': [500]}}]}", "`rtmd --channels 4`"},
        {GRAPH("{'use': 'eq'}", "['in', 'eq'], ['eq.uot', 'out']"), "did you mean \"out\"?"},
        {GRAPH("{'use': 'eq'}", "['in', 'eq.out'], ['eq', 'out']"), "is not an input"},
        {GRAPH("{'use': 'eq'}", "['eq', 'out']"), "modules[0]: no wire leads to \"eq\""},
        {GRAPH("{'use': 'eq'}", "['in', 'eq'], ['in', 'out']"), "\"eq\" leads nowhere"},
        {GRAPH("{'use': 'tone'}", "['in', 'out']"), "\"tone\" leads nowhere"},
        {GRAPH("{'use': 'eq'}", "['in', 'eq'], ['eq', 'eq'], ['in', 'out']"), "leads nowhere"},
        {GRAPH("{'use': 'resample'}", "['resample', 'out']"), "no wire feeds the FIFO resample.in"},
        {"{'modules': [{'use': 'convert'}]}", "`convert_out` turns audio into bytes"},
        {"{'modules': [{'use': 'convert_out'}]}", "`convert` turns bytes into audio"},
        {"{'modules': [{'use': 'convert_out', 'set': {'fifo_rate': 8000}}, {'use': 'convert'}]}",
         "gives 8000 Hz, and \"convert\" takes 48000 Hz"},
        {"{'modules': [" UP "]}", "\"in\" gives 48000 Hz, and \"up\" takes 16000 Hz"},
        {GRAPH("{'use': 'resample_to'}",
               "['in', 'resample_to'], ['resample_to', 'out'], ['in', 'out']"),
         "wires[1]: this wire is a FIFO"},
        {"{'modules': [{'use': 'crossover', 'channels': 40}]}",
         "modules[0].channels: \"crossover\" works on 1 to 32"},
        {GRAPH("{'use': 'tone', 'rate': 16001}, {'use': 'resample', 'set': {'from': 16001}}",
               "['tone', 'resample'], ['resample', 'out']"),
         "modules[0].rate: a frame of 240 samples"},
    };
    live_start(ARGV("--clock", "stepped", "--frame", "240"));
    for (size_t i = 0; i < sizeof cases / sizeof *cases; i++)
        rtm_fails(2, cases[i][1], "install", quotes_write("t.json", cases[i][0]));
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cli_test(out_is_fitted_to_the_patch_point),
        cli_test(a_late_reader_of_in_does_not_hear_out),
        cli_test(tangled_loops_delay_each_cycle_once),
        cli_test(the_echo_example_repeats),
        cli_test(fifos_carry_the_sound),
        cli_test(latency_is_counted_across_rates),
        cli_test(a_path_at_another_rate_is_lined_up),
        cli_test(generators_and_loops_take_the_channels_of_what_they_feed),
        cli_test(latency_and_tail_are_those_of_the_longest_paths),
        cli_test(long_graphs_need_few_buffers),
        cli_test(mistakes_are_placed_and_have_a_remedy),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
