/* What the page may call. */
#pragma once

#include "call.h"

/* Sets the call's method, and checks its params. */
bool method_find(Call *call);

/* methods_file.c */
bool method_list_modules(Call *call);
bool method_describe_module(Call *call);
bool method_read_file(Call *call);
bool method_check_file(Call *call);

/* methods_install.c */
bool method_install_task(Call *call);

/* methods_task.c */
bool method_open_task(Call *call);
bool method_set_values(Call *call);
bool method_get_values(Call *call);
bool method_start_task(Call *call);
bool method_stop_task(Call *call);
bool method_remove_task(Call *call);
bool method_keep_task(Call *call);
bool method_open_probe(Call *call);
bool method_close_probe(Call *call);

/* methods_preset.c */
bool method_list_presets(Call *call);
bool method_save_preset(Call *call);
bool method_apply_preset(Call *call);
bool method_remove_preset(Call *call);
