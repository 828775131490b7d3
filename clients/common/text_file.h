/* Text files as editors save them, and the file names within them. */
#pragma once

#include "refusal.h"

enum {
    TEXT_FILE_MOST_BYTES = 64 << 20,
};

/* Takes UTF-8 or UTF-16, with or without a byte-order mark, and with any line ends. Gives UTF-8
 * whose lines end in \n, to be freed with free(). */
char *text_file_read(const char *path, Problem *problem);

bool text_is_utf8(const char *text);

/* JSON as people write it: comments and trailing commas are taken, and repeated keys are not.
 * `path` is the file that the text came from, or NULL for an argument. Free the result with
 * cJSON_Delete. */
cJSON *text_parse_json(const char *text, const char *path, Problem *problem);

/* `name` as seen from the folder of the file `origin`, which is "" for the current folder. "~/" is
 * the home folder. Free it with free(). */
char *text_file_resolve(const char *origin, const char *name);
