/* Refusing what a user gave: a value, a name or a file. Such a Problem has the code
 * kdspBadParameter. Any other code means that the input is not to blame. A function that takes a
 * Problem and returns false or NULL has filled it in, and each of these returns false. */
#pragma once

#include "allocation.h"

#include <wire/problem.h>

#include <cJSON.h>

#define refuse(PROBLEM, ...) problem_set(PROBLEM, kdspBadParameter, __VA_ARGS__)

/* Refuses a name, with the one that was probably meant, or else with a list. `known` is an array of
 * strings, or of objects with a "name". `what` is a noun. */
bool refuse_name(Problem *problem, const char *what, const char *wrong, const cJSON *known);

/* Puts "PLACE: " before the text, if the input is to blame. */
bool refusal_locate(Problem *problem, const char *place);

/* The same for a step of a parameter's path, so that "bands" and "0.db" make "bands.0.db: ". */
bool refusal_locate_part(Problem *problem, const char *name);
