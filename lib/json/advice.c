#include "advice.h"

#include <sys/param.h>

enum {
    MOST_LISTED = 10,
    LONGEST = 32, /* the rest of a name is not compared */
};

/* Not tolower, which follows the locale. */
static int nearest_fold(char letter)
{
    return letter >= 'A' && letter <= 'Z' ? letter - 'A' + 'a' : letter;
}

/* Letters to add, drop, change or swap with a neighbour. Case costs nothing. */
static size_t nearest_distance(const char *a, const char *b)
{
    size_t rows = strnlen(a, LONGEST);
    size_t columns = strnlen(b, LONGEST);
    size_t cost[LONGEST + 1][LONGEST + 1] = {{0}};
    for (size_t i = 0; i <= LONGEST; i++)
        cost[i][0] = cost[0][i] = i;
    for (size_t i = 1; i <= rows; i++) {
        for (size_t j = 1; j <= columns; j++) {
            size_t change = cost[i - 1][j - 1] + (nearest_fold(a[i - 1]) != nearest_fold(b[j - 1]));
            cost[i][j] = MIN(change, MIN(cost[i - 1][j], cost[i][j - 1]) + 1);
            if (i > 1 && j > 1 && a[i - 1] == b[j - 2] && a[i - 2] == b[j - 1])
                cost[i][j] = MIN(cost[i][j], cost[i - 2][j - 2] + 1);
        }
    }
    return cost[rows][columns];
}

Nearest nearest_begin(const char *wrong)
{
    return (Nearest){wrong, NULL, (strnlen(wrong, LONGEST) + 1) / 3 + 1};
}

void nearest_offer(Nearest *nearest, const char *name)
{
    size_t distance = name ? nearest_distance(nearest->wrong, name) : nearest->limit;
    if (distance < nearest->limit)
        *nearest = (Nearest){nearest->wrong, name, distance};
}

const char *advice_nearest_item(const char *wrong, const cJSON *items)
{
    Nearest nearest = nearest_begin(wrong);
    const cJSON *item = NULL;
    cJSON_ArrayForEach (item, items)
        nearest_offer(&nearest, cJSON_IsString(item) ? item->valuestring : json_text(item, "name"));
    return nearest.name;
}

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
