/* The modules that rtmd finds. They are descriptions, with no code. */
#pragma once

#include <cJSON.h>

typedef struct Shelved {
    const char *name, *text;
    cJSON *description; /* NULL if the text is not JSON */
    char path[32];
} Shelved;

void shelf_open(void);

/* Sets the text of the module "odd", which must last until the next call. NULL is none. */
void shelf_describe_odd(const char *text);

const Shelved *shelf_find(const char *path);
