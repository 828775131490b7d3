/* The DSP's side of FIFOs. A port is one section's series of linked ends, named by its first. */
#pragma once

#include "engine.h"
#include "samples.h"

/* Sets the task's cursors from the shared headers. */
void fifo_open(Engine *engine, const TaskProgram *task, Cursor *cursors);

size_t fifo_count(const Cursor *port);

/* Both return the bytes moved. A short read leaves zeros in the rest. */
size_t fifo_read(Engine *engine, Cursor *port, const Planar *to);
size_t fifo_write(Engine *engine, Cursor *port, const Planar *from);

/* For a module that has yet to give out all that it has read. If this run would finish the task,
 * the reader is marked as still finishing, and the task has one more. */
bool fifo_linger(const Engine *engine, Cursor *port);

/* Whether every port of a module that will run has its block, or its room, or has come to its end.
 */
bool fifo_ready(const Engine *engine, const TaskProgram *task, const Cursor *cursors);

/* Whether the task has inputs, and has read them all to their end. */
bool fifo_exhausted(const TaskProgram *task, const Cursor *cursors);

/* Reports the conditions that the run has left, and publishes its moves. In the real-time list most
 * wait for fifo_publish_deferred. Returns the reason to stop the task, if there is one. */
DSPStopReason fifo_complete(Engine *engine, const TaskProgram *task, Cursor *cursors);
void fifo_publish_deferred(Engine *engine);
