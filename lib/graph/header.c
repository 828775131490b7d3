/* The keys that describe the task as a whole. */
#include "task_file.h"

#include <json/expect.h>
#include <json/json.h>
#include <wire/protocol.h>

DSPError header_read(DSPTaskFile *file)
{
    static const char *const keys[] = {"version", "name",  "at",     "on_fault", "split",
                                       "modules", "wires", "layout", "$schema",  NULL};
    const cJSON *root = file->root;
    int point = kdspPostprocessPoint - kdspInputPoint;
    int on_fault = kdspBypassOnFault;
    file->info.split = kdspSplitAsNeeded;

    /* The version comes first, since it explains any key that is not known. */
    DSPError error = expect_version(json_get(root, "version"));
    if (!error)
        error = expect_keys(root, keys);
    if (!error)
        error = expect_type(json_get(root, "$schema"), cJSON_String);
    if (!error)
        error = expect_name(json_get(root, "name"), file->info.name);
    if (!error)
        error = expect_choice(json_get(root, "at"), point_names + kdspInputPoint, &point);
    if (!error)
        error = expect_choice(json_get(root, "on_fault"), fault_action_names, &on_fault);
    if (!error)
        error = expect_count(json_get(root, "split"), kdspMaxDSPs, &file->info.split);
    file->info.point = (DSPPatchPoint)(kdspInputPoint + point);
    file->info.on_fault = (DSPFaultAction)on_fault;
    return error;
}
