#include "command.h"

const Command get_command = {.name = "get"};
