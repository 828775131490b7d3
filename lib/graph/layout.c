/* "layout": where an editor draws each module. It has no effect on the task. */
#include "task_file.h"

#include <json/expect.h>
#include <json/json.h>

static bool is_position(const cJSON *value)
{
    return cJSON_IsArray(value) && cJSON_GetArraySize(value) == 2 && cJSON_IsNumber(value->child) &&
           cJSON_IsNumber(value->child->next);
}

/* An id that no module has is allowed, so that one can be deleted in a text editor. */
DSPError layout_check(const DSPTaskFile *file)
{
    const cJSON *layout = json_get(file->root, "layout");
    if (!cJSON_IsObject(layout))
        return expect_type(layout, cJSON_Object);
    for (const cJSON *place = layout->child; place; place = place->next)
        if (!is_position(place))
            return node_fail(place, "a position is a list of two numbers, as in [240, 0]");
    return kdspNoError;
}
