#include "allocator.h"

#include "target.h"

#include <cJSON.h>
#include <errno.h>
#include <malloc.h>
#include <stdarg.h>

DECLARE_WRAP(malloc);
DECLARE_WRAP(calloc);
DECLARE_WRAP(realloc);
DECLARE_WRAP(reallocarray);
DECLARE_WRAP(strdup);
DECLARE_WRAP(strndup);
DECLARE_WRAP(asprintf);
DECLARE_WRAP(free);

/* libFuzzer has a thread of its own. */
static _Thread_local size_t countdown, held;
static _Thread_local bool has_failed;

static bool is_due(void)
{
    bool due = countdown > 0 && --countdown == 0;
    has_failed |= due;
    errno = due ? ENOMEM : errno;
    return due;
}

static void *count(void *block, size_t replaced)
{
    held += block ? malloc_usable_size(block) - replaced : 0;
    return block;
}

void *WRAP(malloc)(size_t size)
{
    return is_due() ? NULL : count(REAL(malloc)(size), 0);
}

void *WRAP(calloc)(size_t items, size_t size)
{
    return is_due() ? NULL : count(REAL(calloc)(items, size), 0);
}

void *WRAP(realloc)(void *block, size_t size)
{
    size_t replaced = malloc_usable_size(block);
    return is_due() ? NULL : count(REAL(realloc)(block, size), replaced);
}

void *WRAP(reallocarray)(void *block, size_t items, size_t size)
{
    size_t replaced = malloc_usable_size(block);
    return is_due() ? NULL : count(REAL(reallocarray)(block, items, size), replaced);
}

char *WRAP(strdup)(const char *text)
{
    return is_due() ? NULL : count(REAL(strdup)(text), 0);
}

char *WRAP(strndup)(const char *text, size_t most)
{
    return is_due() ? NULL : count(REAL(strndup)(text, most), 0);
}

int WRAP(asprintf)(char **text, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    int length = is_due() ? -1 : vasprintf(text, format, arguments);
    va_end(arguments);
    count(length < 0 ? NULL : *text, 0);
    return length;
}

void WRAP(free)(void *block)
{
    held -= malloc_usable_size(block);
    REAL(free)(block);
}

/* The linker does not wrap the calls of a shared library. */
__attribute__((constructor)) static void hook_cjson(void)
{
    cJSON_InitHooks(&(cJSON_Hooks){WRAP(malloc), WRAP(free)});
}

void allocator_fail(size_t nth)
{
    countdown = nth;
    has_failed = false;
}

bool allocator_has_failed(void)
{
    return has_failed;
}

size_t allocator_held(void)
{
    return held;
}
