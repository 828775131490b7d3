#include "json_write.h"

#include "allocation.h"
#include "common/terminal/text.h"

#include <float.h>
#include <math.h>
#include <stdlib.h>

enum {
    INDENT = 2,
};

typedef struct Page {
    FILE *stream;
    bool spread; /* over lines */
    int depth;
} Page;

static void number_write(const Page *page, double number)
{
    char text[32];
    for (int digits = DBL_DIG; digits <= DBL_DECIMAL_DIG; digits++) {
        snprintf(text, sizeof text, "%.*g", digits, number == 0 ? 0 : number);
        if (strtod(text, NULL) == number)
            break;
    }
    fputs(text, page->stream);
}

static void scalar_write(const Page *page, const cJSON *value)
{
    char *text = memory_require(cJSON_PrintUnformatted(value));
    fputs(text, page->stream);
    cJSON_free(text);
}

static void line_break(const Page *page)
{
    if (page->spread)
        fprintf(page->stream, "\n%*s", page->depth * INDENT, "");
}

static void value_write(const Page *page, const cJSON *value);

static void children_write(const Page *page, const cJSON *parent)
{
    Page inner = {page->stream, page->spread, page->depth + 1};
    bool object = cJSON_IsObject(parent);
    fputc(object ? '{' : '[', page->stream);
    for (const cJSON *child = parent->child; child; child = child->next) {
        line_break(&inner);
        if (object) {
            scalar_write(page, &(cJSON){.type = cJSON_String, .valuestring = child->string});
            fputs(page->spread ? ": " : ":", page->stream);
        }
        value_write(&inner, child);
        if (child->next)
            fputc(',', page->stream);
    }
    line_break(page);
    fputc(object ? '}' : ']', page->stream);
}

static void value_write(const Page *page, const cJSON *value)
{
    if (cJSON_IsNumber(value) && isfinite(value->valuedouble))
        number_write(page, value->valuedouble);
    else if (value->child)
        children_write(page, value);
    else
        scalar_write(page, value);
}

static char *document_write(const cJSON *value, bool spread)
{
    char *text = NULL;
    size_t size = 0;
    Page page = {memory_require(open_memstream(&text, &size)), spread, 0};
    value_write(&page, value);
    line_break(&page);
    bool whole = !ferror(page.stream);
    return memory_require(fclose(page.stream) == 0 && whole ? text : NULL);
}

char *json_write_line(const cJSON *value)
{
    return document_write(value, false);
}

char *json_write_page(const cJSON *value)
{
    return document_write(value, true);
}

void json_print(const cJSON *value)
{
    char *text = json_write_line(value);
    text_print_json(text);
    free(text);
}
