/* Arguments as numbers and choices. `what` names the argument in an error. With `text` NULL, which
 * is an option that was not given, the result is left as it is. */
#pragma once

#include "report.h"

#include <signal/layout.h>

Status value_number(const char *what, const char *text, double minimum, double maximum,
                    double *number);
Status value_count(const char *what, const char *text, uint32_t minimum, uint32_t maximum,
                   uint32_t *count);

/* "none" keeps the count of channels that `layout` has. */
Status value_layout(const char *what, const char *text, Layout *layout);

/* `choices` end with NULL. */
Status value_choice(const char *what, const char *text, const char *const *choices, int *index);

/* For an option whose `text` takes the place of `earlier`. It is silent if they are the same, or
 * `earlier` is NULL. */
void value_warn_of_repeat(const char *what, const char *earlier, const char *text);
