#include "command.h"

const Command plot_command = {.name = "plot"};
