/* The calling thread's last error, as DSPGetLastError gives it. */
#ifndef RTM_LIBRTM_LAST_ERROR_H
#define RTM_LIBRTM_LAST_ERROR_H

#include <rtm/error.h>

/* Sets the text, clears the parameter, and returns `error`. The arguments may point into the
 * present text and parameter, and the format may use %m. */
__attribute__((format(printf, 2, 3))) DSPError error_set(DSPError error, const char *format, ...);

/* Names the parameter at fault. Call it after error_set. */
void error_set_parameter(const char *path);

typedef struct LastError {
    char text[2048];
    char parameter[256];
} LastError;

/* These go around a step whose failure must not hide an earlier one. */
LastError error_save(void);
void error_restore(const LastError *saved);

static inline DSPError error_no_memory(void)
{
    error_set(kdspNotEnoughMemory, "the program is out of memory");
    return kdspNotEnoughMemory;
}

/* For a NULL that was given as the argument `name`. */
static inline DSPError error_missing(const char *name)
{
    error_set(kdspBadArgument, "the argument '%s' is NULL", name);
    return kdspBadArgument;
}

#endif
