#include "command.h"

const Command preset_command = {.name = "preset"};
