/* Choosing the format of a file that is to be written. */
#ifndef RTM_CLI_CONTAINER_H
#define RTM_CLI_CONTAINER_H

#include "encoding.h"

#include <signal/layout.h>

#define LENGTH_UNKNOWN UINT64_MAX
#define MOST_FILE_RATE 50000000 /* that the converters take */

typedef struct SoundShape {
    uint32_t rate, channels;
    uint64_t length; /* samples in each channel, at most; or LENGTH_UNKNOWN */
    int encoding;
    bool insist; /* on the encoding; else the nearest that the container has will do */

    /* A reader gives the channels in WAV's order. A writer takes them in any, and takes a layout
     * with another count of channels for the usual one. */
    Layout layout;
    bool layout_is_stated; /* by the file or its format, and not guessed from the count */
} SoundShape;

/* The container follows the extension of `path`. It is WAV by default, or RF64 if WAV might not
 * hold it all. */
Status container_choose(const char *path, const SoundShape *shape, SF_INFO *info);

#endif
