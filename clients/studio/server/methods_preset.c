/* The presets of `rtm preset`. */
#include "common/tuning/preset.h"
#include "common/tuning/preset_store.h"
#include "live.h"
#include "methods.h"

#include <errno.h>

bool method_list_presets(Call *call)
{
    Refusal refusal;
    cJSON *list = preset_store_list(call_text(call, "name"), &refusal);
    if (!list)
        return call_pass_on(call, &refusal, kdspSystemError);
    cJSON *names = cJSON_CreateArray();
    for (const cJSON *item = list->child; item; item = item->next)
        cJSON_AddItemToArray(names, cJSON_CreateString(json_string(item, "name")));
    call_give(call, "presets", names);
    cJSON_Delete(list);
    return true;
}

static bool file_require(Call *call, const char *path)
{
    Refusal refusal;
    return preset_store_find(call_text(call, "name"), call_text(call, "preset"), path, &refusal) ||
           call_pass_on(call, &refusal, kdspNotFound);
}

static bool file_may_destroy(Call *call, const char *path)
{
    Refusal refusal;
    return preset_may_destroy(path, &refusal) ||
           call_refuse(call, kdspWrongState, "%s; it is left as it is", refusal.text);
}

static bool file_save(Call *call, const char *path, Tuner *tuner)
{
    Refusal refusal;
    if (!file_may_destroy(call, path) || !live_open_tuner(call, tuner))
        return false;
    cJSON *preset = preset_capture(tuner, call_text(call, "name"), &refusal);
    if (preset)
        preset_store_prepare(path);
    bool saved = preset && preset_write(preset, path, &refusal);
    cJSON_Delete(preset);
    return saved || call_pass_on(call, &refusal, kdspSystemError);
}

static bool file_apply(Call *call, const char *path, Tuner *tuner)
{
    Refusal refusal;
    if (!file_require(call, path) || !live_open_tuner(call, tuner))
        return false;
    cJSON *preset = preset_read(path, &refusal);
    bool applied = preset && preset_apply(preset, path, tuner, &refusal);
    cJSON_Delete(preset);
    if (applied)
        call->live->echo = (Echo){kdspParametersMessage, call_text(call, "name")};
    return applied || call_pass_on(call, &refusal, kdspBadParameter);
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
    Refusal refusal;
    Tuner tuner = {0};
    char *path = preset_store_path(call_text(call, "name"), call_text(call, "preset"), &refusal);
    bool done = path ? act(call, path, &tuner) : call_pass_on(call, &refusal, kdspBadArgument);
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
