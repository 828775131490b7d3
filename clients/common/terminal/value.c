#include "value.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

/* rtm never calls setlocale, so the decimal mark is always a point. */
static bool number_read(const char *text, double minimum, double maximum, double *number)
{
    char *end = NULL;
    *number = strtod(text, &end);
    return end > text && !*end && *number >= minimum && *number <= maximum;
}

Status value_number(const char *what, const char *text, double minimum, double maximum,
                    double *number)
{
    if (text && !number_read(text, minimum, maximum, number))
        return report_error(STATUS_BAD_INPUT, "%s must be a number from %.10g to %.10g, not \"%s\"",
                            what, minimum, maximum, text);
    return STATUS_DONE;
}

Status value_count(const char *what, const char *text, uint32_t minimum, uint32_t maximum,
                   uint32_t *count)
{
    double number = 0;
    if (!text)
        return STATUS_DONE;
    if (!number_read(text, minimum, maximum, &number) || number != (uint32_t)number)
        return report_error(STATUS_BAD_INPUT, "%s must be a whole number from %u to %u, not \"%s\"",
                            what, minimum, maximum, text);
    *count = (uint32_t)number;
    return STATUS_DONE;
}

Status value_layout(const char *what, const char *text, Layout *layout)
{
    LayoutText why;
    if (!text || layout_parse(layout, text, layout->channels, &why))
        return STATUS_DONE;
    return report_error(STATUS_BAD_INPUT, "%s %s", what, why.text);
}

Status value_choice(const char *what, const char *text, const char *const *choices, int *index)
{
    char list[256] = "";
    if (!text)
        return STATUS_DONE;
    for (int i = 0; choices[i]; i++) {
        if (strcmp(choices[i], text) == 0) {
            *index = i;
            return STATUS_DONE;
        }
        size_t length = strlen(list);
        snprintf(list + length, sizeof list - length, "%s%s", i ? ", " : "", choices[i]);
    }
    return report_error(STATUS_BAD_INPUT, "%s must be one of %s, not \"%s\"", what, list, text);
}

void value_warn_of_repeat(const char *what, const char *earlier, const char *text)
{
    if (earlier && strcmp(earlier, text) != 0)
        report_warning("%s is given twice: \"%s\" is used, and \"%s\" is not", what, text, earlier);
}
