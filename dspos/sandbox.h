/* What keeps a module from writing files, opening sockets, starting programs or signalling. */
#pragma once

#include <wire/dsp_socket.h>

/* Closes every descriptor above `last_kept`, and confines the process for good, as far as the
 * kernel can. Only threads that start afterwards are confined, so call it while there is one.
 * Returns which parts are in force. */
HelloReply sandbox_enter(int last_kept);
