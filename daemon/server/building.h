/* Driving a request's Builder. Each module is set up in a turn of its own, so that other requests
 * wait no longer than if a client loaded the modules one by one. */
#pragma once

#include "request.h"

/* Ends a `prepare`: looks up the modules' types, and then asks for the request's turn. With `ready`
 * false, or if a lookup fails, the request has failed, and that turn runs only its `undo`. */
bool building_look_up(Request *request, bool ready);

/* Loads the next module, and has the turn start again. Once all are loaded it connects them, and
 * sets no `request->next`. */
bool building_go_on(Request *request);
