#include "advice.h"

#include "nearest.h"

#include <stdio.h>
#include <string.h>

enum {
    MOST_LISTED = 10
};

const char *advice_nearest(const char *wrong, const char *const *names)
{
    Nearest nearest = nearest_begin(wrong);
    for (; *names; names++)
        nearest_offer(&nearest, *names);
    return nearest.name;
}

static void advice_append(Advice *advice, const char *lead, const char *word)
{
    size_t length = strlen(advice->text);
    snprintf(advice->text + length, sizeof advice->text - length, "%s%s", lead, word);
}

Advice advice_for_name(const char *wrong, const char *const *names)
{
    Advice advice = {""};
    const char *nearest = advice_nearest(wrong, names);
    if (nearest) {
        snprintf(advice.text, sizeof advice.text, "did you mean \"%s\"?", nearest);
        return advice;
    }
    for (size_t i = 0; names[i] && i <= MOST_LISTED; i++)
        advice_append(&advice, i ? ", " : "the choices are ", i < MOST_LISTED ? names[i] : "...");
    return advice;
}
