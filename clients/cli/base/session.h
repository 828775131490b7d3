/* Talking to rtmd: signing in and out, waiting, and the messages that every command heeds. */
#pragma once

#include "command.h"
#include "common/terminal/interrupts.h"

DSPError session_open(const Arguments *arguments, DSPDevice **device);

/* With no daemon running, it starts a private one. */
DSPError session_open_any(const Arguments *arguments, DSPDevice **device);

/* Prints the warnings that still wait, and signs out. NULL is allowed. */
void session_close(DSPDevice *device);

/* Prints a module's warning, and ignores any other message. */
DSPMessageHandler session_print_warning;

/* Waits until messages or an interrupt arrive, and says whether there was an interrupt. */
bool session_wait(DSPDevice *device, int interrupts);
