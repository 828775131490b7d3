/* A DemandCache module that does what its mailbox tells it to. */
#ifndef RTM_TESTS_PUPPET_H
#define RTM_TESTS_PUPPET_H

#include <stdint.h>

/* The first three are dynamic: two in bank A and one in B. HUGE fits no stack, and OFF_CHIP has no
 * bank. SHARED is a float that the host can map, and LIST can be resized. */
enum {
    PUPPET_A1,
    PUPPET_A2,
    PUPPET_B,
    PUPPET_HUGE,
    PUPPET_OFF_CHIP,
    PUPPET_SHARED,
    PUPPET_LIST
};
enum {
    PUPPET_MAILBOX = 4
};

typedef enum Verb {
    PUPPET_ECHO,  /* answers with the argument */
    PUPPET_FLOOD, /* sends that many messages of the largest size */
    PUPPET_SKIP,
    PUPPET_STOP,
    PUPPET_PUSH,
    PUPPET_POP,
    PUPPET_COUNT, /* adds one to that section's first word, and answers with it */
    PUPPET_SIZE,  /* answers with that section's size */
    PUPPET_ALLOCATE,
} Verb;

/* A message is any number of these. */
typedef struct Order {
    int32_t verb, argument;
} Order;

#endif
