/* Exports, as far as they are read with no daemon. */
#include "support/harness.h"

#include <locale.h>
#include <stdio.h>
#include <sys/stat.h>

#define PEAK "Filter 1: ON PK Fc 1276 Hz Gain -3.5 dB Q 0.75"
#define HEADER "Number,Enabled,Control,Type,Frequency(Hz),Gain(dB),Q,Bandwidth(Hz)\n"

static const char peak_task[] =
    "{\n"
    "  \"version\": 1,\n"
    "  \"modules\": [\n"
    "    {\"id\": \"pre\", \"use\": \"gain\", \"set\": {\"db\": 0}},\n"
    "    {\"id\": \"eq\", \"use\": \"eq\", \"set\": {\"bands\": [\n"
    "      {\"type\": \"peak\", \"freq\": 1276, \"q\": 0.75, \"db\": -3.5}\n"
    "    ]}}\n"
    "  ]\n"
    "}\n";

static DSPTaskFile *parse(const void *bytes, size_t size)
{
    DSPTaskFile *file = NULL;
    if (DSPParseTaskFile(bytes, size, "eq.txt", &file))
        fail_test("%s, in: %.*s", DSPGetLastError(), (int)size, (const char *)bytes);
    return file;
}

static void assert_bytes_are_peak(const void *bytes, size_t size)
{
    DSPTaskFile *file = parse(bytes, size);
    assert_string_equal(DSPGetTaskFileText(file), peak_task);
    assert_string_equal(DSPGetTaskFileWarnings(file), "");
    DSPDisposeTaskFile(file);
}

static void assert_peak(const char *text)
{
    assert_bytes_are_peak(text, strlen(text));
}

static void assert_gives(const char *text, const char *json, const char *warning)
{
    DSPTaskFile *file = parse(text, strlen(text));
    assert_contains(DSPGetTaskFileText(file), json);
    assert_contains(DSPGetTaskFileWarnings(file), warning);
    assert_true(*warning || !*DSPGetTaskFileWarnings(file));
    DSPDisposeTaskFile(file);
}

static void assert_refused(const char *text, const char *part)
{
    DSPTaskFile *file = NULL;
    if (DSPParseTaskFile(text, strlen(text), "eq.txt", &file) != kdspBadTaskFile)
        fail_test("this was not refused: %.200s", text);
    assert_contains(DSPGetLastError(), part);
}

static void import_prints_the_task_and_its_warnings(void **state)
{
    (void)state;
    scratch_write("eq.json", PEAK);
    assert_string_equal(rtm_ok("import", "eq.json"), peak_task);
    scratch_write("eq.txt", PEAK "\nodd \x1b[2J line\nand another\n");
    rtm_warns("rtm: warning: eq.txt:2: \"odd \\x1b[2J line\"", "import", "eq.txt");
    rtm_warns("\nrtm: warning: eq.txt:3: ", "import", "eq.txt");
    rtm_fails(2, "is a task file already", "import", "half.json");
    assert_gives("GraphicEQ: 20 -0,2; 1000 3;", "{\"id\": \"graphic\"", "");
    assert_gives("Preamp: -6.1 dB\nPreamp: -0,2 dB", "\"db\": -6.3}", "");
    assert_gives("Convolution: \"/a/b \u2013 c.wav\"", "\"file\": \"/a/b \u2013 c.wav\"", "");
}

