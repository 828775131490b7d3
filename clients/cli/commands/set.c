#include "command.h"

const Command set_command = {.name = "set"};
