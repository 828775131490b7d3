#include "convolution/tap_list.h"
#include "support/circuit.h"

#define REW_HEADER                                   \
    "* Impulse Response data saved by REW V5.31\n"   \
    "* Response measured over: 2,9 to 24 000,0 Hz\n" \
    "0,0034 // Peak value before normalisation\n"    \
    "1 // Peak index\n"                              \
    "3 // Response length\n"                         \
    "1.0416666666666666E-5 // Sample interval (s)\n" \
    "-1.0 // Start time (seconds)\n"                 \
    "7 // A field of some later version\n"           \
    "* Data start\n"

static const float expected[] = {0.5F, -0.25F, 1};

static TapList parse(const char *text)
{
    return tap_list_parse(text, strlen(text), 48000, 100);
}

static void assert_expected(TapList list)
{
    assert_string_equal(list.error, "");
    assert_int_equal(list.count, COUNT(expected));
    assert_memory_equal(list.taps, expected, sizeof expected);
    free(list.taps);
}

static void test_spellings(void **state)
{
    (void)state;
    static const char *const texts[] = {
        "0.5\n-0.25\n1\n",
        "0.5\r\n-0.25\r\n1",
        "0.5\r-0.25\r1\r",
        "0.5,-0.25,1",
        "0.5, -0.25, 1,\n",
        "0.5,\n-0.25,\n1\n",
        "0.5;-0.25;1",
        "0.5\t-0.25 1",
        "\t+.5 \n\n-25e-2\t\n1.E0\n\n",
        "\"0.5\",,\n,,\n\"-0.25\",,\n\"1\",,\n",
        "\xef\xbb\xbf.5\xc2\xa0\n\xe2\x88\x92.25\xa0\n1\n",
        "# 3 taps\n% 7\n* 8\n// 9\n0.5 # first\n-0.25// 0,1\n1 # caf\xe9",
    };
    for (size_t i = 0; i < COUNT(texts); i++) {
        TapList list = parse(texts[i]);
        assert_string_equal(list.warning, "");
        assert_true(list.rate == 48000);
        assert_expected(list);
    }
}

static void test_utf16(void **state)
{
    (void)state;
    static const char text[] = "0.5\r\n-0.25\r\n1\r\n";
    for (size_t low = 0; low < 2; low++) {
        unsigned char wide[2 * sizeof text] = {0};
        wide[low] = 0xff;
        wide[1 - low] = 0xfe;
        for (size_t i = 0; text[i]; i++)
            wide[2 + 2 * i + low] = (unsigned char)text[i];
        assert_expected(tap_list_parse(wide, sizeof wide, 48000, 100));
        assert_expected(tap_list_parse(wide + 2, sizeof wide - 2, 48000, 100));
    }
}

static void test_rew_export(void **state)
{
    (void)state;
    TapList list = parse(REW_HEADER "0.5\n-2.5E-1\n1.0\n");
    assert_below(fabs(list.rate - 96000), 1e-6);
    assert_string_equal(list.warning, "");
    assert_expected(list);
    assert_expected(parse("Impulse Response data saved by REW V5.19\n0 // Peak index\n"
                          "3 // Response length\n\n0.5\n-0.25\n1\n"));
}

static void test_guesses_are_told(void **state)
{
    (void)state;
    TapList list = parse("\nLow-pass v1.2\n3 taps\nh\n0.5\n-0.25\n1\n");
    assert_contains(list.warning, "line 2: \"Low-pass v1.2\" is taken for a title");
    assert_expected(list);
    list = parse("1, 2, 3, 4, 5\n6, 7, 8, 9, 10\n");
    assert_contains(list.warning, "rows of 5");
    assert_int_equal(list.count, 10);
    free(list.taps);
}

static void test_whole_numbers_and_wrapped_rows(void **state)
{
    (void)state;
    static const char *const texts[] = {"1,4,6,4,1", "0,0,1,0,0", "1, 2, 3,\n4, 5\n"};
    for (size_t i = 0; i < COUNT(texts); i++) {
        TapList list = parse(texts[i]);
        assert_string_equal(list.warning, "");
        assert_int_equal(list.count, 5);
        free(list.taps);
    }
}