static void spellings_give_one_result(void **state)
{
    (void)state;
    assert_peak("\xEF\xBB\xBF" PEAK "\r\n");
    assert_peak("Title\r" PEAK "\r\r\x1A");
    assert_peak("filter: on pk fc 1276 hz gain -3.5 db q 0.75");
    assert_peak("FILTER 12 : ON PEQ FC 1276HZ GAIN -3.5DB Q .75  # a note");
    assert_peak("\tFilter\t1:\tON\tPK\tFc\t1276\tHz\tGain\t-3,5\tdB\tQ\t0,750\t");
    assert_peak("Filter bass: ON PK Q 7.5e-1, Gain \u22123.5 dB, Fc 1.276 kHz");
    assert_peak("\"" PEAK "\",,,\n,,,\n");
    assert_peak("Filter\u00A01:\u00A0ON PK Fc\u00A01276\u00A0Hz Gain \u20133.5 dB Q 0.75");
    assert_peak("Device: all\nChannel: L\nChannel: ALL\nDelay: 0 ms\n# Preamp: 3 dB\n" PEAK);
    assert_peak("[HD 650]\nFilter Settings file\n\nRoom EQ V5,01\nDated: 24.sep.2012 11:38:55\n"
                "Notes:caf\xE9, Fc 80\nEqualiser: Generic\nsep 22 17:56:50 left\n" PEAK
                "\nFilter 2: ON None\nFilter 3: OFF PK Fc ? Hz\n");

    static const char *const freqs[] = {"1.276",   "1,276",      "1\240276", "1\u00A0276,0",
                                        "1,276.0", "1\u202F276", "1.276,00", "1'276"};
    for (size_t i = 0; i < sizeof freqs / sizeof *freqs; i++) {
        char line[100];
        snprintf(line, sizeof line, "Filter: ON PK Fc %s Hz Gain -3.5 dB Q 0.75", freqs[i]);
        assert_peak(line);
    }
}

static void utf16_is_read_in_either_order(void **state)
{
    (void)state;
    const char *text = "Filter: ON PK Fc 1\240276 Hz Gain -3,5 dB Q 0,75\r\n";
    for (size_t low = 0; low < 2; low++) {
        unsigned char bytes[200] = {0xFE, 0xFE};
        bytes[low] = 0xFF;
        for (size_t i = 0; text[i]; i++)
            bytes[2 + 2 * i + low] = (unsigned char)text[i];
        assert_bytes_are_peak(bytes, 2 + 2 * strlen(text));
        assert_bytes_are_peak(bytes + 2, 2 * strlen(text));
    }
}

static void tables_are_read_by_their_headers(void **state)
{
    (void)state;
    assert_peak("Generic\n" HEADER "1,True,Auto,PK,1276.0,-3.5,0.750,1701\n"
                "2,False,Auto,PK,50,3,1,50\n3,True,Auto,None,\nCompound_filters\n"
                "Number,Enabled,Control,Type,Frequency(Hz),Shape\n1,True,Auto,None\n");
    assert_peak(HEADER "\"1\",\"TRUE\",Auto, pk ,\"1,276\",\"-3,5\",\"0,75\",,,\r\n");
    assert_peak("sep=;\nq;Gain (dB);Frequency (Hz);TYPE\n0,75;-3,5;1276;PK\n;;;\n");
    assert_peak("Filter\tState\tType\tFc\tGain\tQ\n1\tON\tPK\t1276 Hz\t-3.5 dB\t0.75\t\n");
    assert_peak("Number Enabled Type Frequency (Hz) Gain(dB) Q\n1   True  PK 1276  -3.5 0.75\n");
    assert_gives(HEADER "1,True,Auto,LS,78.3,5.7,,", "\"freq\": 78.3, \"slope\": 0.9", "");
    assert_gives(HEADER "1,True,Auto,HS_Q,900,5,0.7", "\"highshelf\", \"freq\": 900, \"q\"", "");
    assert_gives("Type,Fc,Gain,Q,Side\nPK,90,1,2,left", "90", "eq.txt:2: \"left\" is ignored");
    assert_gives(HEADER, "pre", "eq.txt:1: the file ends with no filter on");
    assert_gives(HEADER "1,True,Auto,PK,31.250,1,2", "31250", "is read as 31250 Hz");

    assert_refused(HEADER "1,True,Auto,PK,70,5,-3,5,1,5", "eq.txt:2: this row has more cells");
    assert_refused(HEADER "1;True;Auto;PK;70;-3;1", "eq.txt:2: the row has no type");
    assert_refused(HEADER "1,True,Auto,PK,#DIV/0!,-3,1", "a number for the frequency");
    assert_refused(HEADER "1,True,Auto,PK,70,(3),1", "a number for the gain");
    assert_refused(HEADER "1,True,Auto,PK,,-3,1", "no frequency");
    assert_refused(HEADER "1,Maybe,Auto,PK,70,-3,1", "expected True or False");
    assert_refused(HEADER "1,True,Auto,PK,70,3-,1", "the gain is \"3-\", which is not a number");
    assert_refused(HEADER "1,True,Auto,NO,70,,,7", "a bandwidth in Hz and no Q");
}

