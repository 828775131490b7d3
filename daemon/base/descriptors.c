#include "descriptors.h"

#include <errno.h>
#include <fcntl.h>
#include <string.h>
#include <sys/mman.h>
#include <sys/resource.h>
#include <unistd.h>

enum {
    RESERVE = 128
};

void descriptors_fill_standard(void)
{
    int file = 0;
    do
        file = open("/dev/null", O_RDWR);
    while (file >= 0 && file <= STDERR_FILENO);
    if (file >= 0)
        close(file);
}

void descriptors_raise_limit(void)
{
    struct rlimit limit;
    if (getrlimit(RLIMIT_NOFILE, &limit) != 0)
        return;
    limit.rlim_cur = limit.rlim_max;
    setrlimit(RLIMIT_NOFILE, &limit);
}

/* The kernel hands out the lowest free number, so a high one means that few are left. */
bool descriptors_can_spare(int file, Problem *problem)
{
    struct rlimit limit;
    return getrlimit(RLIMIT_NOFILE, &limit) != 0 || (rlim_t)file + RESERVE < limit.rlim_cur ||
           problem_set(problem, kdspLimitReached,
                       "rtmd is near its limit of %lu open files; raise it with ulimit -n",
                       (unsigned long)limit.rlim_cur);
}

static bool fill(int file, const char *contents, size_t bytes)
{
    if (!contents)
        return ftruncate(file, (off_t)bytes) == 0;
    for (size_t done = 0; done < bytes;) {
        ssize_t written = write(file, contents + done, bytes - done);
        if (written <= 0)
            return false;
        done += (size_t)written;
    }
    return true;
}

int descriptors_new_memory(const char *name, const void *contents, size_t bytes, Problem *problem)
{
    int seals = F_SEAL_SEAL | F_SEAL_SHRINK | F_SEAL_GROW | (contents ? F_SEAL_WRITE : 0);
    int file = memfd_create(name, MFD_CLOEXEC | MFD_ALLOW_SEALING);
    if (file >= 0 && fill(file, contents, bytes) && fcntl(file, F_ADD_SEALS, seals) == 0)
        return file;
    problem_set(problem, kdspNotEnoughMemory, "cannot make %zu bytes of shared memory: %s", bytes,
                strerror(errno));
    if (file >= 0)
        close(file);
    return -1;
}
