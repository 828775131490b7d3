/* FIFOs, and which sections hold their ends. */
#pragma once

#include "manager/model/section.h"

Fifo *fifo_new(Manager *manager, Client *owner, size_t bytes, Problem *problem);
void fifo_dispose(Manager *manager, Fifo *fifo);

bool fifo_connect(Manager *manager, Fifo *fifo, Section *section, Problem *problem);
/* Connects any two sections: by a wire, or by a FIFO that is made for them. A `count` of 0 means
 * all channels of both, which is all that a FIFO can carry. */
bool join_sections(Manager *manager, Section *from, uint32_t from_channel, Section *to,
                   uint32_t to_channel, uint32_t count, DSPConnection connection, Problem *problem);
void fifo_add_host_reader(Fifo *fifo);
bool fifo_link(Manager *manager, Fifo *fifo, Fifo *spare, Problem *problem);
bool fifo_swap(Manager *manager, Fifo *fifo, Fifo *spare, Problem *problem);
bool fifo_reset(Manager *manager, Fifo *fifo, Problem *problem);

/* Makes a spare of a FIFO that the DSP has passed. False if it is not one. */
bool fifo_release_passed(Manager *manager, Fifo *fifo);

/* As a task starts: what it writes is no longer finished, nor is a FIFO that it read to the end and
 * that the client has no handle to reset. */
void fifo_begin_streams(const Task *task);

void fifo_forget_section(Manager *manager, Section *section);

/* Once the DSP has let go of ends that have left, gives them back to the host. Returns whether
 * there were any. */
bool fifo_settle_all(Manager *manager);

/* Whether the section can use the FIFO, at its present shape. */
bool fifo_check_section(const Fifo *fifo, const Section *section, Problem *problem);

size_t fifo_bytes_waiting(const Fifo *fifo);
