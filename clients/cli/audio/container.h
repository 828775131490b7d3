/* Choosing the format of a file that is to be written, and the order of its channels. */
#ifndef RTM_CLI_CONTAINER_H
#define RTM_CLI_CONTAINER_H

#include "encoding.h"

#include <soundfile/file_layout.h>
#include <soundfile/shape.h>

#define MOST_FILE_RATE 50000000 /* that the converters take */

/* Whether the extension names a format that rtm reads and cannot write. */
bool container_is_foreign(const char *path);

/* The container follows the extension of `path`. It is WAV by default, or RF64 if WAV might not
 * hold it all. */
Status container_choose(const char *path, const SoundShape *shape, SF_INFO *info);

typedef struct Arrangement {
    Reorder reorder;  /* into the container's order. Its layout is what the file is to say. */
    bool is_unstated; /* the layout is a guess, which a reader would make too */
} Arrangement;

/* Warns of positions that the container cannot hold, and refuses what would lose sound. */
Status container_arrange(const char *path, const SoundShape *shape, const SF_INFO *info,
                         Arrangement *arrangement);

#endif
