/* The presets of `rtm preset`. */
#include "common/tuning/preset.h"
#include "common/tuning/preset_store.h"
#include "live.h"
#include "methods.h"

#include <errno.h>

bool method_list_presets(Call *call)
{
    Problem problem;
    cJSON *list = preset_store_list(call_text(call, "name"), &problem);
    if (!list)
        return call_pass_on(call, &problem, kdspSystemError);
    cJSON *names = cJSON_CreateArray();
    for (const cJSON *item = list->child; item; item = item->next)
        cJSON_AddItemToArray(names, cJSON_CreateString(json_string(item, "name")));
    call_give(call, "presets", names);
    cJSON_Delete(list);
    return true;
}

static bool file_require(Call *call, const char *path)
{
    Problem problem;
    return preset_store_find(call_text(call, "name"), call_text(call, "preset"), path, &problem) ||
           call_pass_on(call, &problem, kdspNotFound);
}

static bool file_may_destroy(Call *call, const char *path)
{
    Problem problem;
    return preset_may_destroy(path, &problem) ||
           call_refuse(call, kdspWrongState, "%s; it is left as it is", problem.text);
}

static bool file_save(Call *call, const char *path, Tuner *tuner)
{
    Problem problem;
    if (!file_may_destroy(call, path) || !live_open_tuner(call, tuner))
        return false;
    cJSON *preset = preset_capture(tuner, call_text(call, "name"), &problem);
    if (preset)
        preset_store_prepare(path);
    bool saved = preset && preset_write(preset, path, &problem);
    cJSON_Delete(preset);
    return saved || call_pass_on(call, &problem, kdspSystemError);
}

static bool file_apply(Call *call, const char *path, Tuner *tuner)
{
    Problem problem;
    if (!file_require(call, path) || !live_open_tuner(call, tuner))
        return false;
    cJSON *preset = preset_read(path, &problem);
    bool applied = preset && preset_apply(preset, path, tuner, &problem);
    cJSON_Delete(preset);
    if (applied)
        call->live->echo = (Echo){kdspParametersMessage, call_text(call, "name")};
    return applied || call_pass_on(call, &problem, kdspBadParameter);
}

static bool file_remove(Call *call, const char *path, Tuner *tuner)
{
    (void)tuner;
    return file_require(call, path) && file_may_destroy(call, path) &&
           (unlink(path) == 0 ||
            call_refuse(call, kdspSystemError, "%s: cannot remove it: %s", path, strerror(errno)));
}

static bool preset_act(Call *call, bool (*act)(Call *call, const char *path, Tuner *tuner))
{
    Problem problem;
    Tuner tuner = {0};
    char *path = preset_store_path(call_text(call, "name"), call_text(call, "preset"), &problem);
    bool done = path ? act(call, path, &tuner) : call_pass_on(call, &problem, kdspBadArgument);
    tuner_close(&tuner);
    free(path);
    return done;
}

bool method_save_preset(Call *call)
{
    return preset_act(call, file_save);
}

bool method_apply_preset(Call *call)
{
    return preset_act(call, file_apply);
}

bool method_remove_preset(Call *call)
{
    return preset_act(call, file_remove);
}
