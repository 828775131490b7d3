/* The stored inputs of a target. */
#ifndef RTM_TESTS_FUZZ_INPUTS_H
#define RTM_TESTS_FUZZ_INPUTS_H

#include "target.h"

typedef int InputVisitor(const uint8_t *data, size_t size);

/* A program's main: visits each file that an argument names, or that is in a folder that one names.
 */
int inputs_visit(int argc, char **argv, InputVisitor *visit);

#endif
