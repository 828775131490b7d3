/* Containers: the blocks of local memory that hold sections between their module's runs. */
#pragma once

#include "section.h"

/* The data section whose container this one uses: itself, unless it was connected to another. */
Section *container_owner(Section *section);
bool container_is_mapped(const Section *section);
/* Work space that lives in a bank and is neither loaded nor saved has none. */
bool data_has_container(const Section *section);

/* Makes the section's container in local memory, if it needs one and has none. */
bool container_provide(Manager *manager, Section *section, Problem *problem);
/* Gives back the containers and delay lines that no DSP has had, and so hold nothing. */
void containers_drop_unsent(Manager *manager, Task *task);
/* The container, for the host to map. Unless its `file` is set, the caller is to set it. */
Block *container_share(Manager *manager, Section *section, Problem *problem);
