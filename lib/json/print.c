#include "json.h"

#include <float.h>
#include <locale.h>

typedef struct Printer {
    char *text; /* NULL once memory has run out */
    size_t length, size;
    const char *indent; /* NULL: all on one line */
} Printer;

static void add(Printer *printer, const char *text, size_t length)
{
    if (printer->text && printer->length + length >= printer->size) {
        printer->size = 2 * printer->size + length;
        char *longer = realloc(printer->text, printer->size);
        if (!longer)
            free(printer->text);
        printer->text = longer;
    }
    if (printer->text)
        memcpy(printer->text + printer->length, text, length);
    printer->length += length;
}

static void add_word(Printer *printer, const char *word)
{
    add(printer, word, strlen(word));
}

static void add_string(Printer *printer, const char *text)
{
    static const char escaped[] = "\"\\\b\f\n\r\t";
    static const char letters[] = "\"\\bfnrt";
    add_word(printer, "\"");
    for (const char *at = text; *at; at++) {
        if ((unsigned char)*at >= ' ' && *at != '"' && *at != '\\')
            continue;
        char escape[8];
        const char *known = strchr(escaped, *at);
        if (known)
            snprintf(escape, sizeof escape, "\\%c", letters[known - escaped]);
        else
            snprintf(escape, sizeof escape, "\\u%04x", (unsigned char)*at);
        add(printer, text, (size_t)(at - text));
        add_word(printer, escape);
        text = at + 1;
    }
    add_word(printer, text);
    add_word(printer, "\"");
}

void json_spell_number(double number, char text[32])
{
    for (int digits = DBL_DIG; digits <= DBL_DECIMAL_DIG; digits++) {
        snprintf(text, 32, "%.*g", digits, number);
        if (strtod(text, NULL) == number)
            break;
    }
}

static void add_number(Printer *printer, double number)
{
    char text[32] = "null";
    /* Most are whole, and are much quicker to print as such. */
    if (fabs(number) < 1e15 && number == floor(number))
        snprintf(text, sizeof text, "%lld", (long long)number);
    else if (isfinite(number))
        json_spell_number(number, text);
    add_word(printer, text);
}

static void break_line(Printer *printer, int depth)
{
    for (int i = 0; printer->indent && i <= depth; i++)
        add_word(printer, i == 0 ? "\n" : printer->indent);
}

static void add_value(Printer *printer, const cJSON *value, int depth);

static void add_children(Printer *printer, const cJSON *parent, int depth)
{
    bool is_object = cJSON_IsObject(parent);
    add_word(printer, is_object ? "{" : "[");
    for (const cJSON *child = parent->child; child; child = child->next) {
        break_line(printer, depth + 1);
        if (is_object) {
            add_string(printer, child->string);
            add_word(printer, printer->indent ? ": " : ":");
        }
        add_value(printer, child, depth + 1);
        if (child->next)
            add_word(printer, ",");
        else
            break_line(printer, depth);
    }
    add_word(printer, is_object ? "}" : "]");
}

static void add_value(Printer *printer, const cJSON *value, int depth)
{
    if (cJSON_IsNumber(value))
        add_number(printer, value->valuedouble);
    else if (cJSON_IsString(value))
        add_string(printer, value->valuestring);
    else if (cJSON_IsRaw(value))
        add_word(printer, value->valuestring);
    else if (cJSON_IsObject(value) || cJSON_IsArray(value))
        add_children(printer, value, depth);
    else
        add_word(printer, cJSON_IsTrue(value) ? "true" : cJSON_IsFalse(value) ? "false" : "null");
}

char *json_print_page(const cJSON *value, const char *indent)
{
    enum {
        FIRST_SIZE = 256
    };
    locale_t plain = value ? newlocale(LC_ALL_MASK, "C", (locale_t)0) : NULL;
    if (!plain)
        return NULL;
    Printer printer = {malloc(FIRST_SIZE), 0, FIRST_SIZE, indent};
    locale_t before = uselocale(plain);
    add_value(&printer, value, 0);
    break_line(&printer, 0);
    uselocale(before);
    freelocale(plain);
    if (printer.text)
        printer.text[printer.length] = '\0';
    return printer.text;
}

char *json_print(const cJSON *value)
{
    return json_print_page(value, NULL);
}

char *json_print_and_delete(cJSON *value)
{
    char *text = json_print(value);
    cJSON_Delete(value);
    return text;
}