static void doubts_are_warned_of(void **state)
{
    (void)state;
    assert_gives("\nFilter: ON LS Fc 100 Hz Gain 6 dB Q 0.7", "lowshelf", "eq.txt:2: LS takes 100");
    assert_gives("Filter: ON HS 6dB Fc 900 Hz Gain 6 dB", "highshelf", "write HSC\n");
    assert_gives("Filter: ON PK Fc 105.000 Hz Gain 1 dB Q 1", "105000", "for 105 Hz, write two");
    assert_gives("Filter: ON LP 24 dB Fc 90 Hz", "lowpass", "a slope has no effect");
    assert_gives("Filter: ON BP Fc 90 Hz Gain 3 dB", "bandpass", "Gain has no effect");
    assert_gives("Filter: ON LSC Fc 90 Hz Gain 3 dB BW Oct 1", "0.9", "BW Oct has no effect");
    assert_gives("GraphicEQ: 20 1; 1.032 2", "1.032", "for 1032 Hz");
    assert_gives("Channel: sub, SL\n" PEAK, "\"channels\": [3, 6]", "sub is taken as channel 4");
    assert_gives("Device: Speakers\n" PEAK, "1276", "eq.txt:1: Device is ignored");
    assert_gives("Stage: post-mix\n" PEAK, "1276", "eq.txt:1: Stage is ignored");
    assert_gives("Reverb: hall\n" PEAK, "1276", "eq.txt:1: \"Reverb: hall\" is not a command");
    assert_gives("Channel L\n" PEAK, "1276", "eq.txt:1: \"Channel L\" is not a command");
    assert_gives("GraphicEQ: 20 1;\r\n30 2", "20", "eq.txt:2: \"30 2\" is not a command");
}

