/* Connections between sections, and the containers that sections need. */
#ifndef RTM_DAEMON_CONNECT_H
#define RTM_DAEMON_CONNECT_H

#include "manager/model/model.h"

/* Neither is a FIFO section. A `count` of 0 means all channels of both. */
bool connect_sections(Section *from, uint32_t from_channel, Section *to, uint32_t to_channel,
                      uint32_t count, DSPConnection connection, Problem *problem);

/* Whether the section's wires still fit, after a change of shape. */
bool connect_check_all(const Section *section, Problem *problem);

void connect_cut_all(Section *section);
void connect_cut_from(Section *section, const Section *other);

/* Whether the wire leads back to the same or an earlier module. */
bool connect_is_loop(const Section *section, const Wire *wire);
bool connect_feeds_loop(const Section *section);

/* The data section whose container this one uses: itself, unless it was connected to another. */
Section *connect_container_owner(Section *section);

/* Makes the section's container in local memory, if it needs one and has none. */
bool connect_provide_container(Manager *manager, Section *section, Problem *problem);

/* Gives back the containers and delay lines that no DSP has had, and so hold nothing. */
void connect_drop_unsent(Manager *manager, Task *task);

/* The container, for the host to map. Unless its `file` is set, the caller is to set it. */
Block *connect_share_container(Manager *manager, Section *section, Problem *problem);

bool connect_resize(Section *section, uint32_t length, Problem *problem);

/* Its name, as "module.section" or "ITB n", for messages. */
typedef struct SectionLabel {
    char text[2 * kdspNameSize];
} SectionLabel;

SectionLabel section_label(const Section *section);

/* Describes two sections that do not match. */
bool connect_mismatch(const Section *from, const Section *to, Problem *problem);

#endif
