#include "spelling.h"

#include "query.h"

#include <json/advice.h>

enum {
    MOST_LISTED = 16,
};

static const char *name_of(const cJSON *item)
{
    return cJSON_IsString(item) ? item->valuestring : json_string(item, "name");
}

bool spelling_refuse(Refusal *refusal, const char *what, const char *wrong, const cJSON *known)
{
    const char *nearest = advice_nearest_item(wrong, known);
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
