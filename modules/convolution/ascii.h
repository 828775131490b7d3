/* Brings text from any editor down to the characters that a list of numbers needs. */
#pragma once

#include <stdbool.h>
#include <stddef.h>

/* Stands for a character that no text holds. */
#define ASCII_BINARY '\x01'

/* Reads UTF-8, UTF-16 or Latin-1. Every kind of line end becomes '\n', of space ' ', and of minus
 * '-'. Byte-order marks go, and whatever else is not ASCII becomes '?'. The caller frees the
 * string, which is NULL if memory ran out. */
char *ascii_decode(const void *bytes, size_t size);

bool ascii_is_utf16_mark(const unsigned char bytes[2]);
