#include "advice.h"

#include <stdio.h>
#include <string.h>

enum {
    LONGEST = 32, /* the rest of a name is not compared */
    MOST_LISTED = 10,
};

static size_t least(size_t a, size_t b)
{
    return a < b ? a : b;
}

/* Not tolower, which follows the locale. */
static int letter_fold(char letter)
{
    return letter >= 'A' && letter <= 'Z' ? letter - 'A' + 'a' : letter;
}

/* Letters to add, drop, change or swap with a neighbour. Case costs nothing. */
static size_t edit_distance(const char *a, const char *b)
{
    size_t rows = strnlen(a, LONGEST);
    size_t columns = strnlen(b, LONGEST);
    size_t cost[LONGEST + 1][LONGEST + 1] = {{0}};
    for (size_t i = 0; i <= LONGEST; i++)
        cost[i][0] = cost[0][i] = i;
    for (size_t i = 1; i <= rows; i++) {
        for (size_t j = 1; j <= columns; j++) {
            size_t change = cost[i - 1][j - 1] + (letter_fold(a[i - 1]) != letter_fold(b[j - 1]));
            cost[i][j] = least(change, least(cost[i - 1][j], cost[i][j - 1]) + 1);
            if (i > 1 && j > 1 && a[i - 1] == b[j - 2] && a[i - 2] == b[j - 1])
                cost[i][j] = least(cost[i][j], cost[i - 2][j - 2] + 1);
        }
    }
    return cost[rows][columns];
}

const char *advice_nearest(const char *wrong, const char *const *names)
{
    const char *nearest = NULL;
    size_t limit = (strnlen(wrong, LONGEST) + 1) / 3 + 1;
    for (; *names; names++) {
        size_t distance = edit_distance(wrong, *names);
        if (distance < limit) {
            nearest = *names;
            limit = distance;
        }
    }
    return nearest;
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
