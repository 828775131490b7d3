#include "quotes.h"

#include "harness.h"

const char *quotes_write(const char *name, const char *text)
{
    char *json = strdup(text);
    for (char *at = json; at && (at = strchr(at, '\''));)
        *at = '"';
    scratch_write(name, json);
    free(json);
    return name;
}
