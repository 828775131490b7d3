#include "parse.h"

#include <locale.h>
#include <stdbool.h>

static cJSON *parse_in_c_locale(const char *text, const char **stop)
{
    locale_t plain = newlocale(LC_ALL_MASK, "C", (locale_t)0);
    if (!plain)
        return NULL;
    locale_t before = uselocale(plain);
    cJSON *value = cJSON_ParseWithOpts(text, stop, true);
    uselocale(before);
    freelocale(plain);
    return value;
}

/* cJSON takes one byte of the decimal point from localeconv, whose answer all threads share, and
 * fails if that is not what strtod expects. librtm prints in the C locale, so it reads in it too.
 * The second try is for when a thread of the application has just put its own answer there. */
cJSON *parse_json(const char *text, const char **stop)
{
    cJSON *value = parse_in_c_locale(text, stop);
    return value ? value : cJSON_ParseWithOpts(text, stop, true);
}
