#include "parser.h"

#include "json.h"
#include "utf8.h"

#include <locale.h>

enum {
    MAX_DEPTH = 24,
    /* In one object. It bounds the search for a repeated one. A preset has one for each module. */
    MAX_KEYS = 4096,
};

typedef struct Scanner {
    const Source *source;
    const char *at;
    locale_t plain;       /* the C locale, for numbers */
    const char *document; /* what the whole should be, in words */
} Scanner;

static size_t scanner_offset(const Scanner *scanner)
{
    return (size_t)(scanner->at - scanner->source->text);
}

static const char *scanner_name_end(const Scanner *scanner)
{
    return scanner->source->name ? "the end of the file" : "the end of the text";
}

/* ---- Words: space and comments, strings and numbers ---- */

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

/* Passes over space and comments. It stops at a comment that never ends. */
static void scanner_skip_space(Scanner *scanner)
{
    for (const char *next = scanner->at; next; next = comment_end(scanner->at))
        scanner->at = next + strspn(next, " \t\r\n");
}

/* Passes over space, and then over `word` if that comes next. */
static bool scanner_take(Scanner *scanner, const char *word)
{
    scanner_skip_space(scanner);
    if (!text_starts(scanner->at, word))
        return false;
    scanner->at += strlen(word);
    return true;
}

/* Here and below, `within` is the value whose path an error gives. */
static DSPError scanner_fail(const Scanner *scanner, const cJSON *within, const char *cause)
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

/* Says what is there instead, and the likely slip. */
static DSPError scanner_fail_expecting(const Scanner *scanner, const cJSON *within,
                                       const char *expected)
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

/* The scanner is at the opening quote. `text` is from cJSON_malloc, and is set even on failure. */
static DSPError scanner_read_string(Scanner *scanner, const cJSON *within, char **text)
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

static DSPError scanner_read_number(Scanner *scanner, cJSON *value)
{
    const char *end = number_end(scanner->at);
    if (!end)
        return scanner_fail_expecting(scanner, value, "a number such as -6, 0.5 or 1e3");
    if (*end == ',' && digits_end(end + 1) && cJSON_IsObject(node_of(value)->parent))
        return scanner_fail(scanner, value,
                            "a comma inside a number; write 1.5 for 1,5 and 1000 for 1,000");
    double number = strtod_l(scanner->at, NULL, scanner->plain);
    if (!isfinite(number))
        return scanner_fail(scanner, value, "this number is too large");
    cJSON_SetNumberHelper(value, number);
    scanner->at = end;
    return kdspNoError;
}

/* ---- Values ---- */

static DSPError value_read(Scanner *scanner, Node *node, int depth);

static DSPError key_check_new(const cJSON *object, const Node *member)
{
    size_t count = 1;
    for (const cJSON *other = object->child; other != &member->json; other = other->next, count++) {
        if (strcmp(other->string, member->json.string) != 0)
            continue;
        SourcePlace first = source_place(member->source, node_of(other)->key_offset);
        return node_fail(&member->json, "this key is repeated; it is also on line %zu", first.line);
    }
    if (count > MAX_KEYS)
        return node_fail(object, "an object may have at most %d keys", MAX_KEYS);
    return kdspNoError;
}

static DSPError key_read(Scanner *scanner, Node *member)
{
    const cJSON *object = member->parent;
    if (*scanner->at != '"')
        return scanner_fail_expecting(scanner, object, "a key in double quotes");
    DSPError error = scanner_read_string(scanner, object, &member->json.string);
    if (!error)
        error = key_check_new(object, member);
    if (!error && !scanner_take(scanner, ":"))
        error = scanner_fail_expecting(scanner, &member->json, "\":\"");
    return error;
}

static DSPError child_read(Scanner *scanner, cJSON *parent, int depth)
{
    Node *child = node_new(scanner->source, parent, scanner_offset(scanner));
    if (!child)
        return source_fail_for_memory(scanner->source);
    DSPError error = cJSON_IsObject(parent) ? key_read(scanner, child) : kdspNoError;
    return error ? error : value_read(scanner, child, depth + 1);
}

static DSPError children_read(Scanner *scanner, cJSON *parent, int depth)
{
    bool object = cJSON_IsObject(parent);
    const char *end = object ? "}" : "]";
    if (depth >= MAX_DEPTH)
        return node_fail(parent, "values may be nested at most %d deep", MAX_DEPTH);
    while (!scanner_take(scanner, end)) {
        DSPError error = child_read(scanner, parent, depth);
        if (error)
            return error;
        if (!scanner_take(scanner, ",") && *scanner->at != *end)
            return scanner_fail_expecting(scanner, parent,
                                          object ? "\",\" or \"}\"" : "\",\" or \"]\"");
    }
    return kdspNoError;
}

/* Takes the words and brackets, and leaves a string or a number to be read. */
static int type_read(Scanner *scanner)
{
    static const struct {
        const char *word;
        int type;
    } words[] = {{"{", cJSON_Object},
                 {"[", cJSON_Array},
                 {"true", cJSON_True},
                 {"false", cJSON_False},
                 {"null", cJSON_NULL}};
    char first = *scanner->at;
    if (first == '"')
        return cJSON_String;
    if (first == '-' || (first >= '0' && first <= '9'))
        return cJSON_Number;
    for (size_t i = 0; i < sizeof words / sizeof *words; i++)
        if (scanner_take(scanner, words[i].word))
            return words[i].type;
    return cJSON_Invalid;
}

static DSPError value_read(Scanner *scanner, Node *node, int depth)
{
    cJSON *value = &node->json;
    scanner_skip_space(scanner);
    node->offset = scanner_offset(scanner);
    value->type = type_read(scanner);
    switch (value->type) {
    case cJSON_Object:
    case cJSON_Array:
        return children_read(scanner, value, depth);
    case cJSON_String:
        return scanner_read_string(scanner, value, &value->valuestring);
    case cJSON_Number:
        return scanner_read_number(scanner, value);
    case cJSON_Invalid:
        return scanner_fail_expecting(scanner, value, depth ? "a JSON value" : scanner->document);
    default:
        return kdspNoError;
    }
}

static DSPError document_read(Scanner *scanner, Node *root)
{
    DSPError error = value_read(scanner, root, 0);
    if (error)
        return error;
    scanner_skip_space(scanner);
    if (*scanner->at)
        return scanner_fail_expecting(scanner, &root->json, scanner_name_end(scanner));
    return kdspNoError;
}

DSPError parser_read(const Source *source, const char *expected, cJSON **root)
{
    DSPError error = source_check_utf8(source);
    if (error)
        return error;
    Node *node = node_new(source, NULL, 0);
    if (!node)
        return source_fail_for_memory(source);
    *root = &node->json;
    Scanner scanner = {source, source->text, newlocale(LC_ALL_MASK, "C", (locale_t)0), expected};
    if (!scanner.plain)
        return source_fail_for_memory(source);
    error = document_read(&scanner, node);
    freelocale(scanner.plain);
    return error;
}
