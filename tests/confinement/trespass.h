/* What the trespassing module and its test agree on. */
#ifndef RTM_TESTS_TRESPASS_H
#define RTM_TESTS_TRESPASS_H

/* A writable file that rtmd inherits by accident. */
enum {
    TRESPASS_STRAY_FD = 200
};

#endif