static void bad_lines_are_named_and_placed(void **state)
{
    (void)state;
    static const char *const cases[][2] = {
        {"Copy: L=R", "Copy cannot be imported"},
        {"If: sampleRate == 48000", "If cannot be imported"},
        {"VSTPlugin: Library a.dll", "VSTPlugin cannot be imported"},
        {"Stage: capture", "only Stage pre-mix and post-mix"},
        {"Preamb: -6 dB", "did you mean \"Preamp:\"?"},
        {"Preamp -6 dB", "did you mean \"Preamp:\"?"},
        {"Fliter 2: OFF", "did you mean \"Filter:\"?"},
        {"Filter 2 ON PK Fc 90 Hz Gain 1 dB Q 1", "did you mean \"Filter:\"?"},
        {"Graphic EQ: 20 1", "did you mean \"GraphicEQ:\"?"},
        {"Filter 2: PK Fc 90 Hz", "expected ON or OFF, but found \"PK\""},
        {"Filter 2: ON", "expected a type of filter"},
        {"Filter: ON PKK Fc 90 Hz", "did you mean \"PK\"?"},
        {"Filter: ON PK Fc 90 Hz Gian 1 dB Q 1", "did you mean \"Gain\"?"},
        {"Filter: ON PK Fc 1 276 Hz Gain 1 dB Q 1", "\"276\" is not part of a filter"},
        {"Filter: ON PK Fc 90 Hz Gain 1.2.3 dB Q 1", "a number for Gain, but found \"1.2.3\""},
        {"Filter: ON PK Fc 90 Hz Gain 1e999 dB Q 1", "a number for Gain"},
        {"Filter: ON PK Fc `f` Hz Gain nan dB Q 1", "a number for Fc"},
        {"Filter: ON PK Gain 1 dB Q 1", "no frequency"},
        {"Filter: ON LSC Fc 90 Hz", "no gain"},
        {"Filter: ON AP Fc 90 Hz", "no width"},
        {PEAK " Q 2", "Q is given twice"},
        {"Filter: ON PK Fc 90 Hz Gain 61 dB Q 1", "Gain: 61 is out of range; use -60 to 60 dB"},
        {"Filter: ON PK Fc 90 Hz Gain 1 dB Q 0", "Q: 0 is out of range"},
        {"Filter: ON PK Fc 0 Hz Gain 1 dB Q 1", "Fc: 0 is out of range"},
        {"Filter: ON PK Fc 1000.000 Hz Gain 1 dB Q 1", "three decimals stand for thousands"},
        {"Filter: ON LSC 48 dB Fc 90 Hz Gain 20 dB", "the slope: 48 is out of range"},
        {"Filter: ON HS Fc 90 Hz Gain 20 dB Q 0.1", "the shelf's centre"},
        {"Filter: ON IIR Order 3 Coefficients 1 0 0 0 1 0 0 0", "split it"},
        {"Filter: ON IIR Order 1 Coefficients 1 0 1", "a number for a1"},
        {"Filter: ON IIR Order 1 Coefficients 1 0 1 -1.5", "unstable"},
        {"Preamp: -6 5 dB", "expected the end of the line"},
        {"Preamp: 60 dB", "the sum of the Preamp lines: 61 is out of range"},
        {"Channel: 0", "use 1 to 64"},
        {"Channel: LF", "did you mean"},
        {"Channel:", "expected a channel"},
        {"GraphicEQ: 20 1; 30", "a number for a gain"},
        {"GraphicEQ: 20 1,40 2,80 3", "expected \";\""},
        {"GraphicEQ: 20 99", "99 is out of range"},
        {"Delay: 5", "\"ms\" or \"samples\""},
        {"Delay: 1,000 samples", "may mean 1000"},
        {"Include: C:\\eq\\a.txt", "is on a Windows drive"},
    };
    for (size_t i = 0; i < sizeof cases / sizeof *cases; i++) {
        char text[200];
        snprintf(text, sizeof text, "Preamp: 1 dB\r\n\r\n%s\r\n", cases[i][0]);
        assert_refused(text, cases[i][1]);
        assert_contains(DSPGetLastError(), "eq.txt:3: ");
    }
    assert_refused("Device: one\n" PEAK "\nDevice: two", "eq.txt:3: this is a second Device");
}

static void json_and_other_text_are_not_taken_for_exports(void **state)
{
    (void)state;
    assert_gives("/*\nPreamp: -6 dB\n*/ {\"modules\": []}", "Preamp", "");
    assert_refused("{\nPreamp: -6 dB\n}", "eq.txt:2:1: expected a key in double quotes");
    assert_refused("\"modules\": [{\"use\": \"eq\",\n\"channels\": 2}]}", "eq.txt:1:");
    assert_refused("\nfrequency,raw\n20,1.5\n", "eq.txt:2:1: this is neither a task file");
}

static void repeated_write(const char *path, const char *line, size_t times)
{
    FILE *file = fopen(path, "we");
    if (!file)
        fail_test("cannot write %s", path);
    for (size_t i = 0; i < times; i++)
        fputs(line, file);
    fclose(file);
}

static void includes_are_checked(void **state)
{
    (void)state;
    assert_refused("\nInclude: gone.txt", "eq.txt:2: cannot include");
    assert_int_equal(mkfifo("pipe", 0600), 0);
    assert_refused("Include: pipe", "not a file");
    assert_refused("Include: half.json", "is not an EQ export");
    scratch_write("a.txt", "\nInclude: ./b.txt");
    scratch_write("b.txt", "Include: a.txt");
    assert_refused("Include: a.txt", "b.txt:1: ");
    assert_contains(DSPGetLastError(), "remove the loop");
    scratch_write("b.txt", "Preamp: -1 dB");
    assert_gives("Include: a.txt\nInclude: b.txt", "\"db\": -2}", "");
}

