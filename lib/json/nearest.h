/* Finding the name that someone meant, for an error message. */
#ifndef RTM_JSON_NEAREST_H
#define RTM_JSON_NEAREST_H

#include <string.h>

enum {
    NEAREST_LONGEST = 32
}; /* the rest of a name is not compared */

typedef struct Nearest {
    const char *wrong;
    const char *name; /* the best that was offered; NULL if none was near */
    size_t limit;
} Nearest;

static inline size_t nearest_least(size_t a, size_t b)
{
    return a < b ? a : b;
}

/* Not tolower, which follows the locale. */
static inline int nearest_fold(char letter)
{
    return letter >= 'A' && letter <= 'Z' ? letter - 'A' + 'a' : letter;
}

/* Letters to add, drop, change or swap with a neighbour. Case costs nothing. */
static inline size_t nearest_distance(const char *a, const char *b)
{
    size_t rows = strnlen(a, NEAREST_LONGEST);
    size_t columns = strnlen(b, NEAREST_LONGEST);
    size_t cost[NEAREST_LONGEST + 1][NEAREST_LONGEST + 1] = {{0}};
    for (size_t i = 0; i <= NEAREST_LONGEST; i++)
        cost[i][0] = cost[0][i] = i;
    for (size_t i = 1; i <= rows; i++) {
        for (size_t j = 1; j <= columns; j++) {
            size_t change = cost[i - 1][j - 1] + (nearest_fold(a[i - 1]) != nearest_fold(b[j - 1]));
            cost[i][j] = nearest_least(change, nearest_least(cost[i - 1][j], cost[i][j - 1]) + 1);
            if (i > 1 && j > 1 && a[i - 1] == b[j - 2] && a[i - 2] == b[j - 1])
                cost[i][j] = nearest_least(cost[i][j], cost[i - 2][j - 2] + 1);
        }
    }
    return cost[rows][columns];
}

static inline Nearest nearest_begin(const char *wrong)
{
    return (Nearest){wrong, NULL, (strnlen(wrong, NEAREST_LONGEST) + 1) / 3 + 1};
}

static inline void nearest_offer(Nearest *nearest, const char *name)
{
    size_t distance = name ? nearest_distance(nearest->wrong, name) : nearest->limit;
    if (distance < nearest->limit)
        *nearest = (Nearest){nearest->wrong, name, distance};
}

#endif
