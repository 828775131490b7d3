#include "import.h"

#include <errno.h>
#include <fcntl.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

static const char *contents_load(int file, size_t most, Included *included)
{
    struct stat status;
    if (fstat(file, &status) != 0 || !S_ISREG(status.st_mode))
        return "it is a folder, a pipe or a device, not a file";
    size_t size = (size_t)status.st_size < most ? (size_t)status.st_size : most;
    included->data = malloc(size + 1);
    ssize_t count = included->data ? read(file, included->data, size) : -1;
    if (count < 0)
        return strerror(errno);
    included->bytes = (size_t)count;
    return NULL;
}

const char *include_load(const char *path, size_t most, Included *included)
{
    included->identity = realpath(path, NULL);
    /* Opening a pipe would wait for a writer. */
    int file = included->identity ? open(path, O_RDONLY | O_CLOEXEC | O_NONBLOCK) : -1;
    if (file < 0)
        return strerror(errno);
    const char *problem = contents_load(file, most, included);
    close(file);
    return problem;
}
