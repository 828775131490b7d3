#ifndef RTM_PIPEWIRE_SAY_H
#define RTM_PIPEWIRE_SAY_H

/* One line on stderr, with a space for each control character. */
__attribute__((format(printf, 1, 2))) void say(const char *format, ...);

#endif
