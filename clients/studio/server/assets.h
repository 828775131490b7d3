/* The page's files, which ../embed.mjs turns into C. */
#pragma once

#include <stddef.h>

typedef struct Asset {
    const char *path; /* after the token */
    const char *type;
    size_t size;
    const char *bytes;
} Asset;

/* It ends with a NULL path. */
extern const Asset assets[];
