#include "scanner.h"

#include "json.h"
#include "utf8.h"

#include <string.h>

static const char digits[] = "0123456789";

static bool text_starts(const char *text, const char *start)
{
    return strncmp(text, start, strlen(start)) == 0;
}

static const char *comment_end(const char *text)
{
    if (text_starts(text, "//"))
        return text + strcspn(text, "\r\n");
    if (!text_starts(text, "/*"))
        return NULL;
    for (text += 2; *text; text++)
        if (text_starts(text, "*/"))
            return text + 2;
    return NULL;
}

void scanner_skip_space(Scanner *scanner)
{
    for (const char *next = scanner->at; next; next = comment_end(scanner->at))
        scanner->at = next + strspn(next, " \t\r\n");
}

bool scanner_take(Scanner *scanner, const char *word)
{
    scanner_skip_space(scanner);
    if (!text_starts(scanner->at, word))
        return false;
    scanner->at += strlen(word);
    return true;
}

DSPError scanner_fail(const Scanner *scanner, const cJSON *within, const char *cause)
{
    return node_fail_at(within, scanner_offset(scanner), kdspBadTaskFile, cause);
}

/* What word processors, web pages and other languages leave in a file. */
static const char *slip_describe(const char *text)
{
    static const char *const slips[][2] = {
        {"/*", "a comment that never ends"},
        {"#", "\"#\"; a comment starts with //"},
        {"'", "a single quote; use double quotes"},
        {"\u201C", "a curly quote; use straight double quotes"},
        {"\u201D", "a curly quote; use straight double quotes"},
        {"\u00A0", "a no-break space; use a plain space"},
        {"\u200B", "a zero-width space; delete it"},
        {"\uFEFF", "a stray byte-order mark; delete it"},
        {"\u2212", "a typographic minus; use \"-\""},
        {"\u2013", "a dash; use \"-\""},
        {"+", "\"+\"; a positive number has no sign"},
        {".", "\".\"; a number starts with a digit, as in 0.5"},
        {"NaN", "\"NaN\"; a number must be finite"},
        {"Infinity", "\"Infinity\"; a number must be finite"},
        {"-Infinity", "\"-Infinity\"; a number must be finite"},
        {"```", "a Markdown fence; delete that line"},
    };
    for (size_t i = 0; i < sizeof slips / sizeof *slips; i++)
        if (text_starts(text, slips[i][0]))
            return slips[i][1];
    return NULL;
}

static int word_length(const char *text)
{
    const size_t longest = 24;
    size_t length = utf8_length(text);
    if (strchr(",:[]{}", *text))
        return 1;
    while (length < longest && !strchr(" \t\r\n,:[]{}", text[length]))
        length += utf8_length(text + length);
    return (int)length;
}

DSPError scanner_fail_expecting(const Scanner *scanner, const cJSON *within, const char *expected)
{
    char cause[256];
    const char *slip = *scanner->at ? slip_describe(scanner->at) : scanner_name_end(scanner);
    const char *quote = *scanner->at == '"' ? "" : "\"";
    if (slip)
        snprintf(cause, sizeof cause, "expected %s, but found %s", expected, slip);
    else
        snprintf(cause, sizeof cause, "expected %s, but found %s%.*s%s", expected, quote,
                 word_length(scanner->at), scanner->at, quote);
    return scanner_fail(scanner, within, cause);
}

/* The value of "\uXXXX" at `text`, or 0. */
static uint32_t escape_unit(const char *text)
{
    char hex[5] = "";
    if (!text_starts(text, "\\u") || strspn(text + 2, "0123456789abcdefABCDEF") < 4)
        return 0;
    memcpy(hex, text + 2, 4);
    return (uint32_t)strtoul(hex, NULL, 16);
}

/* The character that the escape at the scanner stands for, or 0. It moves on only if valid. */
static uint32_t escape_read(Scanner *scanner)
{
    static const char letters[] = "\"\\/bfnrt";
    static const unsigned char meanings[] = "\"\\/\b\f\n\r\t";
    const char *letter = scanner->at[1] ? strchr(letters, scanner->at[1]) : NULL;
    if (letter) {
        scanner->at += 2;
        return meanings[letter - letters];
    }
    uint32_t unit = escape_unit(scanner->at);
    if (utf16_is_high(unit) && utf16_is_low(escape_unit(scanner->at + 6))) {
        scanner->at += 12;
        return utf16_join(unit, escape_unit(scanner->at - 6));
    }
    if (!unit || utf16_is_high(unit) || utf16_is_low(unit))
        return 0;
    scanner->at += 6;
    return unit;
}

static const char *escape_describe_fault(const char *text)
{
    if (text_starts(text, "\\u0000"))
        return "a string may not hold a NUL";
    return "a bad escape; write a backslash as \\\\";
}

static const char *string_end(const char *text)
{
    for (text++; *text && !strchr("\"\r\n", *text); text++)
        if (*text == '\\' && text[1])
            text++;
    return *text == '"' ? text : NULL;
}

DSPError scanner_read_string(Scanner *scanner, const cJSON *within, char **text)
{
    const char *end = string_end(scanner->at);
    if (!end)
        return scanner_fail(scanner, within, "this string has no closing quote on its line");
    size_t size = (size_t)(end - scanner->at);
    char *next = cJSON_malloc(size);
    if (!next)
        return source_fail_for_memory(scanner->source);
    *text = memset(next, 0, size);

    for (scanner->at++; scanner->at < end;) {
        if ((unsigned char)*scanner->at < ' ')
            return scanner_fail(scanner, within,
                                "a control character in a string; write a tab as \\t");
        if (*scanner->at != '\\') {
            *next++ = *scanner->at++;
            continue;
        }
        uint32_t code = escape_read(scanner);
        if (!code)
            return scanner_fail(scanner, within, escape_describe_fault(scanner->at));
        next += utf8_encode(code, next);
    }
    scanner->at++;
    return kdspNoError;
}

/* NULL if there is no digit. */
static const char *digits_end(const char *text)
{
    size_t count = strspn(text, digits);
    return count ? text + count : NULL;
}

/* NULL unless the number is as JSON spells them; strtod takes much else. */
static const char *number_end(const char *text)
{
    text += *text == '-';
    const char *end = digits_end(text);
    if (end && *text == '0' && end > text + 1)
        return NULL;
    if (end && *end == '.')
        end = digits_end(end + 1);
    if (end && (*end == 'e' || *end == 'E'))
        end = digits_end(end + 1 + (end[1] == '+' || end[1] == '-'));
    return end;
}

DSPError scanner_read_number(Scanner *scanner, const cJSON *within, double *number)
{
    const char *end = number_end(scanner->at);
    if (!end)
        return scanner_fail_expecting(scanner, within, "a number such as -6, 0.5 or 1e3");
    if (*end == ',' && digits_end(end + 1) && cJSON_IsObject(node_of(within)->parent))
        return scanner_fail(scanner, within,
                            "a comma inside a number; write 1.5 for 1,5 and 1000 for 1,000");
    *number = strtod_l(scanner->at, NULL, scanner->plain);
    if (!isfinite(*number))
        return scanner_fail(scanner, within, "this number is too large");
    scanner->at = end;
    return kdspNoError;
}
