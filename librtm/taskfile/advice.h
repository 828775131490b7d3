/* What to tell someone who wrote a name that does not exist. */
#ifndef RTM_TASKFILE_ADVICE_H
#define RTM_TASKFILE_ADVICE_H

typedef struct Advice {
    char text[256];
} Advice;

/* Suggests the nearest of `names`, which ends with NULL, or lists them if none is near. */
Advice advice_for_name(const char *wrong, const char *const *names);

#endif
