/* A place for one problem, which any thread may fill or empty without a lock. */
#pragma once

#include <wire/problem.h>

#include <stdatomic.h>

/* Zeroed, it is empty. */
typedef struct Failure {
    atomic_int state;
    Problem problem;
} Failure;

/* Does nothing while an earlier problem has not been taken. */
void failure_raise(Failure *failure, const Problem *problem);
bool failure_waits(const Failure *failure);
bool failure_take(Failure *failure, Problem *problem);
