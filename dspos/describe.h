/* Describing a module for rtmd, which never loads one. */
#pragma once

#include <stdio.h>

/* Writes the Description of docs/reference/protocol.md as JSON, with an `error` if it is no module.
 */
void describe_module(FILE *out, int file, const char *path, const char *argument);
