#include "command.h"

const Command probe_command = {.name = "probe"};
