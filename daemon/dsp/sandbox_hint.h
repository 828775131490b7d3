/* What to tell the user when the DSP could not enter all of its sandbox. */
#pragma once

#include <wire/dsp_socket.h>

#include <stddef.h>

/* Static text, or NULL if nothing is lacking. */
static inline const char *sandbox_hint(HelloReply in_force)
{
    if (in_force.seccomp && in_force.landlock)
        return NULL;
    if (in_force.seccomp)
        return "this kernel offers no Landlock, so seccomp alone confines modules; use Linux 5.13 "
               "or later with landlock in its lsm= list";
    if (in_force.landlock)
        return "this kernel offers no seccomp filters, so modules can open sockets and start "
               "processes; load only modules that you trust";
    return "this kernel offers no Landlock and no seccomp filters, so modules can do all that you "
           "can; load only modules that you trust";
}
