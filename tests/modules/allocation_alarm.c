/* Preloaded into rtmd and rtm-dsp: says on standard error when a thread that must not allocate
 * does. */
#include <stdlib.h>
#include <string.h>
#include <sys/prctl.h>
#include <unistd.h>

// NOLINTBEGIN(bugprone-reserved-identifier,cert-dcl37-c,cert-dcl51-cpp,readability-inconsistent-declaration-parameter-name)
void *__libc_malloc(size_t bytes);
void *__libc_calloc(size_t count, size_t bytes);
void *__libc_realloc(void *memory, size_t bytes);
void *__libc_memalign(size_t alignment, size_t bytes);
void __libc_free(void *memory);

static void check_thread(void)
{
    static const char alarm[] = "ALLOCATION ON A REAL-TIME THREAD\n";
    char name[16] = "";
    prctl(PR_GET_NAME, name);
    if (!strcmp(name, "rtm-realtime") || !strcmp(name, "rtm-timeshare") ||
        !strcmp(name, "rtm-clock"))
        if (write(STDERR_FILENO, alarm, sizeof alarm - 1) < 0)
            abort();
}

#pragma GCC visibility push(default)

void *malloc(size_t bytes)
{
    check_thread();
    return __libc_malloc(bytes);
}

void *calloc(size_t count, size_t bytes)
{
    check_thread();
    return __libc_calloc(count, bytes);
}

void *realloc(void *memory, size_t bytes)
{
    check_thread();
    return __libc_realloc(memory, bytes);
}

void *aligned_alloc(size_t alignment, size_t bytes)
{
    check_thread();
    return __libc_memalign(alignment, bytes);
}

int posix_memalign(void **memory, size_t alignment, size_t bytes)
{
    *memory = aligned_alloc(alignment, bytes);
    return !*memory;
}

void free(void *memory)
{
    if (memory)
        check_thread();
    __libc_free(memory);
}
// NOLINTEND(bugprone-reserved-identifier,cert-dcl37-c,cert-dcl51-cpp,readability-inconsistent-declaration-parameter-name)
