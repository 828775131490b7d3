/* What to tell someone who wrote a name that does not exist. */
#ifndef RTM_JSON_ADVICE_H
#define RTM_JSON_ADVICE_H

typedef struct Advice {
    char text[256];
} Advice;

/* The nearest of `names`, which ends with NULL; or NULL if none is near. */
const char *advice_nearest(const char *wrong, const char *const *names);

/* Suggests that one, or else lists them. */
Advice advice_for_name(const char *wrong, const char *const *names);

#endif