static void test_refusals(void **state)
{
    (void)state;
    static const char *const cases[][2] = {
        {"", "line 1: the file ends with no taps"},
        {"words\n", "line 1: this is not a number"},
        {"1\r\n0,5\r\n", "line 2: \"0,5\" may have a decimal comma"},
        {"1,5", "decimal comma"},
        {"-1,5E-3\n", "decimal comma"},
        {"0,5;0,25", "decimal comma"},
        {"0,5, 0,25", "decimal comma"},
        {"0,5,0,25", "decimal comma"},
        {"\"0,5\"\n", "decimal comma"},
        {"1\n1.234,5\n", "line 2: it has 2 numbers, and line 1 has one"},
        {"0.0 0.5\n0.1 0.25\n", "line 1: this looks like a table of 2 columns"},
        {"0.1,,0.2", "no number before"},
        {"1\n\n0.5.1\n", "line 3: \"0.5.1\" is not a number"},
        {"O.5\n1\n", "line 1: \"O.5\" is not a number"},
        {"1\nend\n", "line 2: \"end\" is not a number"},
        {"NaN\n1\n", "line 1: \"NaN\" is not a number"},
        {"0x10\n", "not a number"},
        {"1\n#DIV/0!\n2\n", "line 2: \"#DIV/0!\" is not a number"},
        {"1.#INF\n", "not a number"},
        {"h = [0.5,\n1]\n", "line 1"},
        {"1\n1e999\n", "line 2: tap 2 is out of range"},
        {"1\n\x02\n", "line 2: this is neither text"},
        {"0 // Sample interval\n1\n", "line 1: the sample interval"},
        {REW_HEADER "1\n2\n", "line 5: the header promises 3 taps, and there are 2"},
        {REW_HEADER "1\n2\n3\n" REW_HEADER, "line 15: a header comes after taps"},
    };
    for (size_t i = 0; i < COUNT(cases); i++) {
        TapList list = parse(cases[i][0]);
        assert_contains(list.error, cases[i][1]);
        assert_null(list.taps);
    }
}

static void test_limit_is_a_duration(void **state)
{
    (void)state;
    static const char plain[] = "0.5\n-0.25\n1\n";
    static const char faster[] = REW_HEADER "0.5\n-0.25\n1\n";
    assert_expected(tap_list_parse(plain, strlen(plain), 44100, 3));
    assert_expected(tap_list_parse(faster, strlen(faster), 48000, 2));
    TapList list = tap_list_parse(plain, strlen(plain), 44100, 2);
    assert_true(list.too_long);
    assert_contains(list.error, "line 3");
}

/* Work that grew with the square of a line's length would not end within the test's time. */
static void test_long_lines(void **state)
{
    (void)state;
    enum {
        SIZE = 2000000
    };
    static char text[SIZE];
    memset(text, '3', SIZE);
    text[0] = '.';
    TapList list = tap_list_parse(text, SIZE, 48000, SIZE);
    assert_true(list.count == 1 && list.taps[0] == 1.0F / 3);
    free(list.taps);
    for (size_t i = 0; i < SIZE; i++)
        text[i] = i % 2 ? ',' : '1';
    list = tap_list_parse(text, SIZE, 48000, SIZE);
    assert_int_equal(list.count, SIZE / 2);
    free(list.taps);
}

static void test_damage_gives_taps_or_a_line(void **state)
{
    (void)state;
    static const char whole[] = REW_HEADER "0.5\n-2.5E-1\n1.0\n";
    static const char bytes[] = "\0\n\r ,;.-e0\"#/\xff\xfe\xe2\xc2";
    uint64_t seed = 1;
    for (int round = 0; round < 20000; round++) {
        char text[sizeof whole];
        memcpy(text, whole, sizeof text);
        for (int i = 0; i < 4; i++)
            text[random_below(&seed, sizeof text)] = bytes[random_below(&seed, sizeof bytes)];
        size_t start = random_below(&seed, sizeof text);
        TapList list = tap_list_parse(text + start, sizeof text - 1 - start, 48000, 100);
        assert_true(list.taps ? list.count && !*list.error : !strncmp(list.error, "line ", 5));
        free(list.taps);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(test_spellings),
        cmocka_unit_test(test_utf16),
        cmocka_unit_test(test_rew_export),
        cmocka_unit_test(test_guesses_are_told),
        cmocka_unit_test(test_whole_numbers_and_wrapped_rows),
        cmocka_unit_test(test_refusals),
        cmocka_unit_test(test_limit_is_a_duration),
        cmocka_unit_test(test_long_lines),
        cmocka_unit_test(test_damage_gives_taps_or_a_line),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
