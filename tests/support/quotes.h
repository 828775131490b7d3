/* JSON with single quotes, which is easier to read in C. */
#pragma once

/* Writes `text` to the file, with double quotes for single ones. Gives `name`. */
const char *quotes_write(const char *name, const char *text);
