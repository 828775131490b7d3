#include "text.h"

#include <json/utf8.h>

#include <locale.h>
#include <string.h>
#include <wchar.h>

static bool code_is_safe(uint32_t code)
{
    bool control = code < 0x20 || (code >= 0x7F && code < 0xA0);
    bool layout = (code >= 0x2028 && code <= 0x202E) || (code >= 0x2066 && code <= 0x2069);
    return !control && !layout;
}

/* A byte that is not valid is taken by itself, and is its own code. */
TextCharacter text_take(const char **text)
{
    TextCharacter taken = {.code = (unsigned char)**text};
    size_t length = utf8_decode(*text, &taken.code);
    taken.is_safe = length > 0 && code_is_safe(taken.code);
    *text += length ? length : 1;
    if (length == 4)
        snprintf(taken.escape, sizeof taken.escape, "\\U%08x", taken.code);
    else if (length > 1)
        snprintf(taken.escape, sizeof taken.escape, "\\u%04x", taken.code);
    else if (!taken.is_safe)
        snprintf(taken.escape, sizeof taken.escape, "\\x%02x", taken.code);
    return taken;
}

static void characters_print(FILE *stream, const char *text, bool json)
{
    while (*text) {
        const char *start = text;
        TextCharacter character = text_take(&text);
        if (character.is_safe)
            fwrite(start, 1, (size_t)(text - start), stream);
        else if (json)
            fprintf(stream, "\\u%04x", character.code);
        else
            fputs(character.escape, stream);
    }
}

void text_print(FILE *stream, const char *text)
{
    characters_print(stream, text, false);
}

void text_print_wrapped(FILE *stream, const char *text)
{
    enum {
        LINE = 80
    };
    for (size_t column = 0; *text; text += strspn(text, " ")) {
        char word[LINE + 1];
        snprintf(word, sizeof word, "%.*s", (int)strcspn(text, " "), text);
        bool breaks = column + 1 + text_width(word) > LINE;
        if (column > 0)
            fputc(breaks ? '\n' : ' ', stream);
        column = (breaks || column == 0 ? 0 : column + 1) + text_width(word);
        text_print(stream, word);
        text += strlen(word);
    }
    fputc('\n', stream);
}

/* In UTF-8, whatever the user's locale. */
static size_t character_width(uint32_t code)
{
    locale_t utf8 = code < 0x80 ? (locale_t)0 : newlocale(LC_CTYPE_MASK, "C.UTF-8", (locale_t)0);
    if (!utf8)
        return 1;
    locale_t before = uselocale(utf8);
    int width = wcwidth((wchar_t)code);
    freelocale(uselocale(before));
    return width < 0 ? 1 : (size_t)width;
}

size_t text_width(const char *text)
{
    size_t width = 0;
    while (*text) {
        TextCharacter character = text_take(&text);
        width += character.is_safe ? character_width(character.code) : strlen(character.escape);
    }
    return width;
}

void text_print_json(const char *json)
{
    characters_print(stdout, json, true);
    putchar('\n');
}
