#include "site.h"

#include <stdarg.h>

Site site_below(const Site *site, const char *name)
{
    Site below = {.problem = site->problem};
    snprintf(below.path, sizeof below.path, "%.127s%s%.127s", site->path, *site->path ? "." : "",
             name);
    return below;
}

Site site_of_item(const Site *site, size_t index)
{
    char digits[24];
    snprintf(digits, sizeof digits, "%zu", index);
    return site_below(site, digits);
}

cJSON *site_refuse(const Site *site, const char *format, ...)
{
    char cause[640];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(cause, sizeof cause, format, arguments);
    va_end(arguments);
    problem_set(site->problem, kdspBadParameter, "%s", cause);
    problem_in_parameter(site->problem, site->path);
    return NULL;
}

cJSON *site_refuse_name(const Site *site, const char *what, const cJSON *array)
{
    char names[400] = "";
    size_t used = 0;
    for (const cJSON *item = array ? array->child : NULL; item && used < sizeof names;
         item = item->next) {
        const char *name = cJSON_IsString(item) ? item->valuestring : json_text(item, "name");
        used += (size_t)snprintf(names + used, sizeof names - used, "%s%s", used ? ", " : "", name);
    }
    return used ? site_refuse(site, "%s; use one of: %s", what, names)
                : site_refuse(site, "%s; there are none", what);
}

cJSON *site_made(const Site *site, cJSON *item)
{
    if (!item)
        problem_no_memory(site->problem);
    return item;
}
