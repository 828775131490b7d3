#include "parser.h"

#include "scanner.h"

#include <string.h>

enum {
    MAX_DEPTH = 24,
    /* In one object. It bounds the search for a repeated one. A preset has one for each module. */
    MAX_KEYS = 4096,
};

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

static DSPError number_read(Scanner *scanner, cJSON *value)
{
    double number = 0;
    DSPError error = scanner_read_number(scanner, value, &number);
    cJSON_SetNumberHelper(value, number);
    return error;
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
        return number_read(scanner, value);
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
