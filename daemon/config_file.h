/* rtmd.json: a member for each option, in the same JSON as task files and by the same parser. */
#pragma once

#include "option_table.h"

#include <limits.h>

/* The one file that a daemon with this command line reads. False, with `path` empty, if none. */
bool config_file_find(const Options *options, char path[PATH_MAX]);

/* Sets the options that the file names. */
bool config_file_read(const char *path, Options *options, Problem *problem);
