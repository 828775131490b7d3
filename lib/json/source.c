#include "source.h"

#include "json.h"
#include "utf8.h"

#include <stdio.h>
#include <string.h>

static const char byte_order_mark[] = "\xEF\xBB\xBF";

static uint32_t utf16_unit(const unsigned char *bytes, bool big_endian)
{
    return big_endian ? (uint32_t)bytes[0] << 8 | bytes[1] : (uint32_t)bytes[1] << 8 | bytes[0];
}

/* Stops at what is not UTF-16, and says whether it got to the end. */
static bool utf16_decode(const unsigned char *data, size_t bytes, bool big_endian, char *text,
                         size_t *length)
{
    for (size_t i = 0; i + 1 < bytes; i += 2) {
        uint32_t code = utf16_unit(data + i, big_endian);
        uint32_t next = i + 3 < bytes ? utf16_unit(data + i + 2, big_endian) : 0;
        if (utf16_is_high(code) && utf16_is_low(next)) {
            code = utf16_join(code, next);
            i += 2;
        } else if (utf16_is_high(code) || utf16_is_low(code)) {
            return false;
        }
        *length += utf8_encode(code, text + *length);
    }
    return bytes % 2 == 0;
}

/* Nearly every file starts with an ASCII character, so UTF-16 shows even without its mark. */
static bool text_decode(const unsigned char *data, size_t bytes, char *text, size_t *length)
{
    if (bytes >= 2 && (data[0] == 0 || memcmp(data, "\xFE\xFF", 2) == 0))
        return utf16_decode(data, bytes, true, text, length);
    if (bytes >= 2 && (data[1] == 0 || memcmp(data, "\xFF\xFE", 2) == 0))
        return utf16_decode(data, bytes, false, text, length);
    memcpy(text, data, bytes);
    *length = bytes;
    return true;
}

static DSPError source_check(const Source *source, size_t length, bool whole)
{
    size_t first_nul = strlen(source->text);
    if (first_nul < length)
        return source_fail(
            source, kdspBadTaskFile, first_nul, "",
            "a NUL byte: this is a binary file, or UTF-32; it must be text in UTF-8 or UTF-16");
    if (!whole)
        return source_fail(source, kdspBadTaskFile, length, "",
                           "this is not valid UTF-16; save the file as UTF-8");
    return kdspNoError;
}

DSPError source_decode(Source *source, const char *name, const void *data, size_t bytes)
{
    source->name = strdup(name);
    /* Two bytes of UTF-16 make at most three of UTF-8. */
    source->text = calloc(bytes + bytes / 2 + sizeof byte_order_mark, 1);
    if (!source->name || !source->text)
        return source_fail_for_memory(source);

    size_t length = 0;
    bool whole = text_decode(data, bytes, source->text, &length);
    size_t mark = strlen(byte_order_mark);
    if (memcmp(source->text, byte_order_mark, mark) == 0) {
        length -= mark;
        memmove(source->text, source->text + mark, length + 1);
    }
    return source_check(source, length, whole);
}

void source_free(Source *source)
{
    for (size_t i = 0; i < source->origin_count; i++)
        free(source->origins[i].place);
    free(source->origins);
    free(source->name);
    free(source->text);
}

DSPError source_check_utf8(const Source *source)
{
    const char *bad = json_find_bad_utf8(source->text);
    if (!bad)
        return kdspNoError;
    return source_fail(source, kdspBadTaskFile, (size_t)(bad - source->text), "",
                       source->name ? "this is not valid UTF-8; save the file as UTF-8"
                                    : "this is not valid UTF-8");
}

bool source_add_origin(Source *source, size_t offset, const char *place)
{
    Origin *origins = reallocarray(source->origins, source->origin_count + 1, sizeof *origins);
    if (!origins)
        return false;
    source->origins = origins;
    origins[source->origin_count] = (Origin){offset, strdup(place)};
    return origins[source->origin_count++].place != NULL;
}

SourcePlace source_place(const Source *source, size_t offset)
{
    SourcePlace place = {1, 1};
    for (const char *at = source->text; at < source->text + offset; at++) {
        if (*at == '\n' || (*at == '\r' && at[1] != '\n'))
            place = (SourcePlace){place.line + 1, 1};
        else if ((*at & 0xC0) != 0x80)
            place.column++;
    }
    return place;
}

DSPError source_locate(const Source *source, Problem *problem, size_t offset, const char *path)
{
    problem->is_in_text = true;
    problem->offset = offset;
    snprintf(problem->path, sizeof problem->path, "%s", path);
    if (source->is_copy)
        return (DSPError)problem->code;
    for (size_t i = source->origin_count; i-- > 0;) {
        if (source->origins[i].offset <= offset) {
            problem_locate(problem, "%s", source->origins[i].place);
            return (DSPError)problem->code;
        }
    }
    SourcePlace place = source_place(source, offset);
    if (*path)
        problem_locate(problem, "%s", path);
    if (source->name)
        problem_locate(problem, "%s:%zu:%zu", source->name, place.line, place.column);
    else
        problem_locate(problem, "at character %zu", place.column);
    return (DSPError)problem->code;
}

DSPError source_fail(const Source *source, DSPError code, size_t offset, const char *path,
                     const char *cause)
{
    problem_set(source->problem, (int)code, "%s", cause);
    return source_locate(source, source->problem, offset, path);
}
