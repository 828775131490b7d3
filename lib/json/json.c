#include "json.h"

#include "utf8.h"

#include <errno.h>
#include <locale.h>

const char *json_find_bad_utf8(const char *text)
{
    for (size_t length = 0; *text; text += length) {
        length = utf8_length(text);
        if (length == 0)
            return text;
    }
    return NULL;
}

char *json_mend_utf8(char *text)
{
    for (char *bad = text; bad && (bad = (char *)json_find_bad_utf8(bad));)
        *bad = '?';
    return text;
}

/* A \u escape that is 0000 or lacks its four digits. cJSON reads either as the string's end. */
static const char *find_bad_escape(const char *text)
{
    for (; (text = strchr(text, '\\')) && text[1]; text += 2)
        if (text[1] == 'u' &&
            (strspn(text + 2, "0123456789abcdefABCDEF") < 4 || strncmp(text + 2, "0000", 4) == 0))
            return text;
    return NULL;
}

/* cJSON takes one byte of the decimal point from localeconv, whose answer all threads share, and
 * stops at the point if that is not what strtod expects. The second try is for when a thread of
 * the application has just put its own answer there. */
static cJSON *parse(const char *text, const char **stop)
{
    *stop = text;
    locale_t plain = newlocale(LC_ALL_MASK, "C", (locale_t)0);
    if (!plain)
        return NULL;
    locale_t before = uselocale(plain);
    cJSON *value = cJSON_ParseWithOpts(text, stop, true);
    uselocale(before);
    freelocale(plain);
    return value || **stop != '.' ? value : cJSON_ParseWithOpts(text, stop, true);
}

cJSON *json_parse(const char *text)
{
    const char *stop = NULL;
    return text ? parse(text, &stop) : NULL;
}

cJSON *json_parse_checked(const char *text, size_t bytes, JsonFault *fault)
{
    cJSON *value = NULL;
    size_t length = strlen(text);
    const char *stop = length < bytes ? text + length : json_find_bad_utf8(text);
    if (stop) {
        fault->detail = ": this is not UTF-8 text";
    } else if ((stop = find_bad_escape(text))) {
        fault->detail = ": \\u needs four hexadecimal digits, and a string cannot hold \\u0000";
    } else {
        /* Only errno tells cJSON's lack of memory from damage. */
        errno = 0;
        value = parse(text, &stop);
        fault->detail = errno == ENOMEM ? NULL : "";
    }
    fault->offset = (size_t)(stop - text);
    return value;
}

double json_fifo_rate(const cJSON *description, const cJSON *values, double own)
{
    const cJSON *parameter = NULL;
    cJSON_ArrayForEach (parameter, json_get(description, "parameters")) {
        double rate = json_true(parameter, "is_fifo_rate")
                          ? json_number(values, json_text(parameter, "name"), 0)
                          : 0;
        if (rate > 0)
            return rate;
    }
    return own;
}
