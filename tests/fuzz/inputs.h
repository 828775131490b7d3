/* The stored inputs of a target. */
#pragma once

#include "target.h"

typedef int InputVisitor(const uint8_t *data, size_t size);

/* A program's main: visits each file that an argument names, or that is in a folder that one names.
 */
int inputs_visit(int argc, char **argv, InputVisitor *visit);
