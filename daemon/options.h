/* rtmd's options: the defaults, then the config file, then the command line. */
#pragma once

#include "option_table.h"

/* They must be freed even after a failure. */
bool options_parse(Options *options, int argc, char **argv, Problem *problem);
void options_free(Options *options);

void options_print_help(void);
