/* Connections between sections. */
#pragma once

#include "manager/model/section.h"

/* Neither is a FIFO section. A `count` of 0 means all channels of both. */
bool connect_sections(Section *from, uint32_t from_channel, Section *to, uint32_t to_channel,
                      uint32_t count, DSPConnection connection, Problem *problem);

/* Whether the section's wires still fit, after a change of shape. */
bool connect_check_all(const Section *section, Problem *problem);

void connect_cut_all(Section *section);
void connect_cut_from(Section *section, const Section *other);

bool connect_resize(Section *section, uint32_t length, Problem *problem);

/* Describes two sections that do not match. */
bool connect_mismatch(const Section *from, const Section *to, Problem *problem);