static void sizes_are_bounded(void **state)
{
    (void)state;
    char text[1000];
    for (int i = 0; i < 20; i++) {
        char name[20];
        snprintf(name, sizeof name, "%d.txt", i);
        snprintf(text, sizeof text, "Include: %d.txt", i + 1);
        scratch_write(name, text);
    }
    assert_refused("Include: 0.txt", "15.txt:1: Include may be nested 16 deep");
    scratch_write("20.txt", "");
    repeated_write("many.txt", "Include: 20.txt\n", 300);
    assert_refused("Include: many.txt", "256 files at most");
    repeated_write("many.txt", PEAK "\n", 4097);
    assert_refused("Include: many.txt", "many.txt:4097: an export may have 4096 filters");
    repeated_write("many.txt", "Delay: 1 ms\n", 33);
    assert_refused("Include: many.txt", "many.txt:33: ");
    repeated_write("many.txt", "\n", 70000);
    assert_refused("Include: many.txt", "65536 lines at most");
    repeated_write("many.txt", "################################", 1 << 18);
    assert_refused("Include: many.txt", "larger than it may be");
    repeated_write("many.txt", "Preamp: 0 dB\nnote\n", 200);
    assert_gives("Include: many.txt", "pre", "many.txt:202: there are more warnings");
}

static void damage_gives_a_task_or_a_place(void **state)
{
    (void)state;
    static const char whole[] = "Preamp: -1,5 dB\nChannel: R\n" PEAK "\nGraphicEQ: 20 1; 90 -2\n"
                                "Filter: ON IIR Order 1 Coefficients 1 0 2 -1\n" HEADER
                                "1,True,Auto,LS 6dB,\"1.276\",-3.5,0.75\n";
    static const char marks[] = "\n\r\t \"#,.:;-e019\xA0\xE2";
    unsigned seed = 1;
    for (int turn = 0; turn < 4000; turn++) {
        char text[sizeof whole];
        memcpy(text, whole, sizeof whole);
        for (int i = 0; i <= turn % 3; i++) {
            size_t place = (size_t)rand_r(&seed) % sizeof whole;
            text[place] = marks[(size_t)rand_r(&seed) % strlen(marks)];
        }
        DSPTaskFile *file = NULL;
        if (DSPParseTaskFile(text, sizeof whole - 1 - (size_t)turn % 40, "eq.txt", &file))
            assert_true(strtol(DSPGetLastError() + strlen("eq.txt:"), NULL, 10) > 0);
        DSPDisposeTaskFile(file);
    }
}

static void the_locale_does_not_matter(void **state)
{
    (void)state;
    Process compiler;
    process_run(&compiler, ARGV("localedef", "-i", "tr_TR", "-f", "ISO-8859-9", "./comma"));
    process_free(&compiler);
    setenv("LOCPATH", scratch_path(""), 1);
    bool found = setlocale(LC_ALL, "comma");
    if (found)
        assert_peak("FILTER: ON PK FC 1276 HZ GAIN -3.5 DB Q 0,75");
    setlocale(LC_ALL, "C");
    unsetenv("LOCPATH");
    if (!found)
        skip();
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cli_test(import_prints_the_task_and_its_warnings),
        cmocka_unit_test(spellings_give_one_result),
        cmocka_unit_test(utf16_is_read_in_either_order),
        cmocka_unit_test(tables_are_read_by_their_headers),
        cmocka_unit_test(doubts_are_warned_of),
        cmocka_unit_test(bad_lines_are_named_and_placed),
        cmocka_unit_test(json_and_other_text_are_not_taken_for_exports),
        cli_test(includes_are_checked),
        cli_test(sizes_are_bounded),
        cmocka_unit_test(damage_gives_a_task_or_a_place),
        cli_test(the_locale_does_not_matter),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
