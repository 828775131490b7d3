#include "spelling.h"

#include "query.h"

#include <ctype.h>
#include <stdio.h>
#include <string.h>

enum {
    MOST_EDITS = 3,
    MOST_LISTED = 16,
};

/* Whether that many letters added, dropped, changed or swapped make one of the other. */
static bool names_are_within(const char *a, const char *b, size_t edits)
{
    for (; *a && tolower((unsigned char)*a) == tolower((unsigned char)*b); a++)
        b++;
    if (!*a || !*b)
        return strlen(a) + strlen(b) <= edits;
    if (edits-- == 0)
        return false;
    return names_are_within(a + 1, b, edits) || names_are_within(a, b + 1, edits) ||
           names_are_within(a + 1, b + 1, edits) ||
           (a[0] == b[1] && a[1] == b[0] && names_are_within(a + 2, b + 2, edits));
}

static const char *name_of(const cJSON *item)
{
    return cJSON_IsString(item) ? item->valuestring : member_text(item, "name");
}

static const char *nearest_find(const char *wrong, const cJSON *known)
{
    const cJSON *item = NULL;
    for (size_t edits = 0; edits <= MOST_EDITS && edits <= (strlen(wrong) + 1) / 3; edits++) {
        cJSON_ArrayForEach (item, known) {
            if (names_are_within(wrong, name_of(item), edits))
                return name_of(item);
        }
    }
    return NULL;
}

bool spelling_refuse(Refusal *refusal, const char *what, const char *wrong, const cJSON *known)
{
    const char *nearest = nearest_find(wrong, known);
    refusal_write(refusal, "there is no %s \"%.200s\"", what, wrong);
    if (nearest)
        return refuse(refusal, "%s; did you mean \"%s\"?", refusal->text, nearest);
    int listed = 0;
    const cJSON *item = NULL;
    cJSON_ArrayForEach (item, known) {
        if (listed == MOST_LISTED)
            return refuse(refusal, "%s, ...", refusal->text);
        refusal_write(refusal, "%s%s %s", refusal->text,
                      listed++ ? "," : "; use one of:", name_of(item));
    }
    return false;
}
