#include "refusal.h"

#include <json/advice.h>
#include <json/json.h>

#include <stdio.h>

enum {
    MOST_LISTED = 16,
};

bool refuse_name(Problem *problem, const char *what, const char *wrong, const cJSON *known)
{
    const char *nearest = advice_nearest_item(wrong, known);
    refuse(problem, "there is no %s \"%.200s\"", what, wrong);
    if (nearest)
        return refuse(problem, "%s; did you mean \"%s\"?", problem->text, nearest);
    int listed = 0;
    const cJSON *item = NULL;
    cJSON_ArrayForEach (item, known) {
        if (listed == MOST_LISTED)
            return refuse(problem, "%s, ...", problem->text);
        const char *name = cJSON_IsString(item) ? item->valuestring : json_string(item, "name");
        refuse(problem, "%s%s %s", problem->text, listed++ ? "," : "; use one of:", name);
    }
    return false;
}

bool refusal_locate(Problem *problem, const char *place)
{
    return problem->code == kdspBadParameter && problem_locate(problem, "%.1000s", place);
}

bool refusal_locate_part(Problem *problem, const char *name)
{
    char path[sizeof problem->parameter];
    bool has_path = *problem->parameter;
    snprintf(path, sizeof path, "%.100s%s%.150s", name, has_path ? "." : "", problem->parameter);
    refuse(problem, "%.200s%s%s", name, has_path ? "." : ": ", problem->text);
    snprintf(problem->parameter, sizeof problem->parameter, "%s", *path ? path : ".");
    return false;
}
