/* Connecting any two sections: by a wire, or by a FIFO that is made for them. */
#ifndef RTM_DAEMON_JOIN_H
#define RTM_DAEMON_JOIN_H

#include "manager/model/model.h"

/* A `count` of 0 means all channels of both, which is all that a FIFO can carry. */
bool join_sections(Manager *manager, Section *from, uint32_t from_channel, Section *to,
                   uint32_t to_channel, uint32_t count, DSPConnection connection, Problem *problem);

#endif
