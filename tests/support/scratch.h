/* A private folder for one test. Any failure here fails the test. */
#pragma once

#include <stdbool.h>
#include <stddef.h>

/* cmocka fixtures. The first makes the folder and enters it, so that tests use plain file names.
 * It also points $HOME, the XDG folders and both sockets into it, out of reach of the machine's own
 * daemons and files. The second removes it. */
int scratch_setup(void **state);
int scratch_teardown(void **state);

#define scratch_test(TEST) cmocka_unit_test_setup_teardown(TEST, scratch_setup, scratch_teardown)

/* The absolute path of `name` in the folder. It lasts until the teardown. */
const char *scratch_path(const char *name);

void scratch_write(const char *name, const char *text);
void scratch_write_bytes(const char *name, const void *data, size_t bytes);

/* The contents and a terminator, to be freed with free(). `bytes` may be NULL. */
char *scratch_read(const char *name, size_t *bytes);

bool scratch_exists(const char *name);

/* How many entries the folder has, hidden ones included. */
size_t scratch_count(void);
