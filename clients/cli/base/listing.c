#include "listing.h"

#include "common/allocation.h"
#include "common/terminal/text.h"

#include <stdlib.h>
#include <string.h>

/* Whether it reads back as it is printed, with no quotes round it. */
static bool text_is_plain(const char *text)
{
    size_t characters = 0;
    for (const char *at = text; *at; at++)
        characters += (*at & 0xC0) != 0x80;
    return *text != '"' && !strchr(text, ' ') && text_width(text) == characters;
}

void listing_print_json(const cJSON *value)
{
    char *json = memory_require(json_print(value));
    text_print_json(json);
    free(json);
}

static void line_print(const char *path, const cJSON *value)
{
    text_print(stdout, path);
    putchar('=');
    if (cJSON_IsString(value) && text_is_plain(value->valuestring))
        puts(value->valuestring);
    else
        listing_print_json(value);
}

void listing_walk(const char *path, const cJSON *value, ListingVisitor *visit)
{
    if (!cJSON_IsObject(value) && !cJSON_IsObject(value->child)) {
        visit(path, value);
        return;
    }
    size_t index = 0;
    for (const cJSON *part = value->child; part; part = part->next) {
        char *inner = part->string ? string_new("%s%s%s", path, *path ? "." : "", part->string)
                                   : string_new("%s.%zu", path, index++);
        listing_walk(inner, part, visit);
        free(inner);
    }
}

void listing_print(const char *path, const cJSON *value)
{
    listing_walk(path, value, line_print);
}

Status listing_show(DSPError error, cJSON *answer, bool json, void (*print)(const cJSON *answer))
{
    if (!error)
        (json ? listing_print_json : print)(answer);
    cJSON_Delete(answer);
    return report_call(error);
}
