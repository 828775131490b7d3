/* Keeping what a frame uses in memory: locked as far as the limit allows, and touched ahead. */
#pragma once

#include <errno.h>
#include <link.h>
#include <stdbool.h>
#include <stdint.h>
#include <sys/mman.h>
#include <sys/resource.h>
#include <unistd.h>

/* Raises the limit as far as it goes. A privileged process may pass it, which only trying shows. */
static inline bool resident_is_unlimited(void)
{
    struct rlimit limit;
    if (getrlimit(RLIMIT_MEMLOCK, &limit) != 0)
        return false;
    limit.rlim_cur = limit.rlim_max;
    if (setrlimit(RLIMIT_MEMLOCK, &limit) == 0 && limit.rlim_max == RLIM_INFINITY)
        return true;
    size_t bytes = limit.rlim_max + (size_t)getpagesize();
    void *trial = mmap(NULL, bytes, PROT_NONE, MAP_PRIVATE | MAP_ANONYMOUS | MAP_NORESERVE, -1, 0);
    if (trial == MAP_FAILED)
        return false;
    bool passed = mlock2(trial, bytes, MLOCK_ONFAULT) == 0;
    munmap(trial, bytes);
    return passed;
}

/* Locks every page from its first use on, unless there is a limit: reaching that would make a later
 * mapping fail. `which` is MCL_CURRENT, perhaps with MCL_FUTURE, after which MAP_POPULATE does
 * nothing. */
static inline void resident_lock_all(int which)
{
    if (resident_is_unlimited())
        mlockall(which | MCL_ONFAULT);
}

/* Locks these pages from their first use on, if the limit leaves room for them. */
static inline void resident_lock(const void *start, size_t bytes)
{
    mlock2(start, bytes, MLOCK_ONFAULT);
}

/* Faults in memory without changing it, even while another thread uses it. */
static inline void resident_touch(void *start, size_t bytes, bool writable)
{
    size_t page = (size_t)getpagesize();
    char *first = start;
    size_t into_page = (uintptr_t)first % page;
    int advice = writable ? MADV_POPULATE_WRITE : MADV_POPULATE_READ;
    if (madvise(first - into_page, bytes + into_page, advice) == 0 || errno != EINVAL)
        return;
    /* Linux before 5.14 has no such advice. */
    for (volatile char *at = first; at < first + bytes; at += page - (uintptr_t)at % page) {
        if (writable)
            __atomic_fetch_or(at, 0, __ATOMIC_RELAXED);
        else
            (void)*at;
    }
}

static inline void resident_hold(void *start, size_t bytes, bool writable)
{
    resident_lock(start, bytes);
    resident_touch(start, bytes, writable);
}

static inline char *resident_segment(const struct dl_phdr_info *object, const ElfW(Phdr) * segment)
{
    return (char *)(object->dlpi_addr + segment->p_vaddr); // NOLINT(performance-no-int-to-ptr)
}

static inline int resident_visit_code(struct dl_phdr_info *object, size_t size, void *context)
{
    (void)size;
    (void)context;
    bool is_program = !*object->dlpi_name;
    for (unsigned i = 0; i < object->dlpi_phnum; i++) {
        const ElfW(Phdr) *segment = &object->dlpi_phdr[i];
        if (segment->p_type != PT_LOAD || segment->p_flags & PF_W)
            continue;
        resident_lock(resident_segment(object, segment), segment->p_memsz);
        if (is_program)
            resident_touch(resident_segment(object, segment), segment->p_memsz, false);
    }
    return 0;
}

/* Locks the code and constants of the program and its libraries. Only the program's are touched,
 * since most of a library is never used. */
static inline void resident_hold_code(void)
{
    dl_iterate_phdr(resident_visit_code, NULL);
}
