/* The printer, the parser of what programs write, and the check of members. */
#include "support/test.h"

#include <json/members.h>
#include <wire/protocol.h>

static void assert_prints(const char *indent, const char *given, const char *expected)
{
    cJSON *value = json_parse(given);
    char *text = indent ? json_print_page(value, indent) : json_print(value);
    assert_string_equal(text, expected);
    free(text);
    cJSON_Delete(value);
}

static void values_have_one_spelling(void **state)
{
    (void)state;
    assert_prints(NULL, "[0.1, 0.7999999999999999, 0.30000000000000004, -0.0, 3e9, 1e15, 1e999]",
                  "[0.1,0.7999999999999999,0.30000000000000004,0,3000000000,1e+15,null]");
    assert_prints(NULL, "{\"a\\n\": [true, false, null, {}, []]}",
                  "{\"a\\n\":[true,false,null,{},[]]}");
    assert_prints("  ", "{\"a\":[1,{}],\"b\":\"c\"}",
                  "{\n  \"a\": [\n    1,\n    {}\n  ],\n  \"b\": \"c\"\n}\n");
    assert_null(json_print(NULL));
}

/* At each length, so that the text ends on every side of the end of the printer's memory. */
static void every_byte_is_escaped_as_cjson_does_it(void **state)
{
    (void)state;
    char bytes[1024] = "";
    for (size_t length = 0; length < sizeof bytes - 1; length++) {
        bytes[length] = (char)(255 - length % 255);
        cJSON *value = cJSON_CreateString(bytes);
        char *expected = cJSON_PrintUnformatted(value);
        char *text = json_print_and_delete(value);
        assert_string_equal(text, expected);
        free(text);
        cJSON_free(expected);
    }
}

static void a_fault_in_the_text_is_placed(void **state)
{
    (void)state;
    static const struct {
        const char *text;
        size_t bytes, offset;
        const char *detail;
    } cases[] = {
        {"[1]\0", 4, 3, "UTF-8"},
        {"[\"\xff\"]", 5, 2, "UTF-8"},
        {"[\"a\\u0000\"]", 11, 3, "u0000"},
        {"[1] 2", 5, 4, ""},
    };
    for (size_t i = 0; i < sizeof cases / sizeof *cases; i++) {
        JsonFault fault;
        assert_null(json_parse_checked(cases[i].text, cases[i].bytes, &fault));
        assert_int_equal(fault.offset, cases[i].offset);
        assert_contains(fault.detail, cases[i].detail);
    }
}

static void a_bad_member_is_named(void **state)
{
    (void)state;
    static const Member members[] = {
        {"count", MEMBER_WHOLE, true, 1, .most = 8},
        {"list", MEMBER_CHOICE, .choices = list_names + 1},
        {"name", .type = MEMBER_NAME},
        {"rate", MEMBER_POSITIVE, .most = 10},
        {0},
    };
    static const struct {
        const char *text;
        int code;
        const char *complaint;
    } cases[] = {
        {"{}", RPC_INVALID_PARAMS, "\"count\" is missing"},
        {"{\"cuont\":1}", RPC_INVALID_PARAMS, "\"cuont\" is not known; did you mean \"count\"?"},
        {"{\"a\\u001b\":1}", RPC_INVALID_PARAMS, "\"a...\" is not known"},
        {"{\"count\":1,\"count\":1}", RPC_INVALID_PARAMS, "\"count\" is given twice"},
        {"{\"count\":\"1\"}", RPC_INVALID_PARAMS, "must be a whole number from 1 to 8"},
        {"{\"count\":1.5}", kdspBadArgument, "from 1 to 8, not 1.5"},
        {"{\"count\":9}", kdspBadArgument, "from 1 to 8, not 9"},
        {"{\"count\":8,\"list\":\"none\"}", kdspBadArgument, "choices are realtime, timeshare"},
        {"{\"count\":1,\"name\":\"\\t\"}", kdspBadArgument, "no control character"},
        {"{\"count\":1,\"rate\":0}", kdspBadArgument, "above 0"},
    };
    for (size_t i = 0; i < sizeof cases / sizeof *cases; i++) {
        Problem problem;
        cJSON *object = json_parse(cases[i].text);
        bool valid = members_check_keys(object, " count list name rate ", &problem);
        for (const Member *member = members; valid && member->key; member++)
            valid = members_check_one(object, member, &problem);
        assert_false(valid);
        assert_int_equal(problem.code, cases[i].code);
        assert_contains(problem.text, cases[i].complaint);
        assert_false(members_check(object, members, &problem));
        assert_int_equal(problem.code, kdspBadArgument);
        assert_contains(problem.text, cases[i].complaint);
        cJSON_Delete(object);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(values_have_one_spelling),
        cmocka_unit_test(every_byte_is_escaped_as_cjson_does_it),
        cmocka_unit_test(a_fault_in_the_text_is_placed),
        cmocka_unit_test(a_bad_member_is_named),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
