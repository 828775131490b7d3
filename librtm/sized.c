#include "sized.h"

#include "last_error.h"

#include <string.h>

static size_t size_of(const void *sized)
{
    return *(const size_t *)sized;
}

DSPError sized_check(const void *theirs, const char *name)
{
    enum {
        LARGEST_CREDIBLE = 1 << 16
    };
    if (!theirs)
        return error_missing(name);
    if (size_of(theirs) < sizeof(size_t) || size_of(theirs) > LARGEST_CREDIBLE)
        return error_set(kdspBadArgument, "'%s' gives its size as %zu: start it with DSP_SIZED",
                         name, size_of(theirs));
    return kdspNoError;
}

DSPError sized_read(void *ours, size_t size, const void *theirs)
{
    memset(ours, 0, size);
    if (!theirs)
        return kdspNoError;
    DSPError error = sized_check(theirs, "options");
    if (error)
        return error;
    for (size_t i = size; i < size_of(theirs); i++)
        if (((const char *)theirs)[i])
            return error_set(kdspBadArgument, "an option is set that librtm %s does not know",
                             RTM_VERSION);
    memcpy(ours, theirs, size_of(theirs) < size ? size_of(theirs) : size);
    return kdspNoError;
}

void sized_write(void *theirs, const void *ours, size_t size)
{
    size_t shared = size_of(theirs) < size ? size_of(theirs) : size;
    memcpy((char *)theirs + sizeof(size_t), (const char *)ours + sizeof(size_t),
           shared - sizeof(size_t));
}
