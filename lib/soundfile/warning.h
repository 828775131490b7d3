/* The library prints nothing. It words its warnings, and gives them to the caller. */
#pragma once

/* With no function, warnings are dropped. `text` lasts only for the call. */
typedef struct WarningListener {
    void (*hear)(void *context, const char *text);
    void *context;
} WarningListener;

__attribute__((format(printf, 2, 3))) void warning_give(WarningListener listener,
                                                        const char *format, ...);
